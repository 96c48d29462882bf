"""A roller chain on two sprockets."""

import cmath
import math
from functools import partial
from typing import Annotated, Self

from pydantic import Field, model_validator

from ..assembly import Assembly
from ..design import handbook
from ..errors import InputError
from ..life import endurance
from ..life.curves import SNCurve
from ..outcome import Outcome
from ..quantities import Angle, Count, Flag, Force, Length, Measure, Number
from ..registers import Excitation, Gauge, SideLoad, WeakLink
from .base import Part

FATIGUE_CYCLES = 3e6
# Assumed, as multiples of the breaking load: 3.85 of 21.8 kN for a 10A chain; 2 % stretch at break.
TYPICAL_FATIGUE_STRENGTH = 0.177
TYPICAL_RIGIDITY = 50.0
LEAST_SAFETY = 6.0  # makers' limit for the working load


class Chain(Part):
    """`slack` is the free play along the chain. `fatigue_strength` is the pull that lasts 3e6 cycles."""

    between: tuple[str, str]
    teeth: tuple[Count, Count]
    pitch: Length = Field(gt=0)
    links: Count
    centres: Length = Field(gt=0)
    breaking_load: Force = Field(gt=0)
    fatigue_strength: Force | None = Field(None, gt=0)
    rigidity: Force | None = Field(None, gt=0)
    mass: Annotated[float, Measure("mass for each length", "kg/m", "kg/m")] = Field(0.0, ge=0)
    slack: Length = Field(0.0, ge=0)
    damping_ratio: Number = Field(0.05, ge=0, le=1)
    chordal_action: Flag = True
    direction: Angle = 0.0

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if min(self.teeth) < 6:
            raise InputError("a sprocket needs at least 6.", "teeth")
        if self.centres <= sum(self.radius(teeth) for teeth in self.teeth):
            raise InputError("is so short that the sprockets touch.", "centres")
        if self.links < self.links_needed() - 1.0:
            raise InputError(f"is too few: these centres need {self.links_needed():.1f}.", "links")
        if (self.fatigue_strength or 0.0) >= 0.8 * self.breaking_load:
            raise InputError("must be well under the breaking load.", "fatigue_strength")
        return self

    def radius(self, teeth: int) -> float:
        """The mean lever arm: a turn moves the chain by one pitch for each tooth."""
        return teeth * self.pitch / (2.0 * math.pi)

    def links_needed(self) -> float:
        return handbook.chain_links(self.pitch, self.teeth, self.centres)

    def connect(self, name: str, assembly: Assembly) -> None:
        ends = assembly.ends(self.between)
        radii = self.radius(self.teeth[0]), self.radius(self.teeth[1])
        signal = assembly.torque_signal(name, ends[1], radii[1])
        assembly.alias(signal, name, "pull", "N")
        stiffness = (self.rigidity or TYPICAL_RIGIDITY * self.breaking_load) / self.centres
        row = assembly.link(
            "couplings", ends, signal, radii, stiffness=stiffness, gap=0.5 * self.slack
        )
        assembly.damping_ratios["couplings", row] = self.damping_ratio
        towards = cmath.rect(1.0, self.direction)
        for end, (body, teeth) in enumerate(zip(ends, self.teeth, strict=True)):
            assembly.side_loads[name][body] = [
                SideLoad(signal, -towards if end else towards, rectified=True)
            ]
            if self.chordal_action:
                assembly.add(
                    "sprockets",
                    coupling=row,
                    body=body,
                    at_a=not end,
                    mean_arm=radii[end],
                    half_pitch=math.pi / teeth,
                )
        assembly.excitations.append(Excitation(f"the teeth of {name}", ends[0], self.teeth[0]))
        assembly.weak_links.append(WeakLink(name, "breaks", ends[1], self.breaking_load * radii[1]))

        strength = self.fatigue_strength or TYPICAL_FATIGUE_STRENGTH * self.breaking_load
        strength *= endurance.reliability_factor(
            assembly.life.reliability
        ) / endurance.reliability_factor(0.9)
        slope = endurance.slope_between(self.breaking_load, strength, FATIGUE_CYCLES)
        curve = SNCurve(strength, FATIGUE_CYCLES, slope, assembly.life.below_knee)
        passage = assembly.add_passage(ends[0], signal, curve, self.teeth[0] / self.links)
        assembly.gauges.append(
            Gauge(name, "links", "pull, once a circuit", curve, passages=(passage,))
        )
        assembly.reviews.append(partial(self._review, name, signal))

    def _review(self, name: str, signal: int, outcome: Outcome) -> None:
        pull = outcome.peak(signal)
        safety = self.breaking_load / pull if pull > 0.0 else None
        outcome.lives[name, "links"].update(peak_load_kn=pull / 1e3, static_safety=safety)
        if pull >= self.breaking_load:
            outcome.warn(
                name,
                f"breaks at about {outcome.first_reached(signal, self.breaking_load):,.4g} s: the pull"
                f" passes its {self.breaking_load / 1e3:.3g} kN. The run goes on as if it had held,"
                f" to {pull / 1e3:.3g} kN.",
            )
        elif safety and safety < LEAST_SAFETY:
            outcome.warn(
                name,
                f"its peak pull of {pull / 1e3:.3g} kN is over a sixth of the breaking load, the"
                " makers' limit.",
            )
