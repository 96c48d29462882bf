"""A round shaft: a torsion spring or a rigid body, and a beam with notches along it."""

import math
from typing import Self

from pydantic import Field, model_validator

from ..assembly import Assembly
from ..errors import InputError, require_choice
from ..quantities import Angle, Length, MomentOfInertia, Number
from .base import Part
from .beam import lay_out_beam
from .notch import Notch


class Shaft(Part):
    """It twists `between` two parts over its `length`; or it is one rigid body, `driven_by` a part.

    `positions` places its two bearings and its side loads along it.
    """

    between: tuple[str, str] | None = None
    driven_by: str | None = None
    diameter: Length = Field(gt=0)
    length: Length = Field(gt=0)
    bore: Length = Field(0.0, ge=0)
    material: str
    inertia: MomentOfInertia = Field(0.0, ge=0)
    damping_ratio: Number = Field(0.02, ge=0, le=1)
    backlash: Angle = Field(0.0, ge=0)
    positions: dict[str, Length] = Field(default_factory=dict)
    notches: dict[str, Notch] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _is_described(self) -> Self:
        if self.driven_by:
            self.forbid(
                "between damping_ratio backlash", "on a rigid shaft, which `driven_by` makes it"
            )
        else:
            self.require("between", "name the two parts that it joins, or give driven_by")
            self.forbid("inertia", "on a shaft between two parts")
        for where, notch in self.notches.items():
            notch.check_shoulder(notch.diameter or self.diameter, where)
        if self.bore >= min(
            [self.diameter, *(n.least_diameter(self.diameter) for n in self.notches.values())]
        ):
            raise InputError("must be under the diameter, also at every notch.", "bore")
        return self

    def polar_moment(self, diameter: float) -> float:
        return math.pi / 32.0 * (diameter**4 - self.bore**4)

    def _own_inertia(self, assembly: Assembly) -> float:
        return (
            assembly.material(self.material).density
            * self.polar_moment(self.diameter)
            * self.length
        )

    def declare(self, name: str, assembly: Assembly) -> None:
        if self.driven_by:
            assembly.add_node(name, self._own_inertia(assembly) + self.inertia)

    def connect(self, name: str, assembly: Assembly) -> None:
        if not self.between:
            return
        ends, material = assembly.ends(self.between, ground=True), assembly.material(self.material)
        for body in filter(None, ends):
            assembly.add_inertia(body, 0.5 * self._own_inertia(assembly))
        signal = assembly.torque_signal(name, ends[1] or ends[0])
        stiffness = material.shear_modulus * self.polar_moment(self.diameter) / self.length
        row = assembly.link("couplings", ends, signal, stiffness=stiffness, gap=0.5 * self.backlash)
        assembly.damping_ratios["couplings", row] = self.damping_ratio

    def assess(self, name: str, assembly: Assembly) -> None:
        if self.between:
            bodies = tuple(filter(None, assembly.ends(self.between, ground=True)))
        else:
            bodies = (assembly.node(name),)
            arms = dict(assembly.torques_on[bodies[0]])
            attached = {part: s for part, (s, _) in assembly.torque_of.items() if s in arms}
            require_choice(self.driven_by, attached, "part on this shaft:", "driven_by")
            signal = attached[self.driven_by or ""]
            assembly.torque_of[name] = signal, arms[signal]
        beam = lay_out_beam(assembly, name, bodies, self.positions)
        material = assembly.material(self.material)
        for where, notch in self.notches.items():
            diameter = notch.least_diameter(self.diameter)
            notch.add_to(assembly, name, where, beam, material, diameter, self.bore)
