"""Side loads resolved at a place on a shaft: the reaction at a bearing, the moment at a notch."""

import math

import numpy as np

from .jit import Floats, Row, Table, inlined, larger, rarely, record
from .trace import frame_column

# The angle of a shaft, kept as a unit vector that is turned a little each step. Frame 0 is still.
# A step may turn it by `max_turn` at most.
FRAME = record(floats="cos sin max_turn", indices="body")

# One signal's share of a resultant, as a vector fixed in space and one that turns with the shaft.
TERM = record(floats="fixed_y fixed_z turning_y turning_z", indices="signal rectified")

# The equivalent load is the radial one down to `switch_load`, and x * radial + axial_part below.
BEARING = record(
    floats="switch_load radial_factor axial_part peak_radial",
    indices="first stop frame extra_signal signal",
)

# Bending and torsion are stresses with the notch factors in; torsion is weighted by sqrt(3).
# `*_nominal` take those factors out again, for the check against yield.
NOTCH = record(
    floats="torsion bending_nominal torsion_nominal peak_nominal_squared",
    indices="first stop frame torque_signal first_channel planes signal",
)

# A force that grows with the square of speed.
UNBALANCE = record(floats="moment", indices="body signal")


@inlined
def time_to_turn(frames: Table, bodies: Table, longest: float) -> float:
    """The longest step (s) that the turning shafts allow."""
    for i in range(1, len(frames)):
        speed = abs(bodies[frames[i].body].speed)
        if rarely(speed * longest > frames[i].max_turn):
            longest = frames[i].max_turn / speed
    return longest


@inlined
def turn_frames(frames: Table, bodies: Table, signals: Floats, step: float) -> None:
    signals[frame_column(len(signals), 0)] = 1.0
    for i in range(1, len(frames)):
        frame = frames[i]
        body = bodies[frame.body]
        angle = (body.speed + body.gain) * step
        squared = angle * angle
        if squared < 0.1:
            cos = 1.0 - squared * (1 / 2 - squared * (1 / 24 - squared * (1 / 720)))
            sin = angle * (1.0 - squared * (1 / 6 - squared * (1 / 120 - squared * (1 / 5040))))
        else:
            cos, sin = math.cos(angle), math.sin(angle)
        to_unit = 1.5 - 0.5 * (frame.cos * frame.cos + frame.sin * frame.sin)
        x, y = to_unit * frame.cos, to_unit * frame.sin
        frame.cos, frame.sin = x * cos - y * sin, y * cos + x * sin
        column = frame_column(len(signals), i)
        signals[column], signals[column + np.uint64(1)] = frame.cos, frame.sin


@inlined
def _resultant(place: Row, terms: Table, signals: Floats, size_only: bool) -> tuple[float, float]:
    """The sum of the place's terms, as the turning shaft sees it."""
    fixed_y = fixed_z = turning_y = turning_z = 0.0
    for i in range(place.first, place.stop):
        term = terms[i]
        value = abs(signals[term.signal]) if term.rectified else signals[term.signal]
        fixed_y += term.fixed_y * value
        fixed_z += term.fixed_z * value
        turning_y += term.turning_y * value
        turning_z += term.turning_z * value
    if size_only and turning_y == 0.0 and turning_z == 0.0:
        return fixed_y, fixed_z
    column = frame_column(len(signals), place.frame)
    cos, sin = signals[column], signals[column + np.uint64(1)]
    return turning_y + cos * fixed_y + sin * fixed_z, turning_z + cos * fixed_z - sin * fixed_y


@inlined
def spin_unbalances(unbalances: Table, bodies: Table, signals: Floats) -> None:
    for i in range(len(unbalances)):
        unbalance = unbalances[i]
        signals[unbalance.signal] = unbalance.moment * bodies[unbalance.body].speed ** 2


@inlined
def load_bearings(bearings: Table, terms: Table, signals: Floats) -> None:
    for i in range(len(bearings)):
        bearing = bearings[i]
        y, z = _resultant(bearing, terms, signals, True)
        radial = math.sqrt(y * y + z * z) + abs(signals[bearing.extra_signal])
        bearing.peak_radial = larger(bearing.peak_radial, radial)
        if radial < bearing.switch_load:
            radial = bearing.radial_factor * radial + bearing.axial_part
        signals[bearing.signal] = radial


@inlined
def stress_notch(notch: Row, terms: Table, rows: Floats, stresses: Floats) -> None:
    """Fill `stresses` with two bending stresses and torsion at each step, and the rows with their size."""
    peak = notch.peak_nominal_squared
    for row in range(len(rows)):
        y, z = _resultant(notch, terms, rows[row], False)
        torsion = notch.torsion * rows[row, notch.torque_signal]
        stresses[0, row], stresses[1, row], stresses[2, row] = y, z, torsion
        bending_squared, torsion_squared = y * y + z * z, torsion * torsion
        rows[row, notch.signal] = math.sqrt(bending_squared + torsion_squared)
        peak = larger(
            peak,
            notch.bending_nominal**2 * bending_squared + notch.torsion_nominal**2 * torsion_squared,
        )
    notch.peak_nominal_squared = peak
