"""Stress concentration at a shoulder (fits to Peterson's charts), and Neuber's notch sensitivity."""

import math
from typing import Literal

from .endurance import INCH, KPSI

Loading = Literal["bending", "torsion"]

# Kt = sum of C_i u^i with u = 2h/D, and each C = p + q sqrt(y) + s y with y = h/r.
_BENDING_BLUNT = (
    (0.947, 1.206, -0.131), (0.022, -3.405, 0.915), (0.869, 1.777, -0.555), (-0.810, 0.422, -0.260)
)  # fmt: skip
_BENDING_SHARP = (
    (1.232, 0.832, -0.008), (-3.813, 0.968, -0.260), (7.423, -4.868, 0.869), (-3.839, 3.070, -0.600)
)  # fmt: skip
_TORSION = (
    (0.905, 0.783, -0.075), (-0.437, -1.969, 0.553), (1.557, 1.073, -0.578), (-1.061, 0.171, 0.086)
)  # fmt: skip
FITTED_SHARPNESS = {"bending": (0.1, 20.0), "torsion": (0.25, 4.0)}

_NEUBER = {
    "bending": (0.246, -3.08e-3, 1.51e-5, -2.67e-8),
    "torsion": (0.190, -2.51e-3, 1.35e-5, -2.67e-8),
}


def sharpness(diameter: float, shoulder_diameter: float, radius: float) -> float:
    """The step's height over the fillet's radius."""
    return 0.5 * (shoulder_diameter - diameter) / radius


def shoulder_kt(
    loading: Loading, diameter: float, shoulder_diameter: float, radius: float
) -> float:
    """Kt on the smaller diameter's nominal stress.

    A fillet sharper than the fit covers goes on from its edge as Kt - 1 ~ sqrt(h/r), the
    behaviour of any deep notch; the polynomial would turn down there.
    """
    given = sharpness(diameter, shoulder_diameter, radius)
    low, high = FITTED_SHARPNESS[loading]
    y = min(max(given, low), high)
    fit = _TORSION if loading == "torsion" else _BENDING_BLUNT if y <= 2.0 else _BENDING_SHARP
    u = 1.0 - diameter / shoulder_diameter
    kt = sum((p + q * math.sqrt(y) + s * y) * u**i for i, (p, q, s) in enumerate(fit))
    return 1.0 + max(0.0, kt - 1.0) * math.sqrt(max(1.0, given / high))


def fatigue_notch_factor(
    loading: Loading, kt: float, radius: float | None, ultimate: float
) -> float:
    """Kf. With no radius known, the notch is taken as fully sensitive."""
    if radius is None:
        return kt
    kpsi = min(max(ultimate / KPSI, 50.0), 250.0)
    root_length = max(0.0, sum(c * kpsi**i for i, c in enumerate(_NEUBER[loading])))
    return 1.0 + (kt - 1.0) / (1.0 + root_length / math.sqrt(radius / INCH))
