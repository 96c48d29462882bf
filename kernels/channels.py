"""Rainflow on stress channels, four at a time through a stretch of steps.

Turning points are first listed for many channels, and only then stacked. That keeps the search
for them in registers.
"""

import numpy as np

from . import lanes
from .jit import Floats, Table, inlined, outlined, record
from .rainflow import closes, drop_cycle
from .wear import book_cycle

STRETCH = 128  # the most steps at a time; each stack must have room for as many turning points

# A turning point that waits to be stacked.
TURN = record(floats="stress", indices="channel")
TURNS_BATCH = 512
TURNS_ROOM = TURNS_BATCH + lanes.WIDTH * (STRETCH + 1)

# Channels whose stresses the stepping gives as they are, in a row of signals.
DIRECT = record(indices="first_channel count first_signal")


@inlined
def find_turns(
    stress: Floats,
    extreme: Floats,
    direction: Floats,
    gate: Floats,
    first: int,
    source: Floats,
    length: int,
    planes: Floats,
    direct: bool,
    place: int,
    turns: Table,
    listed: int,
) -> int:
    """List the turning points of the four channels from `first`; returns the list's new length.

    `source` has rows of two bending stresses and torsion, to project on the planes from `place`;
    or if `direct`, its columns from `place` are the stresses.
    `extreme` is the running peak or valley times `direction`, so that both are a maximum.
    """
    plane = 0 if direct else place
    on_y, on_z = lanes.load(planes[0], plane), lanes.load(planes[1], plane)
    on_torsion = lanes.load(planes[2], plane)
    sign, reached = lanes.load(direction, first), lanes.load(extreme, first)
    least, now = lanes.load(gate, first), lanes.spread(0.0)
    for row in range(length):
        if direct:
            now = lanes.load(source, row * source.shape[1] + place)
        else:
            bending = lanes.add(
                lanes.multiply(on_y, lanes.spread(source[0, row])),
                lanes.multiply(on_z, lanes.spread(source[1, row])),
            )
            now = lanes.add(bending, lanes.multiply(on_torsion, lanes.spread(source[2, row])))
        onward = lanes.multiply(sign, now)
        reached = lanes.highest(onward, reached)
        turned = lanes.greater(lanes.subtract(reached, onward), least)
        bits = lanes.marked(turned)
        if bits:
            points = lanes.multiply(sign, reached)
            for lane in range(lanes.WIDTH):  # written without asking, and kept if it turned
                turn = turns[np.uint64(listed)]
                turn.stress, turn.channel = lanes.pick(points, lane), first + lane
                listed += (bits >> lane) & 1
            sign = lanes.choose(turned, lanes.subtract(lanes.spread(0.0), sign), sign)
            reached = lanes.choose(turned, lanes.multiply(sign, now), reached)
    lanes.store(direction, first, sign)
    lanes.store(extreme, first, reached)
    lanes.store(stress, first, now)
    return listed


@outlined
def stack_turns(
    turns: Table,
    channels: Table,
    stacks: Floats,
    curves: Table,
    laws: Floats,
    matrices: Floats,
    by_cause: Floats,
    cause: float,
) -> int:
    """Stack turning points and book the cycles they close; returns the deepest stack touched.

    A cycle is put down to whatever was happening at the greater of its two ends.
    """
    deepest = 0
    for index in range(len(turns)):
        i = turns[index].channel
        channel, stack, causes = channels[i], stacks[i, 0], stacks[i, 1]
        top = np.uint64(channel.depth)
        stack[top], causes[top] = turns[index].stress, cause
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
        deepest = max(deepest, depth)
    return deepest
