"""The induction motor: the T circuit's two fluxes, in the frame that turns with the supply.

With peak-valued space vectors, supply frequency w and slip frequency s = w - pole_pairs * speed:

    d(stator flux)/dt = u - Rs is - j w (stator flux)
    d(rotor flux)/dt  =   - Rr ir - j s (rotor flux)
    torque = 1.5 pole_pairs Im(conj(stator flux) is)

In this frame steady running is constant, so long steps cost no accuracy.
"""

import math

from .jit import Row, Table, clamp, flushed, inlined, record, smaller

# Currents are `*_gain` (the inverse inductance matrix) times the fluxes. The command is the
# supply frequency as a share of rated: 0 opens the contactor, a negative one reverses.
# `ramp` > 0 is an inverter's rate of change of that share, with voltage in proportion.
MOTOR = record(
    floats="pole_pairs rated_frequency voltage stator_resistance rotor_resistance deep_bar"
    " stator_gain rotor_gain mutual_gain iron_loss line_factor ramp boost star_time"
    " trip_current_squared cooling_rate"
    " share on_time heat stator_d stator_q rotor_d rotor_q"
    " next_share next_stator_d next_stator_q next_rotor_d next_rotor_q"
    " power loss_power current_squared supplied loss stall_time trip_time",
    integers="starting stalled",
    indices="body command_signal signal power_signal current_signal",
)


@inlined
def _supply_share(motor: Row, command: float, step: float) -> float:
    if motor.heat >= 1.0:
        return 0.0
    if motor.ramp > 0.0:
        change: float = motor.ramp * step
        return clamp(command, motor.share - change, motor.share + change)
    return 1.0 if command > 0.0 else -1.0 if command < 0.0 else 0.0


@inlined
def _coast(motor: Row, step: float) -> None:
    """Contactor open: no stator current, and the rotor's flux dies away."""
    coupling = motor.mutual_gain / motor.stator_gain
    decay_rate = motor.rotor_resistance * (motor.rotor_gain - coupling * motor.mutual_gain)
    kept = 1.0 / (1.0 + step * decay_rate)
    motor.next_rotor_d, motor.next_rotor_q = kept * motor.rotor_d, kept * motor.rotor_q
    motor.next_stator_d = coupling * motor.next_rotor_d
    motor.next_stator_q = coupling * motor.next_rotor_q
    before = _field_energy(motor, motor.stator_d, motor.stator_q, motor.rotor_d, motor.rotor_q)
    after = _field_energy(
        motor, motor.next_stator_d, motor.next_stator_q, motor.next_rotor_d, motor.next_rotor_q
    )
    motor.loss_power = (before - after) / step
    motor.power = motor.current_squared = 0.0


@inlined
def _field_energy(motor: Row, sd: float, sq: float, rd: float, rq: float) -> float:
    energy: float = 0.75 * (
        motor.stator_gain * (sd * sd + sq * sq)
        + motor.rotor_gain * (rd * rd + rq * rq)
        - 2.0 * motor.mutual_gain * (sd * rd + sq * rq)
    )
    return energy


