"""What the parts look at when a run is over, and what they have to say about it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..kernels.jit import TICK, Floats
from ..kernels.recording import HIGH, LOW
from ..kernels.tables import Tables


@dataclass
class Outcome:
    tables: Tables
    duration: float
    peaks: Floats  # each signal's largest magnitude
    parts: dict[str, dict[str, Any]]
    lives: dict[tuple[str, str], dict[str, Any]]  # by (part, where)
    production: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def peak(self, signal: int) -> float:
        return float(self.peaks[signal])

    def bin_spans(self, until: float = np.inf) -> Floats:
        """The seconds of each of the envelope's bins that lie before `until`."""
        clock = self.tables.clock[0]
        edges = np.arange(clock["bin"] + 1) * clock["bin_length"] * TICK
        spans: Floats = np.diff(np.minimum(edges, min(until, self.duration)))
        return spans

    def first_reached(self, signal: int, level: float) -> float:
        """The end (s) of the first bin in which the signal's magnitude reached this level."""
        ends = np.cumsum(self.bin_spans())
        envelope = self.tables.envelope[: len(ends), :, signal]
        return float(ends[np.argmax(np.maximum(envelope[:, HIGH], -envelope[:, LOW]) >= level)])

    def warn(self, part: str, text: str) -> None:
        self.warnings.append(f"{part}: {text}")

    def energy(self) -> float:
        """What the motors drew (J); with no motor, the work of the applied torques."""
        tables = self.tables
        if len(tables.motors) + len(tables.drives):
            return float(tables.motors["supplied"].sum() + tables.drives["supplied"].sum())
        return float(tables.loads["supplied"].sum())
