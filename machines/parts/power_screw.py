"""A trapezoidal power screw turned by hand."""

import math

from pydantic import Field

from ..quantities import Angle, Count, Length, Number, Parameters


class PowerScrew(Parameters):
    diameter: Length = Field(gt=0)
    pitch: Length = Field(gt=0)
    count: Count = 1
    flank_angle: Angle = Field(math.radians(15), ge=0, le=math.radians(45))
    friction: Number = Field(0.15, ge=0, le=0.5)
    collar_radius: Length = Field(0.0, ge=0)
    collar_friction: Number = Field(0.15, ge=0, le=1)

    def mean_diameter(self) -> float:
        return max(self.diameter - 0.5 * self.pitch, 0.5 * self.diameter)

    def lead_tangent(self) -> float:
        return min(1.0, self.pitch / (math.pi * self.mean_diameter()))

    def torque(self, load: float, raising: bool = True) -> float:
        """For all the screws together. To lower, a negative thread torque means that it runs down."""
        lead, cosine = (1.0 if raising else -1.0) * self.lead_tangent(), math.cos(self.flank_angle)
        thread = (self.friction + cosine * lead) / (cosine - self.friction * lead)
        return load * (
            0.5 * self.mean_diameter() * thread + self.collar_radius * self.collar_friction
        )
