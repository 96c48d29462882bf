"""Spur gear teeth: their forces on the shafts, and Lewis's stress at the root."""

import cmath
import math
from functools import partial

from pydantic import Field

from ..assembly import Assembly
from ..design import handbook
from ..errors import InputError
from ..life.endurance import Finish
from ..materials import Material
from ..outcome import Outcome
from ..quantities import Angle, Length, Number, Parameters, Velocity
from ..registers import Gauge, SideLoad, WeakLink
from .strength import review_strength

MESH_STIFFNESS = 20e9  # N/m for each metre of face: the usual 20 N/(mm um) of steel teeth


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
        if min(teeth) < min(handbook.FORM_FACTORS):
            raise InputError("must be 12 or more, where Lewis's table starts.", "teeth")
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
            nominal = handbook.lewis_stress(per_torque, self.face_width, self.module, count)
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
            gauge = Gauge(
                name,
                where,
                "Lewis stress, each engagement",
                curve,
                passages=(passage,),
                notch_factor=self.notch_factor,
                mean_share=1.0,
            )
            assembly.gauges.append(gauge)
            assembly.reviews.append(partial(self._review, gauge, material))
            yields_at = material.yield_strength / nominal
            assembly.weak_links.append(WeakLink(name, f"yields at the {where}", ends[1], yields_at))

    def _review(self, gauge: Gauge, material: Material, outcome: Outcome) -> None:
        notched = 2.0 * float(outcome.tables.passages[gauge.passages[0]]["peak"])
        review_strength(gauge, material, notched / self.notch_factor, notched, outcome)
