"""The trace: a row for each step, which the stepping writes and the tallying reads.

A row is the `signals` array. First come the signals that are recorded, then what only the
tallying needs, and last the four columns below, counted from the row's end.
"""

import numpy as np

from . import lanes
from .jit import TICK, Floats, Row, inlined

# `SPAN` is the length (s) of the envelope's bin if this step ends it, and otherwise zero.
STEP, CAUSE, BIN, SPAN = range(-4, 0)
TIME = 0  # signal 0 is always zero, so in the trace its place holds the time


@inlined
def frame_column(width: int, frame: int) -> np.uint64:
    """Of a shaft's cosine, which its sine follows. Frames are counted back from the last columns."""
    return np.uint64(width + STEP - 2 * (np.int64(frame) + 1))


@inlined
def write_row(row: Floats, signals: Floats, clock: Row, step: float) -> bool:
    """Log the step that has just been taken; True if it ends a bin."""
    width = len(signals)
    for i in range(0, width + STEP, lanes.WIDTH):
        lanes.store(row, i, lanes.load(signals, i))
    return finish_row(row, width, clock, step)


@inlined
def finish_row(row: Floats, width: int, clock: Row, step: float) -> bool:
    row[TIME], row[width + STEP] = clock.now * TICK, step
    row[width + CAUSE], row[width + BIN], row[width + SPAN] = clock.cause, clock.bin, 0.0
    clock.steps += 1
    if clock.now < min(clock.bin_start + clock.bin_length, clock.end):
        return False
    row[width + SPAN] = (clock.now - clock.bin_start) * TICK
    clock.bin += 1
    clock.bin_start = clock.now
    return True
