"""Damage summed inside the stepping: rainflow on stress channels, and cycles counted by turns."""

import math

import numpy as np

from . import lanes
from .damage import reversed_amplitude
from .jit import Floats, Row, Table, entry, inlined, larger, record
from .rainflow import closes, drop_cycle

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
    indices="body load_signal law",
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
def track_extremes(
    stress: Floats, extreme: Floats, direction: Floats, gate: Floats, first: int
) -> int:
    """Follow the running peak or valley of 64 channels; returns a bit for each that has turned.

    `extreme` is kept times `direction`, so that both cases are a maximum.
    """
    turned = 0
    for i in range(first, min(first + 64, len(stress)), lanes.WIDTH):
        onward = lanes.multiply(lanes.load(direction, i), lanes.load(stress, i))
        reached = lanes.highest(onward, lanes.load(extreme, i))
        lanes.store(extreme, i, reached)
        turned |= lanes.above(lanes.subtract(reached, onward), lanes.load(gate, i)) << (i - first)
    return turned


@inlined
def count_turns(
    channels: Table,
    stress: Floats,
    extreme: Floats,
    direction: Floats,
    gate: Floats,
    stacks: Floats,
    curves: Table,
    laws: Floats,
    matrices: Floats,
    by_cause: Floats,
    cause: int,
) -> bool:
    """Stack the new turning points and book the cycles they close; True if a stack is full.

    A cycle is put down to whatever was happening at the greater of its two ends.
    """
    full = False
    for first in range(0, len(stress), 64):
        turned = track_extremes(stress, extreme, direction, gate, first)
        while turned:
            i = np.uint64(first + lanes.lowest_bit(turned))
            turned &= turned - 1
            channel, stack, causes = channels[i], stacks[i, 0], stacks[i, 1]
            top = np.uint64(channel.depth)
            stack[top], causes[top] = direction[i] * extreme[i], cause
            depth = channel.depth + 1
            while closes(stack, depth):
                start, end = stack[np.uint64(depth - 3)], stack[np.uint64(depth - 2)]
                blamed = causes[np.uint64(depth - 2 - (abs(start) > abs(end)))]
                by_cause[np.uint32(blamed), i] += book_cycle(
                    channel, curves, laws, matrices[i], start, end, 1.0
                )
                drop_cycle(causes, depth)
                depth = drop_cycle(stack, depth)
            channel.depth = depth
            direction[i] = -direction[i]
            extreme[i] = direction[i] * stress[i]
            full |= depth == len(stack)
    return full


@inlined
def count_passages(
    passages: Table, laws: Floats, bodies: Table, signals: Floats, blamed: Floats, step: float
) -> None:
    for i in range(len(passages)):
        passage = passages[i]
        speed = abs(bodies[passage.body].speed)
        load = abs(signals[passage.load_signal]) * (1.0 + passage.speed_gain * speed)
        amplitude = passage.scale * load + passage.offset
        cycles = passage.cycles_per_radian * speed * step
        damage = cycles * _look_up(laws, passage.law, amplitude * passage.per_amplitude)
        passage.damage += damage
        blamed[i] += damage
        passage.cycles += cycles
        passage.peak = larger(passage.peak, amplitude)
