"""Exact stepping of a linear train at a fixed step: one matrix product a step.

The vector holds each body's speed, each spring's twist and each applied torque. The product gives
the next speeds and twists, and in a torque's place the angle that its body turned through.
"""

from typing import Any

import numpy as np

from . import lanes
from .jit import NEVER, TICK, Floats, Table, entry, flushed, inlined, record
from .profiles import profile_events, sample_profiles
from .tables import Tables
from .trace import TIME, copy_signals, finish_row, is_finite

ROWS = 2 * lanes.WIDTH

# For each block of `ROWS` rows, the pairs of columns that hold more than rounding.
BAND = record(indices="first stop")


@inlined
def _add_column(sums: Any, weights: Floats, vector: Floats, column: int) -> Any:
    value, at = lanes.spread(vector[np.uint64(column)]), ROWS * column
    return (
        lanes.add(sums[0], lanes.multiply(value, lanes.load(weights, at))),
        lanes.add(sums[1], lanes.multiply(value, lanes.load(weights, at + lanes.WIDTH))),
    )


@inlined
def _multiply(matrix: Floats, bands: Table, vector: Floats, product: Floats) -> None:
    for block in range(len(bands)):
        # Two sums, so that each multiply-add need not wait for the last.
        even = odd = (lanes.spread(0.0), lanes.spread(0.0))
        for pair in range(bands[block].first, bands[block].stop):
            even = _add_column(even, matrix[block], vector, 2 * pair)
            odd = _add_column(odd, matrix[block], vector, 2 * pair + 1)
        lanes.store(product, ROWS * block, lanes.add(even[0], odd[0]))
        lanes.store(product, ROWS * block + lanes.WIDTH, lanes.add(even[1], odd[1]))


@entry
def advance_linear(
    t: Tables, matrix: Floats, bands: Table, places: Table, work: Floats, trace: Floats
) -> int:
    """`matrix` is [block, column, row]. `places` finds bodies, then couplings, then loads in the vector."""
    clock, bodies, couplings, loads = t.clock[0], t.bodies, t.couplings, t.loads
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
        signals = trace[np.uint64(taken)]  # no step reads the last one's, so they go straight here
        copy_signals(signals, t.signals)
        sample_profiles(t.profiles, signals, clock.now, ticks)
        for i in range(len(loads)):
            load = loads[i]
            now[torques[i]] = signals[load.signal] = load.scale * signals[load.source_signal]
        _multiply(matrix, bands, now, after)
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
        taken += 1
        if finish_row(signals, clock, step):
            for i in range(len(now)):
                now[i] = flushed(now[i])
            if not is_finite(signals):
                break
    if taken:
        copy_signals(t.signals, trace[taken - 1])
        t.signals[TIME] = 0.0
    for i in range(len(bodies)):
        bodies[i].speed = now[places[i]]
    for i in range(len(couplings)):
        couplings[i].twist = now[twists[i]]
    return taken
