"""Rolling-bearing life and static safety, after ISO 281 and ISO 76."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

Kind = Literal["ball", "roller"]

LIFE_EXPONENT = {"ball": 3.0, "roller": 10.0 / 3.0}
LEAST_STATIC_SAFETY = {"ball": 1.0, "roller": 1.5}  # rotating, normal duty

# Deep-groove ball bearings, against f0 Fa / C0.
_RELATIVE_AXIAL = (0.172, 0.345, 0.689, 1.03, 1.38, 2.07, 3.45, 5.17, 6.89)
_E = (0.19, 0.22, 0.26, 0.28, 0.30, 0.34, 0.38, 0.42, 0.44)
_Y = (2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00)
TYPICAL_F0 = 14.0


@dataclass(frozen=True)
class LoadFactors:
    """P = Fr while Fa / Fr <= e, and x Fr + y Fa beyond."""

    e: float
    x: float
    y: float


def deep_groove_factors(axial: float, static_rating: float, f0: float = TYPICAL_F0) -> LoadFactors:
    """Interpolated in the standard's table, and held at its ends."""
    relative = f0 * axial / static_rating
    e, y = (float(np.interp(relative, _RELATIVE_AXIAL, column)) for column in (_E, _Y))
    return LoadFactors(e=e, x=0.56, y=y)


def life_factor(reliability: float) -> float:
    """a1: life at this reliability over L10. Under 90 % it is Weibull with shape 1.5."""
    weibull = math.pow(math.log(reliability) / math.log(0.9), 2.0 / 3.0)
    return 0.95 * weibull + 0.05 if reliability >= 0.9 else weibull


def static_load(kind: Kind, radial: float, axial: float, y0: float = 0.0) -> float:
    """P0 (N). `y0` is a roller bearing's static axial factor."""
    if kind == "ball":
        return max(0.6 * radial + 0.5 * axial, radial)
    return radial + y0 * axial
