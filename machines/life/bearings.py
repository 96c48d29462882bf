"""Rolling-bearing life and static safety, after ISO 281 and ISO 76."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .curves import SNCurve

Kind = Literal["ball", "roller"]
ReliabilityModel = Literal["iso", "older", "weibull2", "weibull3"]

LIFE_EXPONENT = {"ball": 3.0, "roller": 10.0 / 3.0}
LEAST_STATIC_SAFETY = {"ball": 1.0, "roller": 1.5}  # rotating, normal duty

# Deep-groove ball bearings, against f0 Fa / C0.
_RELATIVE_AXIAL = (0.172, 0.345, 0.689, 1.03, 1.38, 2.07, 3.45, 5.17, 6.89)
_E = (0.19, 0.22, 0.26, 0.28, 0.30, 0.34, 0.38, 0.42, 0.44)
_Y = (2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00)
TYPICAL_F0 = 14.0


@dataclass(frozen=True)
class LoadFactors:
    """P = Fr + y1 Fa while Fa / Fr <= e, and x Fr + y Fa beyond."""

    e: float
    x: float
    y: float
    y1: float = 0.0

    def load(self, radial: float, axial: float) -> float:
        if axial <= self.e * radial:
            return radial + self.y1 * axial
        return self.x * radial + self.y * axial


def deep_groove_factors(axial: float, static_rating: float, f0: float = TYPICAL_F0) -> LoadFactors:
    """Interpolated in the standard's table, and held at its ends."""
    relative = f0 * axial / static_rating
    e, y = (float(np.interp(relative, _RELATIVE_AXIAL, column)) for column in (_E, _Y))
    return LoadFactors(e=e, x=0.56, y=y)


def rating_curve(kind: Kind, rating: float, reliability: float = 0.9) -> SNCurve:
    """Turns to failure against the equivalent load."""
    return SNCurve(rating, 1e6 * life_factor(reliability), LIFE_EXPONENT[kind], "elementary")


def life_factor(reliability: float, model: ReliabilityModel = "iso") -> float:
    """a1: life at this reliability over L10.

    Both tables start at 90 %. Below that they go on as the Weibull line that gives the customary
    5 at 50 %.
    """
    hazard = -math.log(reliability)
    if model == "weibull2":
        return 6.84 * math.pow(hazard, 1.0 / 1.17)
    if model == "weibull3":
        return 0.02 + 4.91 * math.pow(hazard, 1.0 / 1.40)
    relative = hazard / -math.log(0.9)
    if relative > 1.0:
        return math.pow(relative, math.log(5.0) / math.log(math.log(0.5) / math.log(0.9)))
    return (
        0.95 * math.pow(relative, 2.0 / 3.0) + 0.05
        if model == "iso"
        else math.pow(relative, 2.0 / 3.0)
    )


def set_life(l10_lives: Sequence[float], reliability: float, model: ReliabilityModel) -> float:
    """The life at which the product of the bearings' reliabilities falls to this one."""
    hazards = np.geomspace(1e-12, 1.0, 4000)
    factors = np.log([life_factor(math.exp(-hazard), model) for hazard in hazards])
    lives, counts = np.unique(l10_lives, return_counts=True)
    low, high = math.log(lives[0]) - 30.0, math.log(lives[0]) + 3.0
    for _ in range(60):
        middle = 0.5 * (low + high)
        hazard = counts @ np.exp(np.interp(middle - np.log(lives), factors, np.log(hazards)))
        low, high = (middle, high) if hazard < -math.log(reliability) else (low, middle)
    return math.exp(low)


def static_load(kind: Kind, radial: float, axial: float, y0: float = 0.0) -> float:
    """P0 (N). `y0` is a roller bearing's static axial factor."""
    if kind == "ball":
        return max(0.6 * radial + 0.5 * axial, radial)
    return radial + y0 * axial
