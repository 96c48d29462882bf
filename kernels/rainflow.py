"""Streaming rainflow counting by the four-point rule.

With the residue taken as half cycles, the counts equal those of ASTM E1049's three-point rule.
"""

import numpy as np

from .jit import Floats, Table, entry, inlined, record, smaller

# `direction` is 0 until the signal has left the gate; until then `stack[0]` and `extreme` hold
# its lowest and highest values. After that `extreme` is the turning point in the making.
COUNTER = record(floats="extreme direction gate", integers="depth")


@inlined
def closes(stack: Floats, depth: int) -> bool:
    """Whether the inner two of the last four turning points lie within the outer two."""
    if depth < 4:
        return False
    top = np.uint64(depth)  # unsigned, so that Numba does not test each index for wraparound
    first, second = stack[top - np.uint64(4)], stack[top - np.uint64(3)]
    third, fourth = stack[top - np.uint64(2)], stack[top - np.uint64(1)]
    return bool(abs(third - second) <= smaller(abs(fourth - third), abs(second - first)))


@inlined
def drop_cycle(stack: Floats, depth: int) -> int:
    stack[np.uint64(depth - 3)] = stack[np.uint64(depth - 1)]
    return depth - 2


@entry
def count_chunk(samples: Floats, state: Table, stack: Floats, starts: Floats, ends: Floats) -> int:
    """Count on from `state`; write the closed cycles' two turning points and return their number."""
    counter = state[0]
    extreme, direction, depth, gate = (
        counter.extreme,
        counter.direction,
        counter.depth,
        counter.gate,
    )
    found = 0
    for sample in samples:
        if direction == 0.0:
            if depth == 0:
                stack[0], extreme, depth = sample, sample, 1
            stack[0], extreme = min(stack[0], sample), max(extreme, sample)
            if extreme - stack[0] > gate:
                direction = 1.0 if sample == extreme else -1.0
                if direction < 0.0:
                    stack[0], extreme = extreme, sample
            continue
        advance = direction * (sample - extreme)
        if advance > 0.0:
            extreme = sample
        elif advance < -gate:
            stack[depth] = extreme
            depth += 1
            while closes(stack, depth):
                starts[found], ends[found] = stack[depth - 3], stack[depth - 2]
                found += 1
                depth = drop_cycle(stack, depth)
            extreme, direction = sample, -direction
    counter.extreme, counter.direction, counter.depth = extreme, direction, depth
    return found
