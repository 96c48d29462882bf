"""Exact stepping of a linear train at a fixed step: one matrix product a step.

The vector holds each body's speed, each spring's twist and each applied torque. The product gives
the next speeds and twists, and in a torque's place the angle that its body turned through.
"""

import numpy as np

from . import lanes
from .jit import NEVER, TICK, Floats, Table, entry, flushed, record
from .profiles import profile_events, sample_profiles
from .stepping import is_finite
from .tables import Tables
from .trace import write_row

ROWS = 2 * lanes.WIDTH

# For each block of `ROWS` rows, the columns that hold more than rounding.
BAND = record(indices="first stop")


@entry
def advance_linear(
    t: Tables, matrix: Floats, bands: Table, places: Table, work: Floats, trace: Floats
) -> int:
    """`matrix` is [block, column, row]. `places` finds bodies, then couplings, then loads in the vector."""
    clock, bodies, couplings, loads, signals = t.clock[0], t.bodies, t.couplings, t.loads, t.signals
    twists, torques = places[len(bodies) :], places[len(bodies) + len(couplings) :]
    now, after = work[0], work[1]
    for i in range(len(bodies)):
        now[places[i]] = bodies[i].speed
    for i in range(len(couplings)):
        now[twists[i]] = couplings[i].twist
    ticks, taken = clock.fine, 0
    step = ticks * TICK
    while taken < len(trace) and clock.now < clock.end:
        if clock.now >= clock.next_event:
            clock.next_event = NEVER
            profile_events(t.profiles, t.knots, clock)
        sample_profiles(t.profiles, signals, clock.now, ticks)
        for i in range(len(loads)):
            now[torques[i]] = signals[loads[i].signal] = (
                loads[i].scale * signals[loads[i].source_signal]
            )
        for block in range(len(bands)):
            weights, upper, lower = matrix[block], lanes.spread(0.0), lanes.spread(0.0)
            for column in range(bands[block].first, bands[block].stop):
                value = lanes.spread(now[np.uint64(column)])
                upper = lanes.add(upper, lanes.multiply(value, lanes.load(weights, ROWS * column)))
                lower = lanes.add(
                    lower, lanes.multiply(value, lanes.load(weights, ROWS * column + lanes.WIDTH))
                )
            lanes.store(after, ROWS * block, upper)
            lanes.store(after, ROWS * block + lanes.WIDTH, lower)
        for i in range(len(loads)):
            done = now[torques[i]] * after[torques[i]]
            loads[i].supplied += 0.5 * (abs(done) + done)
            loads[i].absorbed += 0.5 * (abs(done) - done)
        now, after = after, now
        for i in range(1, len(bodies)):
            signals[bodies[i].speed_signal] = now[places[i]]
        for i in range(len(couplings)):
            coupling = couplings[i]
            rate = now[places[coupling.a]] - now[places[coupling.b]]
            signals[coupling.signal] = coupling.stiffness * now[twists[i]] + coupling.damping * rate
            coupling.loss += coupling.damping * step * rate * rate
        clock.now += ticks
        ends_bin = write_row(trace[np.uint64(taken)], signals, clock, step)
        taken += 1
        if ends_bin:
            for i in range(len(now)):
                now[i] = flushed(now[i])
            if not is_finite(signals):
                break
    for i in range(len(bodies)):
        bodies[i].speed = now[places[i]]
    for i in range(len(couplings)):
        couplings[i].twist = now[twists[i]]
    return taken
