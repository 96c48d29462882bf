"""Damage summed inside the stepping: rainflow on stress channels, and cycles counted by turns."""

import math

import numpy as np

from .damage import cycle_damage
from .jit import Floats, Row, Table, entry, inlined, larger, outlined, record
from .rainflow import closes, drop_cycle

# A channel is the stress on one plane at one material point. With `two_sided` it also stands for
# the point opposite, whose stress is its negative, so any mean counts as tensile.
CHANNEL = record(
    floats="damage lowest_range mean_limit",
    integers="depth two_sided static_failures",
    indices="curve",
)

# The rainflow matrix: ranges on a log scale from the gate up, means evenly over +-mean_limit.
RANGE_BINS, RANGE_BINS_PER_OCTAVE, MEAN_BINS = 96, 8, 64

# A part that takes one load cycle in a fixed travel: a bearing a turn, a belt a pass.
# The cycle's amplitude is `scale * |load| * (1 + speed_gain * |speed|) + offset`.
PASSAGE = record(
    floats="cycles_per_radian scale speed_gain offset per_amplitude damage cycles peak",
    indices="body load_signal law",
)

# A passage's damage law is a table of 256 nodes an octave, from 2^-24 to 2^8 of the knee.
# Straight lines between them are good to 0.02 % at slope 11.
_SPARE_BITS = 52 - 8
LAW_NODES = 32 * 256 + 1
_LOWEST_BITS = (1023 - 24) << 52
_HIGHEST_BITS = ((LAW_NODES - 1) << _SPARE_BITS) - 1


@inlined
def track_extremes(stress: Floats, extreme: Floats, direction: Floats, gate: Floats) -> bool:
    """Follow every channel's running peak or valley; True if any has turned.

    `extreme` is kept times `direction`, so that both cases are a maximum and the loop vectorises.
    """
    turned = 0
    for i in range(len(stress)):
        onward = direction[i] * stress[i]
        reached = larger(onward, extreme[i])
        extreme[i] = reached
        turned += reached - onward > gate[i]
    return turned > 0


@inlined
def book_cycle(
    channel: Row, curves: Table, matrix: Floats, start: float, end: float, count: float
) -> None:
    size, mean = abs(end - start), 0.5 * (start + end)
    if channel.two_sided:
        mean = abs(mean)
    damage = cycle_damage(curves[channel.curve], 0.5 * size, mean)
    if damage >= 1.0:
        channel.static_failures += 1
    channel.damage += 1.0 if damage >= 1.0 else count * damage
    row = RANGE_BINS_PER_OCTAVE * math.log2(size / channel.lowest_range)
    column = 0.5 * MEAN_BINS * (1.0 + mean / channel.mean_limit)
    matrix[_bin(row, RANGE_BINS), _bin(column, MEAN_BINS)] += count


@entry
def book_cycles(
    channels: Table, curves: Table, matrices: Floats, index: int, cycles: Floats
) -> None:
    """Add a residue's cycles, given as rows of (start, end, count), to one channel."""
    for i in range(len(cycles)):
        book_cycle(
            channels[index], curves, matrices[index], cycles[i, 0], cycles[i, 1], cycles[i, 2]
        )


@inlined
def _bin(position: float, bins: int) -> int:
    return int(min(position, bins - 1.0)) if position > 0.0 else 0


@outlined
def count_turns(
    channels: Table,
    stress: Floats,
    extreme: Floats,
    direction: Floats,
    gate: Floats,
    stacks: Floats,
    curves: Table,
    matrices: Floats,
) -> bool:
    """Stack the new turning points and book the cycles they close; True if a stack is full."""
    full = False
    for i in range(len(stress)):
        if not extreme[i] - direction[i] * stress[i] > gate[i]:
            continue
        channel, stack = channels[i], stacks[i]
        stack[channel.depth] = direction[i] * extreme[i]
        depth = channel.depth + 1
        while closes(stack, depth):
            book_cycle(channel, curves, matrices[i], stack[depth - 3], stack[depth - 2], 1.0)
            depth = drop_cycle(stack, depth)
        channel.depth = depth
        direction[i] = -direction[i]
        extreme[i] = direction[i] * stress[i]
        full |= depth == len(stack)
    return full


@inlined
def count_passages(
    passages: Table, laws: Floats, bodies: Table, signals: Floats, step: float
) -> None:
    for i in range(len(passages)):
        passage = passages[i]
        speed = abs(bodies[passage.body].speed)
        load = abs(signals[passage.load_signal]) * (1.0 + passage.speed_gain * speed)
        amplitude = passage.scale * load + passage.offset
        passage.peak = larger(passage.peak, amplitude)
        # A float's bits are its octave, then its place in the octave: an index with no logarithm.
        bits = int(np.float64(amplitude * passage.per_amplitude).view(np.int64)) - _LOWEST_BITS
        bits = max(0, min(bits, _HIGHEST_BITS))
        node, between = (
            np.uint64(bits >> _SPARE_BITS),
            (bits & (2**_SPARE_BITS - 1)) * 2.0**-_SPARE_BITS,
        )
        law = laws[passage.law]
        cycles = passage.cycles_per_radian * speed * step
        passage.damage += cycles * (law[node] + between * (law[node + np.uint64(1)] - law[node]))
        passage.cycles += cycles


def law_nodes() -> Floats:
    """The amplitudes, over the knee's, at which a passage's damage is tabulated. The first is 0."""
    nodes = (_LOWEST_BITS + (np.arange(LAW_NODES, dtype=np.int64) << _SPARE_BITS)).view(np.float64)
    nodes[0] = 0.0
    return nodes
