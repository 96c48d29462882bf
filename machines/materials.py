"""Materials, and the S-N curve of a part made from one."""

import math
from typing import Self

from pydantic import Field, model_validator

from .errors import InputError
from .life import endurance
from .life.curves import SNCurve
from .life.settings import LifeSettings
from .quantities import Density, Number, Parameters, Stress


class SpecimenCurve(Parameters):
    """The median S-N line of polished specimens under reversed stress, by its knee."""

    amplitude: Stress = Field(gt=0)
    cycles: Number = Field(gt=endurance.LOW_CYCLES)
    slope: Number = Field(ge=1, le=100)
    scatter: Number = Field(endurance.SCATTER, ge=0, le=0.25)


class Material(Parameters):
    """Elastic constants default to steel's."""

    source: str = ""
    yield_strength: Stress = Field(gt=0)
    ultimate: Stress = Field(ge=1e6)
    modulus: Stress = Field(205e9, gt=0)
    poisson: Number = Field(0.3, ge=0, lt=0.5)
    density: Density = Field(7850.0, gt=0)
    fatigue: SpecimenCurve | None = None
    fracture_strength: Stress | None = Field(None, gt=0)
    walker_exponent: Number | None = Field(None, gt=0, le=1)
    mean_sensitivity: Number | None = Field(None, gt=0, le=1)

    @model_validator(mode="after")
    def _yield_comes_first(self) -> Self:
        if self.yield_strength > self.ultimate:
            raise InputError("cannot be above the ultimate strength.", "yield_strength")
        return self

    @property
    def shear_modulus(self) -> float:
        return self.modulus / (2.0 * (1.0 + self.poisson))

    def marin_factor(
        self, finish: endurance.Finish, diameter: float, rotating: bool = True
    ) -> float:
        """Surface and size together."""
        return endurance.surface_factor(finish, self.ultimate) * endurance.size_factor(
            diameter, rotating
        )

    def curve(self, marin_factor: float, life: LifeSettings) -> SNCurve:
        """The part's curve: the specimens', lowered at the knee and unchanged at 1,000 cycles.

        Reliability lowers an estimated curve's knee, as in Shigley, and the whole of a tested one.
        """
        if tested := self.fatigue:
            limit = tested.amplitude * endurance.reliability_factor(
                life.reliability, tested.scatter
            )
            cycles = tested.cycles
            low_cycle = limit * math.pow(cycles / endurance.LOW_CYCLES, 1.0 / tested.slope)
        else:
            limit = endurance.specimen_limit(self.ultimate) * endurance.reliability_factor(
                life.reliability
            )
            cycles, low_cycle = endurance.KNEE_CYCLES, endurance.low_cycle_strength(self.ultimate)
        typical = typical_constants(self.ultimate)
        return SNCurve(
            amplitude=marin_factor * limit,
            cycles=cycles,
            slope=endurance.slope_between(low_cycle, marin_factor * limit, cycles),
            below_knee=life.below_knee,
            mean_stress=life.mean_stress,
            ultimate=self.ultimate,
            yield_strength=self.yield_strength,
            **{name: getattr(self, name) or value for name, value in typical.items()},
        )


def typical_constants(ultimate: float) -> dict[str, float]:
    """The usual estimates for steel: SAE's, Dowling's and the FKM guideline's."""
    return {
        "fracture_strength": ultimate + 345e6,
        "walker_exponent": max(0.3, 0.8818 - 2e-10 * ultimate),
        "mean_sensitivity": min(1.0, max(0.01, 3.5e-10 * ultimate - 0.1)),
    }
