"""Spur gear teeth: their forces on the shafts, and Lewis's stress at the root."""

import cmath
import math
from functools import partial

import numpy as np
from pydantic import Field

from ..assembly import Assembly
from ..errors import InputError
from ..life.endurance import Finish
from ..materials import Material
from ..outcome import Outcome
from ..quantities import Angle, Length, Number, Parameters, Velocity
from ..registers import Gauge, SideLoad, WeakLink
from .strength import review_strength

# Full-depth teeth of 20 degrees; stubbier teeth are stronger, so it errs safely for those.
_FORM_FACTORS = {
    12: 0.245, 13: 0.261, 14: 0.277, 15: 0.290, 16: 0.296, 17: 0.303, 18: 0.309, 19: 0.314,
    20: 0.322, 21: 0.328, 22: 0.331, 24: 0.337, 26: 0.346, 28: 0.353, 30: 0.359, 34: 0.371,
    38: 0.384, 43: 0.397, 50: 0.409, 60: 0.422, 75: 0.435, 100: 0.447, 150: 0.460, 300: 0.472,
    400: 0.480,
}  # fmt: skip
MESH_STIFFNESS = 20e9  # N/m for each metre of face: the usual 20 N/(mm um) of steel teeth


def lewis_form_factor(teeth: int) -> float:
    if teeth < min(_FORM_FACTORS):
        raise InputError(f"{teeth} is under the 12 teeth that Lewis's table starts at.", "teeth")
    return float(np.interp(teeth, list(_FORM_FACTORS), list(_FORM_FACTORS.values())))


class ToothForm(Parameters):
    """The dynamic factor is Barth's, 1 + pitch-line speed / `barth_speed`."""

    module: Length = Field(gt=0)
    face_width: Length = Field(gt=0)
    material: str
    pressure_angle: Angle = Field(math.radians(20), ge=math.radians(14), le=math.radians(35))
    finish: Finish = "machined"
    notch_factor: Number = Field(1.5, ge=1, le=5)
    barth_speed: Velocity = Field(6.1, gt=0)
    direction: Angle = 0.0  # from the first gear to the second

    def radius(self, teeth: int) -> float:
        return 0.5 * self.module * teeth

    def mesh_stiffness(self, teeth: int) -> float:
        return (
            MESH_STIFFNESS
            * self.face_width
            * (self.radius(teeth) * math.cos(self.pressure_angle)) ** 2
        )

    def root_stress(self, force: float, teeth: int) -> float:
        """At rest, and without the notch."""
        return force / (self.face_width * self.module * lewis_form_factor(teeth))

    def add_to(
        self,
        assembly: Assembly,
        name: str,
        ends: tuple[int, int],
        teeth: tuple[int, int],
        torque: int,
        sense: float,
    ) -> None:
        material = assembly.material(self.material, "tooth.material")
        per_torque = 1.0 / self.radius(teeth[1])
        towards = cmath.rect(per_torque, self.direction)
        # A rectangle in bending is as large, for the size factor, as a round bar of this diameter.
        size = 0.808 * math.sqrt(self.face_width * 0.5 * math.pi * self.module)
        curve = material.curve(material.marin_factor(self.finish, size), assembly.life)
        wheels = (
            ("pinion_teeth", "wheel_teeth")
            if teeth[0] <= teeth[1]
            else ("wheel_teeth", "pinion_teeth")
        )
        for body, count, where, side in zip(ends, teeth, wheels, (-1.0, 1.0), strict=True):
            assembly.side_loads[name][body] = [
                SideLoad(torque, 1j * side * sense * towards),
                SideLoad(torque, side * towards * math.tan(self.pressure_angle), rectified=True),
            ]
            nominal = self.root_stress(per_torque, count)
            # Each tooth goes from nothing to its full stress and back, once a turn.
            speed_gain = self.radius(count) / self.barth_speed
            passage = assembly.add_passage(
                body,
                torque,
                curve,
                scale=0.5 * self.notch_factor * nominal,
                mean_share=1.0,
                speed_gain=speed_gain,
            )
            gauge = Gauge(name, where, "Lewis stress, each engagement", curve, passages=(passage,))
            assembly.gauges.append(gauge)
            assembly.reviews.append(partial(self._review, gauge, material))
            yields_at = material.yield_strength / nominal
            assembly.weak_links.append(WeakLink(name, f"yields at the {where}", ends[1], yields_at))

    def _review(self, gauge: Gauge, material: Material, outcome: Outcome) -> None:
        notched = 2.0 * float(outcome.tables.passages[gauge.passages[0]]["peak"])
        review_strength(gauge, material, notched / self.notch_factor, notched, outcome)