@inlined
def _run(motor: Row, share: float, speed: float, per_step: float) -> float:
    """Step the fluxes by the midpoint rule, and return the mean air-gap torque."""
    level, line_factor = (
        smaller(1.0, motor.boost + (1.0 - motor.boost) * abs(share)),
        motor.line_factor,
    )
    if motor.on_time < motor.star_time:
        level, line_factor = level / math.sqrt(3.0), 1.0
    voltage = level * motor.voltage
    frequency = share * motor.rated_frequency
    slip = frequency - motor.pole_pairs * speed
    # Current crowds to the top of the rotor bars as the slip frequency rises.
    rotor_resistance = motor.rotor_resistance + motor.deep_bar * smaller(
        slip * slip, motor.rated_frequency * motor.rated_frequency
    )
    rate = 2.0 * per_step
    old_stator = complex(motor.stator_d, motor.stator_q)
    old_rotor = complex(motor.rotor_d, motor.rotor_q)
    stator_self = complex(rate + motor.stator_resistance * motor.stator_gain, frequency)
    rotor_self = complex(rate + rotor_resistance * motor.rotor_gain, slip)
    stator_cross = motor.stator_resistance * motor.mutual_gain
    rotor_cross = rotor_resistance * motor.mutual_gain
    stator_drive, rotor_drive = rate * old_stator + voltage, rate * old_rotor
    determinant = stator_self * rotor_self - stator_cross * rotor_cross
    inverse = determinant.conjugate() * (1.0 / _squared(determinant))
    stator = (stator_drive * rotor_self + stator_cross * rotor_drive) * inverse
    rotor = (rotor_drive * stator_self + rotor_cross * stator_drive) * inverse

    motor.next_stator_d = 2.0 * stator.real - old_stator.real
    motor.next_stator_q = 2.0 * stator.imag - old_stator.imag
    motor.next_rotor_d = 2.0 * rotor.real - old_rotor.real
    motor.next_rotor_q = 2.0 * rotor.imag - old_rotor.imag
    stator_current = motor.stator_gain * stator - motor.mutual_gain * rotor
    rotor_current = motor.rotor_gain * rotor - motor.mutual_gain * stator
    iron_loss = motor.iron_loss * level * level
    motor.power = 1.5 * voltage * stator_current.real + iron_loss
    motor.loss_power = iron_loss + 1.5 * (
        motor.stator_resistance * _squared(stator_current)
        + rotor_resistance * _squared(rotor_current)
    )
    iron_current = motor.iron_loss * level / (1.5 * motor.voltage)
    motor.current_squared = 0.5 * line_factor**2 * _squared(stator_current + iron_current)
    torque: float = 1.5 * motor.pole_pairs * (stator.conjugate() * stator_current).imag
    return torque


@inlined
def _squared(vector: complex) -> float:
    return vector.real * vector.real + vector.imag * vector.imag


@inlined
def energise_motors(
    motors: Table, bodies: Table, signals: Table, step: float, per_step: float
) -> None:
    for i in range(len(motors)):
        motor = motors[i]
        motor.next_share = _supply_share(motor, signals[motor.command_signal], step)
        if motor.next_share == 0.0:
            _coast(motor, step)
            signals[motor.signal] = 0.0
        else:
            body = bodies[motor.body]
            speed = body.speed + 0.5 * step * body.acceleration
            share = 0.5 * (motor.share + motor.next_share) if motor.ramp > 0.0 else motor.next_share
            signals[motor.signal] = _run(motor, share, speed, per_step)


@inlined
def stamp_motors(motors: Table, bodies: Table, signals: Table) -> None:
    for i in range(len(motors)):
        bodies[motors[i].body].torque += signals[motors[i].signal]


@inlined
def commit_motors(motors: Table, bodies: Table, signals: Table, step: float, time: float) -> None:
    for i in range(len(motors)):
        motor = motors[i]
        motor.stator_d, motor.stator_q = flushed(motor.next_stator_d), flushed(motor.next_stator_q)
        motor.rotor_d, motor.rotor_q = flushed(motor.next_rotor_d), flushed(motor.next_rotor_q)
        running = motor.next_share != 0.0 and motor.next_share * motor.share >= 0.0
        motor.on_time = motor.on_time + step if running else 0.0
        changing = motor.share != motor.next_share
        motor.share = motor.next_share
        motor.supplied += motor.power * step
        motor.loss += motor.loss_power * step
        signals[motor.power_signal] = motor.power
        signals[motor.current_signal] = math.sqrt(motor.current_squared)

        # Stalled: under half the field's speed, and gaining less than 1 % of that a second.
        body = bodies[motor.body]
        field = motor.share * motor.rated_frequency
        slow = motor.pole_pairs * body.speed * field < 0.5 * field * field
        stuck = motor.pole_pairs * body.acceleration * field < 0.01 * field * field
        motor.stalled = slow and stuck and abs(motor.share) > 0.2 and motor.on_time > 0.5
        motor.stall_time += step * motor.stalled
        near_speed = motor.pole_pairs * body.speed * field > 0.9 * field * field
        motor.starting = motor.share != 0.0 and (changing or (motor.starting and not near_speed))
        if motor.cooling_rate > 0.0 and motor.heat < 1.0:
            load = motor.current_squared / motor.trip_current_squared
            motor.heat = flushed(motor.heat + step * motor.cooling_rate * (load - motor.heat))
            motor.trip_time = time
