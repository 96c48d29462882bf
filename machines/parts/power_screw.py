"""A trapezoidal power screw turned by hand."""

import math
from typing import Self

from pydantic import Field, model_validator

from ..design import handbook
from ..errors import InputError
from ..quantities import Angle, Length, Number, Parameters


class PowerScrew(Parameters):
    diameter: Length = Field(gt=0)
    pitch: Length = Field(gt=0)
    flank_angle: Angle = Field(math.radians(15), ge=0, le=math.radians(45))
    friction: Number = Field(0.15, ge=0, le=0.5)
    collar_radius: Length = Field(0.0, ge=0)
    collar_friction: Number = Field(0.15, ge=0, le=1)

    @model_validator(mode="after")
    def _has_a_core(self) -> Self:
        if self.pitch >= 0.5 * self.diameter:
            raise InputError("must be under half the diameter.", "pitch")
        return self

    def mean_diameter(self) -> float:
        return self.diameter - 0.5 * self.pitch

    def torque(self, load: float, raising: bool = True) -> float:
        """For all the screws together."""
        lead, collar = (
            self.pitch if raising else -self.pitch,
            self.collar_radius * self.collar_friction,
        )
        return handbook.screw_torque(
            load, self.mean_diameter(), lead, self.friction, self.flank_angle, collar
        )
