"""Damage by table: of a rainflow cycle, and of parts that take a cycle in a fixed travel."""

import math

import numpy as np

from .damage import reversed_amplitude
from .jit import Floats, Row, Table, entry, inlined, larger, record
from .trace import STEP

# A channel is the stress on one plane at one point of a round bar. It also stands for the point
# opposite, whose stress is its negative, so any mean counts as tensile.
CHANNEL = record(
    floats="damage per_gate per_mean_limit per_amplitude",
    integers="depth static_failures",
    indices="curve law",
)

# A part that takes one load cycle in a fixed travel: a bearing a turn, a belt a pass.
# The cycle's amplitude is `scale * |load| * (1 + speed_gain * |speed|) + offset`.
PASSAGE = record(
    floats="cycles_per_radian scale speed_gain offset per_amplitude damage cycles peak",
    indices="speed_signal load_signal law",
)

# A positive float's bits are its octave and then its place in the octave, so they index a scale
# that is roughly logarithmic without taking a logarithm.
_ONE = 1023 << 52

# A law is a table of one cycle's damage, with 256 nodes an octave from 2^-24 to 2^8 of the knee.
# Straight lines between them are good to 0.02 % at slope 11.
LAW_NODES = 32 * 256 + 1
_LAW_SHIFT = 52 - 8
_LAW_START = _ONE - (24 << 52)

# The rainflow matrix has 8 ranges an octave from the gate up, and means from 0 to the limit
# in bins that widen, evenly in the square root.
RANGE_BINS, MEAN_BINS = 96, 32
_RANGE_SHIFT = 52 - 3


def law_nodes() -> Floats:
    """The amplitudes, over the knee's, at which a law is tabulated."""
    nodes = (_LAW_START + (np.arange(LAW_NODES, dtype=np.int64) << _LAW_SHIFT)).view(np.float64)
    nodes[0] = 0.0
    return nodes


def range_edges() -> Floats:
    """Of the rainflow matrix, as multiples of the gate."""
    return (_ONE + (np.arange(RANGE_BINS + 1, dtype=np.int64) << _RANGE_SHIFT)).view(np.float64)


@inlined
def _bits(value: float) -> int:
    return int(np.float64(value).view(np.int64))


@inlined
def _look_up(laws: Floats, law: int, ratio: float) -> float:
    place = max(0, min(_bits(ratio) - _LAW_START, ((LAW_NODES - 1) << _LAW_SHIFT) - 1))
    node, between = np.uint64(place >> _LAW_SHIFT), (place & (2**_LAW_SHIFT - 1)) * 2.0**-_LAW_SHIFT
    below: float = laws[law, node]
    return float(below + between * (laws[law, node + np.uint64(1)] - below))


@inlined
def book_cycle(
    channel: Row,
    curves: Table,
    laws: Floats,
    matrix: Floats,
    start: float,
    end: float,
    count: float,
) -> float:
    """Returns the damage that it added."""
    size, mean = abs(end - start), abs(0.5 * (start + end))
    amplitude = reversed_amplitude(curves[channel.curve], 0.5 * size, mean)
    damage = _look_up(laws, channel.law, amplitude * channel.per_amplitude)
    if damage >= 1.0:
        channel.static_failures += 1
    else:
        damage *= count
    channel.damage += damage
    row = max(0, min((_bits(size * channel.per_gate) - _ONE) >> _RANGE_SHIFT, RANGE_BINS - 1))
    column = max(0, min(int(MEAN_BINS * math.sqrt(mean * channel.per_mean_limit)), MEAN_BINS - 1))
    matrix[np.uint64(row), np.uint64(column)] += count
    return damage


@entry
def book_cycles(
    channels: Table,
    curves: Table,
    laws: Floats,
    matrices: Floats,
    by_cause: Floats,
    index: int,
    cycles: Floats,
) -> None:
    """Add a residue's cycles to one channel. The rows are start, end, their causes, and count."""
    for i in range(cycles.shape[1]):
        start, end = cycles[0, i], cycles[1, i]
        damage = book_cycle(
            channels[index], curves, laws, matrices[index], start, end, cycles[4, i]
        )
        by_cause[int(cycles[2 if abs(start) > abs(end) else 3, i]), index] += damage


@inlined
def count_passages(passages: Table, laws: Floats, rows: Floats, blamed: Floats) -> None:
    for i in range(len(passages)):
        passage = passages[i]
        total, share, count, peak = passage.damage, blamed[i], passage.cycles, passage.peak
        for row in range(len(rows)):
            speed = abs(rows[row, passage.speed_signal])
            load = abs(rows[row, passage.load_signal]) * (1.0 + passage.speed_gain * speed)
            amplitude = passage.scale * load + passage.offset
            cycles = passage.cycles_per_radian * speed * rows[row, STEP]
            damage = cycles * _look_up(laws, passage.law, amplitude * passage.per_amplitude)
            total, share, count = total + damage, share + damage, count + cycles
            peak = larger(peak, amplitude)
        passage.damage, blamed[i], passage.cycles, passage.peak = total, share, count, peak
