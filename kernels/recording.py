"""What is kept of the signals: a min/mean/max envelope, and every step round each watched peak."""

from . import lanes
from .jit import TICK, Floats, Row, Table, inlined, outlined, record

LOW, MEAN, HIGH = 0, 1, 2
WINDOW_STEPS = 2048  # a power of two
STEPS_AFTER_PEAK = 3 * WINDOW_STEPS // 4

# `due` is the step count at which the ring holds the window round the latest peak.
WATCH = record(floats="peak", integers="due peak_time", indices="signal")


@inlined
def record_step(signals: Floats, running: Floats, ring: Floats, clock: Row, step: float) -> None:
    row = ring[clock.steps & (WINDOW_STEPS - 1)]
    low, total, high = running[LOW], running[MEAN], running[HIGH]
    lanes_step = lanes.spread(step)
    for i in range(0, len(signals), lanes.WIDTH):
        values = lanes.load(signals, i)
        lanes.store(low, i, lanes.lowest(values, lanes.load(low, i)))
        lanes.store(high, i, lanes.highest(values, lanes.load(high, i)))
        lanes.store(total, i, lanes.add(lanes.load(total, i), lanes.multiply(values, lanes_step)))
        lanes.store(row, i, values)
    row[0] = clock.now * TICK  # signal 0 is always zero, so its place holds the time
    clock.steps += 1


@inlined
def watch_peaks(watches: Table, signals: Floats, ring: Floats, windows: Floats, clock: Row) -> None:
    for i in range(len(watches)):
        watch = watches[i]
        size = abs(signals[watch.signal])
        if size > watch.peak:
            watch.peak, watch.peak_time, watch.due = size, clock.now, clock.steps + STEPS_AFTER_PEAK
        elif clock.steps == watch.due:
            _copy(ring, windows[i])


@outlined
def _copy(source: Floats, target: Floats) -> None:
    for i in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[i, j] = source[i, j]
