"""Stepping and tallying in turn, a block of steps at a time; with a second core, side by side."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle

import numpy as np

from ..kernels.channels import STRETCH, TURN, TURNS_ROOM
from ..kernels.jit import Floats
from ..kernels.lanes import aligned
from ..kernels.tables import Tables
from ..kernels.tallying import tally

# Takes a step for each row of a trace, and returns how many it took.
Stepper = Callable[[Tables, Floats], int]

# A block's trace: long enough to make light of the handover, and short enough to stay in cache.
BLOCK_VALUES = 400_000


def has_second_core() -> bool:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return (usable or 1) > 1


class Relay:
    """Use it in a `with` block. The bits are the same on one core and on two."""

    def __init__(self, two_cores: bool) -> None:
        self._helper = ThreadPoolExecutor(1, "tallying") if two_cores else None
        self._traces = aligned(np.empty((2, BLOCK_VALUES)))
        self._stresses, self._turns = np.empty((3, STRETCH)), np.empty(TURNS_ROOM, TURN)

    def __enter__(self) -> "Relay":
        return self

    def __exit__(self, *error: object) -> None:
        if self._helper:
            self._helper.shutdown()

    def take_steps(self, stepper: Stepper, tables: Tables, steps: int) -> Tables:
        """Up to `steps`, all tallied by the time it returns. The stacks may be new arrays."""
        width, pending = len(tables.signals), None
        traces = cycle(self._traces if self._helper else self._traces[:1])
        while steps:
            rows, first_step = min(steps, BLOCK_VALUES // width), int(tables.clock["steps"][0])
            trace = next(traces)[: rows * width].reshape(rows, width)
            taken = stepper(tables, trace)
            steps = steps - rows if taken == rows else 0
            if pending:
                tables = pending.result()
            if self._helper and steps:
                pending = self._helper.submit(self._tally, tables, trace, first_step)
            else:
                tables = self._tally(tables, trace[:taken], first_step)
        return tables

    def _tally(self, tables: Tables, trace: Floats, first_step: int) -> Tables:
        done = 0
        while True:
            done += tally(tables, trace[done:], first_step + done, self._stresses, self._turns)
            if done == len(trace):
                return tables
            stacks = np.concatenate([tables.stacks, np.zeros_like(tables.stacks)], axis=2)
            tables = tables._replace(stacks=stacks)
