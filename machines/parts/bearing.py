"""A rolling bearing: friction, damage from its load and speed at each step, and static safety."""

from functools import partial
from typing import Self

from pydantic import Field, model_validator

from ...kernels.wear import law_nodes
from ..assembly import Assembly
from ..life import bearings
from ..life.lubrication import LEAST_KAPPA, Lubrication
from ..outcome import Outcome
from ..profiles import Constant, ForceProfile
from ..quantities import HOUR, Force, Length, Number, Speed, Time
from ..registers import Gauge, Support
from .base import Part

FRICTION = {"ball": 0.0015, "roller": 0.0011}


class BearingOil(Lubrication):
    """The oil film is taken at one `speed`: the one that the bearing carries its load at."""

    speed: Speed = Field(gt=0)
    contamination: Number = Field(ge=0, le=1)


class Bearing(Part):
    """Its radial load is a shaft's reaction, if a shaft places it, plus `radial_load`."""

    on: str
    kind: bearings.Kind
    rating: Force = Field(gt=0)
    static_rating: Force = Field(gt=0)
    bore: Length = Field(gt=0)
    friction: Number | None = Field(None, ge=0, le=0.5)
    radial_load: ForceProfile = Constant(value=0.0)
    axial_load: Force = Field(0.0, ge=0)
    e: Number | None = Field(None, gt=0)
    x: Number | None = Field(None, gt=0)
    y: Number | None = Field(None, gt=0)
    lubrication: BearingOil | None = None
    target_life: Time | None = Field(None, gt=0)

    @model_validator(mode="after")
    def _has_factors(self) -> Self:
        if self.e or self.x or self.y or (self.kind == "roller" and self.axial_load > 0.0):
            self.require("e x y", "take all three axial-load factors from the maker's catalogue")
        return self

    def load_factors(self) -> bearings.LoadFactors:
        if self.e and self.x and self.y:
            return bearings.LoadFactors(self.e, self.x, self.y)
        return bearings.deep_groove_factors(self.axial_load, self.static_rating)

    def connect(self, name: str, assembly: Assembly) -> None:
        body, factors = assembly.node(self.on), self.load_factors()
        load = assembly.signal(name, "load", "N")
        row = assembly.add(
            "bearings",
            signal=load,
            extra_signal=self.radial_load.emit(assembly, name),
            switch_load=self.axial_load / factors.e,
            radial_factor=factors.x,
            axial_part=factors.y * self.axial_load,
        )
        assembly.on_paper(
            assembly.rows["bearings"][row]["extra_signal"], max(self.radial_load.levels(), key=abs)
        )
        support = assembly.supports[name] = Support(row, body)
        friction = FRICTION[self.kind] if self.friction is None else self.friction
        assembly.load(
            body, load, assembly.torque_signal(name, body), 0.5 * friction * self.bore, 0.0
        )

        curve = bearings.rating_curve(self.kind, self.rating, assembly.life.reliability)
        passage = assembly.add_passage(body, load, curve)
        if oil := self.lubrication:
            gains = oil.factor(self.kind, oil.speed, curve.amplitude * law_nodes())
            assembly.modify_law(passage, gains)
        method = "rating life, summed over load and speed"
        assembly.gauges.append(Gauge(name, "raceway", method, curve, passages=(passage,)))
        assembly.reviews.append(partial(self._review, name, support, load))

    def _review(self, name: str, support: Support, load: int, outcome: Outcome) -> None:
        radial = float(outcome.tables.bearings[support.row]["peak_radial"])
        static = bearings.static_load(self.kind, radial, self.axial_load, self.load_factors().y)
        safety = self.static_rating / static if static > 0.0 else None
        life = outcome.lives[name, "raceway"]
        life.update(peak_load_kn=outcome.peak(load) / 1e3, static_safety=safety)
        if safety is None and not support.shaft:
            outcome.warn(name, "carries no load: place it in a shaft's positions, or give it one.")
        if self.lubrication and self.lubrication.kappa(self.lubrication.speed) < LEAST_KAPPA:
            outcome.warn(
                name,
                "its oil is too thin for the life method's range; a viscosity ratio of 0.1 was used.",
            )
        least = bearings.LEAST_STATIC_SAFETY[self.kind]
        if safety and safety < least:
            outcome.warn(
                name,
                f"static safety is {safety:.2f} at the peak of {static / 1e3:,.1f} kN, under the"
                f" {least:g} recommended: the raceways may dent.",
            )
        if outcome.peak(load) > 0.5 * self.rating:
            outcome.warn(name, "its load passes half the rating, beyond the life law's range.")
        if (
            self.target_life
            and life["life_h"] is not None
            and life["life_h"] < self.target_life / HOUR
        ):
            outcome.warn(
                name,
                f"lasts {life['life_h']:,.0f} h, short of the {self.target_life / HOUR:,.0f} h aimed for.",
            )
