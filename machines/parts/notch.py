"""A place on a shaft where stress is counted."""

import math
from typing import Self

from pydantic import Field, model_validator

from ..assembly import Assembly
from ..errors import InputError, import_extra, require_choice
from ..fe.outline import least_radius, shoulder
from ..life import endurance, notches
from ..life.planes import TORSION_WEIGHT, critical_planes
from ..materials import Material
from ..outcome import Outcome
from ..quantities import (
    ZERO_CELSIUS,
    Angle,
    Flag,
    Force,
    Length,
    Number,
    Parameters,
    Stress,
    Temperature,
    Torque,
)
from ..registers import Beam, Gauge, SideLoad, WeakLink
from .beam import add_resultant
from .strength import review_strength


class UnitStress(Parameters):
    """The peak stresses that one load gave in the user's own analysis.

    Bending under `torque` is fixed in space, as from the gear that carries that torque.
    """

    torque: Torque | None = Field(None, gt=0)
    load: str | None = None
    force: Force | None = Field(None, gt=0)
    bending: Stress = 0.0
    shear: Stress = 0.0

    @model_validator(mode="after")
    def _has_one_load(self) -> Self:
        if self.torque:
            self.forbid("load force", "beside torque")
        else:
            self.require("load force", "give a torque, or a side load's name and force")
            self.forbid("shear", "under a side load")
        return self


