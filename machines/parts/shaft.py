"""A round shaft: a torsion spring, and a beam on two bearings with notches along it."""

import math
from collections.abc import Callable
from functools import partial
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ...kernels.jit import Floats
from ..assembly import Assembly, Gauge
from ..errors import InputError, require_choice
from ..life import endurance, notches
from ..outcome import Outcome
from ..quantities import ZERO_CELSIUS, Flag, Length, Number, Parameters, Temperature
from .base import Part
from .strength import review_strength

# Pure torsion is as harmful as bending this much larger (distortion energy).
TORSION_WEIGHT = math.sqrt(3.0)


class Notch(Parameters):
    """A shoulder given by its shape, or any notch by its stress concentration factors."""

    at: Length = 0.0
    diameter: Length | None = Field(None, gt=0)
    shoulder_diameter: Length | None = Field(None, gt=0)
    fillet_radius: Length | None = Field(None, gt=0)
    kt_bending: Number | None = Field(None, ge=1, le=20)
    kt_torsion: Number | None = Field(None, ge=1, le=20)
    finish: endurance.Finish = "machined"
    temperature: Temperature = Field(ZERO_CELSIUS + 20, gt=0, le=ZERO_CELSIUS + 540)
    marin_factor: Number | None = Field(None, gt=0, le=1)
    carries_torque: Flag = True

    @model_validator(mode="after")
    def _is_described(self) -> Self:
        if self.shoulder_diameter:
            self.require("fillet_radius", "a shoulder needs it")
        else:
            self.require(
                "kt_bending kt_torsion",
                "give both factors (1 for a plain bar), or shoulder_diameter and fillet_radius",
            )
        if self.marin_factor:
            self.forbid("finish temperature", "beside marin_factor")
        return self

    def kt(self, loading: notches.Loading, diameter: float) -> float:
        given = self.kt_bending if loading == "bending" else self.kt_torsion
        if given:
            return given
        assert self.shoulder_diameter
        assert self.fillet_radius
        return notches.shoulder_kt(loading, diameter, self.shoulder_diameter, self.fillet_radius)


