"""Rainflow counting of a record, whole or in chunks."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.jit import Floats
from ...kernels.rainflow import COUNTER, count_chunk
from ..errors import InputError, require_choice

Residue = Literal["half", "repeat", "ignore"]

_BLOCK = 1 << 16  # samples a kernel call, which bounds the scratch memory


@dataclass(frozen=True, eq=False)
class Cycles:
    """Counted cycles, in the signal's unit. `range` is peak to valley; `count` is 1 or 0.5."""

    range: Floats
    mean: Floats
    count: Floats

    @property
    def amplitude(self) -> Floats:
        """Half the range."""
        return 0.5 * self.range

    def __len__(self) -> int:
        return len(self.count)


class RainflowCounter:
    """Counts a signal that arrives in pieces; the result does not depend on where they split.

    `residue` says what becomes of the turning points that close no cycle: "half" cycles (ASTM
    E1049), the full cycles that close if the signal is to "repeat", or "ignore". Reversals no
    larger than `gate` (a range, in the signal's unit) are skipped.
    """

    def __init__(self, residue: Residue = "half", gate: float = 0.0) -> None:
        require_choice(residue, get_args(Residue), "residue rule", "residue")
        if not 0.0 <= gate < np.inf:
            raise InputError(f"must be a range of zero or more, not {gate!r}.", "gate")
        self._residue = residue
        self._state = np.zeros(1, COUNTER)
        self._state["gate"] = gate
        self._stack = np.empty(0)
        self._closed: list[Floats] = []
        self._seen = 0

    def push(self, chunk: ArrayLike) -> None:
        """Count on through these samples. A chunk that is refused leaves the counter as it was."""
        samples = _finite_samples(chunk, self._seen)
        for start in range(0, len(samples), _BLOCK):
            self._count(samples[start : start + _BLOCK])
        self._seen += len(samples)

    def cycles(self) -> Cycles:
        """Everything counted so far, residue included. Counting can go on afterwards."""
        points = self._stack[: self._state["depth"][0]]
        if self._state["direction"][0] != 0.0:
            points = np.append(points, self._state["extreme"])
        tail = residue_cycles(points, self._residue, self._state["gate"][0])
        start, end, count = np.concatenate([*self._closed, tail]).T
        return Cycles(np.abs(end - start), 0.5 * (start + end), count.copy())

    def _count(self, samples: Floats) -> None:
        room = int(self._state["depth"][0]) + len(samples) + 1
        if len(self._stack) < room:
            self._stack = np.concatenate([self._stack, np.empty(room)])
        starts, ends = np.empty(room // 2), np.empty(room // 2)
        found = count_chunk(samples, self._state, self._stack, starts, ends)
        if found:
            self._closed.append(np.column_stack([starts[:found], ends[:found], np.ones(found)]))


def rainflow(x: ArrayLike, residue: Residue = "half", gate: float = 0.0) -> Cycles:
    """Count the cycles of a signal; see `RainflowCounter` for `residue` and `gate`.

    >>> cycles = rainflow([0, 10, 4, 6, -10, 0])
    >>> cycles.range.tolist(), cycles.count.tolist()
    ([2.0, 10.0, 20.0, 10.0], [1.0, 0.5, 0.5, 0.5])
    """
    counter = RainflowCounter(residue, gate)
    counter.push(x)
    return counter.cycles()


def residue_cycles(points: Floats, residue: Residue, gate: float) -> Floats:
    """Rows of (start, end, count) for the turning points that a counter still holds."""
    closed, left = _close(points, gate)
    if residue == "ignore" or len(left) < 2:
        return closed
    if residue == "repeat":
        return np.concatenate([closed, _close(np.concatenate([left, left]), gate)[0]])
    halves = np.column_stack([left[:-1], left[1:], np.full(len(left) - 1, 0.5)])
    return np.concatenate([closed, halves])


def _close(points: Floats, gate: float) -> tuple[Floats, Floats]:
    """The cycles that close once the signal has ended, and the turning points left over."""
    counter = RainflowCounter(gate=gate)
    counter.push(points)
    state = counter._state[0]
    if state["direction"] == 0.0:
        return np.empty((0, 3)), np.empty(0)
    # A reversal without bound confirms the last turning point and is itself never stacked.
    counter._count(np.array([-state["direction"] * np.inf]))
    return np.concatenate([np.empty((0, 3)), *counter._closed]), counter._stack[: state["depth"]]


def _finite_samples(chunk: ArrayLike, offset: int) -> Floats:
    if np.iscomplexobj(chunk) or np.ma.is_masked(chunk):
        raise InputError("a signal must be real numbers with none masked.")
    try:
        samples = np.require(np.atleast_1d(chunk), np.float64, ["C_CONTIGUOUS", "ALIGNED"])
    except (TypeError, ValueError) as error:
        raise InputError(f"a signal must be a sequence of numbers ({error}).") from None
    if samples.ndim != 1:
        raise InputError(f"a signal has one dimension, not shape {samples.shape}; pick a column.")
    finite = np.isfinite(samples)
    if not finite.all():
        index = int(np.argmin(finite))
        value = "NaN" if np.isnan(samples[index]) else "infinite"
        raise InputError(
            f"sample {offset + index} (counting from 0) is {value}; fill the gap or cut it out."
        )
    return np.asarray(samples)
