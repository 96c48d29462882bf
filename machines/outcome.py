"""What the parts look at when a run is over, and what they have to say about it."""

from dataclasses import dataclass, field
from typing import Any

from ..kernels.jit import Floats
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

    def warn(self, part: str, text: str) -> None:
        self.warnings.append(f"{part}: {text}")

    def energy(self) -> float:
        """What the motors drew (J); with no motor, the work of the applied torques."""
        tables = self.tables
        if len(tables.motors) + len(tables.drives):
            return float(tables.motors["supplied"].sum() + tables.drives["supplied"].sum())
        return float(tables.loads["supplied"].sum())