class Shaft(Part):
    """`length` is the stretch that twists. `positions` places bearings and loaded parts on it."""

    between: tuple[str, str]
    diameter: Length = Field(gt=0)
    length: Length = Field(gt=0)
    bore: Length = Field(0.0, ge=0)
    material: str
    damping_ratio: Number = Field(0.02, ge=0, le=1)
    positions: dict[str, Length] = Field(default_factory=dict)
    notches: dict[str, Notch] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _has_a_wall(self) -> Self:
        for where, notch in self.notches.items():
            diameter = notch.diameter or self.diameter
            if notch.shoulder_diameter and notch.shoulder_diameter <= diameter:
                raise InputError(
                    f"must be over the {1e3 * diameter:g} mm beside it.",
                    f"notches.{where}.shoulder_diameter",
                )
        if self.bore >= min(
            [self.diameter, *(n.diameter or math.inf for n in self.notches.values())]
        ):
            raise InputError("must be under the diameter, also at every notch.", "bore")
        return self

    def polar_moment(self, diameter: float) -> float:
        return math.pi / 32.0 * (diameter**4 - self.bore**4)

    def connect(self, name: str, assembly: Assembly) -> None:
        ends, material = assembly.ends(self.between, ground=True), assembly.material(self.material)
        polar = self.polar_moment(self.diameter)
        for body in filter(None, ends):
            assembly.add_inertia(body, 0.5 * material.density * polar * self.length)
        signal = assembly.torque_signal(name, ends[1] or ends[0])
        stiffness = material.shear_modulus * polar / self.length
        row = assembly.link("couplings", ends, signal, stiffness=stiffness)
        assembly.damping_ratios["couplings", row] = self.damping_ratio

    def assess(self, name: str, assembly: Assembly) -> None:
        placeable = [*assembly.supports, *assembly.side_loads]
        for part in self.positions:
            require_choice(part, placeable, "bearing or side load", f"positions.{part}")
        bearings = [part for part in self.positions if part in assembly.supports]
        places = {self.positions[part] for part in bearings}
        if self.positions and not len(bearings) == len(places) == 2:
            raise InputError(
                "must place two bearings, apart, to carry the side loads.", "positions"
            )
        if bearings:
            assembly.beams[name] = assembly.ends(self.between, ground=True), list(self.positions)
        for bearing in bearings:
            support = assembly.supports[bearing]
            if support.body not in assembly.ends(self.between, ground=True) or support.shaft:
                raise InputError(
                    f"this bearing turns with another shaft; set its `on` to '{self.between[1]}'.",
                    f"positions.{bearing}",
                )
            support.shaft = name
            share = partial(self._reaction_share, bearings, bearing)
            assembly.rows["bearings"][support.row].update(self._resultant(assembly, share))
        for where, notch in self.notches.items():
            self._add_notch(name, assembly, where, notch, bearings)

    def _reaction_share(self, bearings: list[str], bearing: str, position: float) -> float:
        """The part of a force at `position` that this bearing takes."""
        here = self.positions[bearing]
        (other,) = (self.positions[part] for part in bearings if part != bearing)
        return (position - other) / (here - other)

    def _moment_arm(self, bearings: list[str], at: float, position: float) -> float:
        """The bending moment at `at` from a unit force at `position`, reactions included."""
        return max(0.0, at - position) - sum(
            self._reaction_share(bearings, part, position) * max(0.0, at - self.positions[part])
            for part in bearings
        )

    def _resultant(self, assembly: Assembly, influence: Callable[[float], float]) -> dict[str, int]:
        """Add the terms that sum the side loads, each weighted by its position's influence."""
        ends, first = assembly.ends(self.between, ground=True), len(assembly.rows["terms"])
        for part, position in self.positions.items():
            if part in assembly.supports:
                continue
            mine = [body for body in ends if body in assembly.side_loads[part]]
            if len(mine) != 1:
                raise InputError(
                    f"must act on one end of this shaft: {' or '.join(self.between)}.",
                    f"positions.{part}",
                )
            for load in assembly.side_loads[part][mine[0]]:
                vector = load.vector * influence(position)
                axes = "turning" if load.turning else "fixed"
                fields = {f"{axes}_y": vector.real, f"{axes}_z": vector.imag}
                assembly.add("terms", signal=load.signal, **fields)
        stop = len(assembly.rows["terms"])
        frame = assembly.frame((ends[1] or ends[0]) if stop > first else 0)
        return {"first": first, "stop": stop, "frame": frame}

    def _add_notch(
        self, name: str, assembly: Assembly, where: str, notch: Notch, bearings: list[str]
    ) -> None:
        material, diameter = assembly.material(self.material), notch.diameter or self.diameter
        radius = notch.fillet_radius
        bending, torsion = (
            notches.fatigue_notch_factor(
                loading, notch.kt(loading, diameter), radius, material.ultimate
            )
            for loading in ("bending", "torsion")
        )
        modulus = self.polar_moment(diameter) / diameter  # in bending; twice this in torsion
        marin = notch.marin_factor or (
            material.marin_factor(notch.finish, diameter, assembly.life.reliability)
            * endurance.temperature_factor(notch.temperature)
        )
        curve = material.curve(marin, assembly.life)
        resultant = self._resultant(
            assembly, lambda x: self._moment_arm(bearings, notch.at, x) * bending / modulus
        )
        bends = resultant["stop"] > resultant["first"]
        planes = critical_planes(assembly.life.plane_spacing).shape[1] if bends else 1
        channels = assembly.add_channels(planes, curve)
        torque_signal, arm = assembly.torque_of[name]
        signal = assembly.signal(name, f"{where}_stress", "Pa")
        row = assembly.add(
            "notches",
            **resultant,
            torque_signal=torque_signal,
            torsion=notch.carries_torque * arm * TORSION_WEIGHT * torsion / (2.0 * modulus),
            bending_nominal=1.0 / bending,
            torsion_nominal=1.0 / torsion,
            first_channel=channels.start,
            planes=planes,
            signal=signal,
        )
        gauge = Gauge(name, where, "rainflow on the critical plane", curve, channels)
        assembly.gauges.append(gauge)
        assembly.watch(signal)

        def review(outcome: Outcome) -> None:
            nominal = math.sqrt(outcome.tables.notches[row]["peak_nominal_squared"])
            review_strength(gauge, material, nominal, outcome.peak(signal), outcome)
            if notch.shoulder_diameter and radius and not notch.kt_torsion:
                sharpness = notches.sharpness(diameter, notch.shoulder_diameter, radius)
                if sharpness > notches.FITTED_SHARPNESS["torsion"][1]:
                    outcome.warn(
                        name,
                        f"the fillet at the {where} is sharper than the fits for Kt cover;"
                        " give kt_bending and kt_torsion if you know them.",
                    )

        assembly.reviews.append(review)


def critical_planes(spacing: float) -> Floats:
    """Unit weights [3, plane] on the two bending stresses and torsion; the first is pure torsion.

    A plane at a point is a direction in that space, and opposite directions differ only in
    sign, so half a sphere covers every plane at every point round the shaft.
    """
    rings = math.ceil(0.5 * math.pi / spacing - 1e-9)
    planes = [(0.0, 0.0, 1.0)]
    for ring in range(1 - rings, rings):
        tilt = 0.5 * math.pi * ring / rings
        points = math.ceil(2 * rings * math.cos(tilt) - 1e-9)
        for point in range(points):
            angle = math.pi * point / points
            bending = math.cos(tilt)
            planes.append((bending * math.cos(angle), bending * math.sin(angle), math.sin(tilt)))
    return np.array(planes).T.copy()