class Notch(Parameters):
    """A shoulder given by its shape, or any notch by its factors or by its stresses."""

    at: Length = 0.0
    diameter: Length | None = Field(None, gt=0)
    shoulder_diameter: Length | None = Field(None, gt=0)
    fillet_radius: Length | None = Field(None, gt=0)
    taper: Angle = Field(0.5 * math.pi, ge=math.radians(1), le=0.5 * math.pi)
    profile: list[tuple[Length, Length, Length]] | None = Field(None, min_length=2, max_length=100)
    finite_elements: Flag = False
    kt_bending: Number | None = Field(None, ge=1, le=20)
    kt_torsion: Number | None = Field(None, ge=1, le=20)
    unit_stresses: list[UnitStress] = Field(default_factory=list)
    finish: endurance.Finish = "machined"
    temperature: Temperature = Field(ZERO_CELSIUS + 20, gt=0, le=ZERO_CELSIUS + 540)
    marin_factor: Number | None = Field(None, gt=0, le=1)
    carries_torque: Flag = True

    @model_validator(mode="after")
    def _is_described(self) -> Self:
        if self.unit_stresses:
            self.forbid(
                "at shoulder_diameter fillet_radius carries_torque profile", "beside unit_stresses"
            )
        elif self.profile:
            self.forbid(
                "shoulder_diameter fillet_radius taper kt_bending kt_torsion diameter",
                "beside a profile",
            )
        elif self.shoulder_diameter:
            self.require("fillet_radius", "a shoulder needs it")
        else:
            self.require(
                "kt_bending kt_torsion",
                "give both factors (1 for a plain bar), or shoulder_diameter and fillet_radius",
            )
        if not (self.shoulder_diameter or self.profile):
            self.forbid("taper finite_elements", "without a shoulder or a profile")
        if self.marin_factor:
            self.forbid("finish temperature", "beside marin_factor")
        return self

    def needs_elements(self) -> bool:
        return self.finite_elements or bool(self.profile) or "taper" in self.model_fields_set

    def least_diameter(self, shaft_diameter: float) -> float:
        if self.profile:
            return 2.0 * least_radius(tuple(self.profile))
        return self.diameter or shaft_diameter

    def kt(self, loading: notches.Loading, diameter: float, bore: float, poisson: float) -> float:
        if given := self.kt_bending if loading == "bending" else self.kt_torsion:
            return given
        sizes = diameter, self.shoulder_diameter or 0.0, self.fillet_radius or 0.0
        if self.needs_elements():
            import_extra("skfem", "fe", "a notch by finite elements")
            from ..fe.stress import solve_part

            return solve_part(
                tuple(self.profile or shoulder(*sizes, self.taper)), bore, poisson
            ).kt(loading)
        return notches.shoulder_kt(loading, *sizes) if self.shoulder_diameter else 1.0

    def kf(
        self, loading: notches.Loading, diameter: float, bore: float, material: Material
    ) -> float:
        kt = max(1.0, self.kt(loading, diameter, bore, material.poisson))
        radius = max((corner[2] for corner in self.profile or ()), default=self.fillet_radius)
        return notches.fatigue_notch_factor(loading, kt, radius or None, material.ultimate)

    def marin(self, diameter: float, material: Material) -> float:
        estimate = material.marin_factor(self.finish, diameter) * endurance.temperature_factor(
            self.temperature
        )
        return self.marin_factor or estimate

    def add_to(
        self,
        assembly: Assembly,
        shaft: str,
        where: str,
        beam: Beam,
        material: Material,
        diameter: float,
        bore: float,
    ) -> None:
        modulus = math.pi / 32.0 * (diameter**4 - bore**4) / diameter  # twice this in torsion
        bending, torsion = (
            self.kf("bending", diameter, bore, material),
            self.kf("torsion", diameter, bore, material),
        )
        torque_signal, arm = assembly.torque_of[shaft]
        if self.unit_stresses:
            loads, shear = self._from_unit_stresses(beam, torque_signal, arm, where)
        else:
            loads, shear = (
                beam.moment(self.at, bending / modulus),
                self.carries_torque * torsion / (2.0 * modulus),
            )
        resultant = add_resultant(assembly, beam.bodies[-1], loads, for_stress=True)
        bends = resultant["stop"] > resultant["first"]
        planes = critical_planes(assembly.life.plane_spacing).shape[1] if bends else 1
        curve = material.curve(self.marin(diameter, material), assembly.life)
        channels = assembly.add_channels(planes, curve)
        signal = assembly.signal(shaft, f"{where}_stress", "Pa")
        row = assembly.notch_rows[shaft, where] = assembly.add(
            "notches",
            **resultant,
            torque_signal=torque_signal,
            torsion=arm * TORSION_WEIGHT * shear,
            bending_nominal=1.0 / bending,
            torsion_nominal=1.0 / torsion,
            first_channel=channels.start,
            planes=planes,
            signal=signal,
        )
        gauge = Gauge(
            shaft,
            where,
            "rainflow on the critical plane",
            curve,
            channels,
            notch_factor=1.0 if self.unit_stresses else bending if bends else torsion,
        )
        assembly.gauges.append(gauge)
        assembly.watch(signal)
        if shear:
            yields_at = material.yield_strength * torsion / (TORSION_WEIGHT * abs(shear))
            assembly.weak_links.append(
                WeakLink(shaft, f"yields at the {where}", beam.bodies[-1], yields_at)
            )

        def review(outcome: Outcome) -> None:
            nominal = math.sqrt(outcome.tables.notches[row]["peak_nominal_squared"])
            review_strength(gauge, material, nominal, outcome.peak(signal), outcome)
            self._review_ranges(gauge, diameter, outcome)

        assembly.reviews.append(review)

    def _from_unit_stresses(
        self, beam: Beam, torque_signal: int, arm: float, where: str
    ) -> tuple[list[SideLoad], float]:
        loads, shear = [], 0.0
        for index, case in enumerate(self.unit_stresses):
            if case.torque:
                loads.append(SideLoad(torque_signal, arm * case.bending / case.torque))
                shear += case.shear / case.torque
            elif case.load and case.force:
                key = f"notches.{where}.unit_stresses.{index}.load"
                require_choice(case.load, beam.loads, "side load in this shaft's positions:", key)
                loads += beam.scaled(case.load, case.bending / case.force)
        return loads, shear

    def _review_ranges(self, gauge: Gauge, diameter: float, outcome: Outcome) -> None:
        if (
            self.shoulder_diameter
            and self.fillet_radius
            and not (self.kt_torsion or self.needs_elements())
        ):
            sharpness = notches.sharpness(diameter, self.shoulder_diameter, self.fillet_radius)
            if sharpness > notches.FITTED_SHARPNESS["torsion"][1]:
                outcome.warn(
                    gauge.part,
                    f"the fillet at the {gauge.where} is sharper than the fits for Kt cover;"
                    " set finite_elements = true, or give kt_bending and kt_torsion.",
                )
        life = outcome.lives[gauge.part, gauge.where]["life_h"]
        if (
            diameter > endurance.LARGEST_SIZED_DIAMETER
            and not self.marin_factor
            and life
            and life < 1e6
        ):
            outcome.warn(
                gauge.part,
                f"the {gauge.where} is thicker than the 254 mm that the size factor covers.",
            )

    def check_shoulder(self, diameter: float, where: str) -> None:
        if self.shoulder_diameter and self.shoulder_diameter <= diameter:
            raise InputError(
                f"must be over the {1e3 * diameter:g} mm beside it.",
                f"notches.{where}.shoulder_diameter",
            )
