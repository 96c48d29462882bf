"""The finite-element figures of docs/validation.md: accuracy, the shovel's taper and the mill's roll."""

import math
import time

from scipy.optimize import brentq

import drivelife as dl
from drivelife.machines.fe.outline import shoulder
from drivelife.machines.fe.stress import LOADINGS, solve_part
from drivelife.machines.life.notches import FITTED_SHARPNESS, sharpness, shoulder_kt

GRID = [(ratio, radius) for ratio in (1.1, 1.2, 1.5, 2.0) for radius in (0.02, 0.05, 0.1, 0.2)]


def against_the_fits():
    for ratio, radius in GRID:
        started = time.perf_counter()
        usual = solve_part(shoulder(1.0, ratio, radius))
        seconds, finer = (
            time.perf_counter() - started,
            solve_part(shoulder(1.0, ratio, radius), fineness=2.0),
        )
        errors = [
            f"{name} {usual.kt(name):.3f} ({usual.kt(name) / shoulder_kt(name, 1.0, ratio, radius) - 1:+.1%})"
            for name, (low, high) in FITTED_SHARPNESS.items()
            if low <= sharpness(1.0, ratio, radius) <= high
        ]
        change = max(abs(usual.kt(name) / finer.kt(name) - 1) for name in LOADINGS)
        print(
            f"D/d {ratio}, r/d {radius}: {', '.join(errors)}; refining {change:.2%}; {seconds:.1f} s"
        )


def shovel_taper():
    def kt(radius, degrees=90):
        return solve_part(shoulder(0.2, 0.25, radius, math.radians(degrees))).kt("bending")

    radius = brentq(lambda r: kt(r) - 1.9, 0.005, 0.024, xtol=1e-5)
    print(f"A step from 200 to 250 mm has Kt 1.9 with a fillet of {1e3 * radius:.1f} mm")
    for degrees, fillet in (
        (90, radius),
        (45, radius),
        (30, radius),
        (15, radius),
        (10, radius),
        (15, 0.05),
    ):
        stress = 423 * kt(fillet, degrees) / 1.9
        key = "parts.shaft.notches.shoulder.unit_stresses.0.bending"
        tested, corrected = dl.simulate("shovel", {key: f"{stress} MPa"}).summary()["production"][
            "shaft_life"
        ]
        print(
            f"{degrees} deg, r {1e3 * fillet:.0f} mm: Kt {kt(fillet, degrees):.2f}, {stress:.0f} MPa,"
            f" {tested['cycles_at_rated_load']:.3g} cycles; {tested['life_h']:.0f} h, corrected"
            f" {corrected['life_h']:.0f} h"
        )


def mill_roll():
    """The built-in's roll, loaded in its back groove; the groove is 50 mm deep between collars."""
    groove = ((-0.096, 0.58, 0.0), (-0.087, 0.48, 0.02), (0.087, 0.48, 0.02), (0.096, 0.58, 0.0))
    places = {"neck": (shoulder(0.23, 0.38, 0.035), 0.23, 0.12), "groove": (groove, 0.48, 0.45)}
    for name, (corners, diameter, at) in places.items():
        solution = solve_part(corners, poisson=0.29)
        bending, torsion = (
            solution.fields[loading].von_mises.max() for loading in ("bending", "torsion")
        )
        for force in (701e3, 1498e3):
            modulus = math.pi * diameter**3 / 32
            bent = bending * force * 0.85 / 1.3 * at / modulus / 1e6
            twisted = torsion * 0.5 * force * 0.1036 / (2 * modulus) / 1e6
            print(
                f"{name}, Kt {solution.kt('bending'):.2f}, {force / 1e3:.0f} kN: {bent:.0f} MPa,"
                f" {math.hypot(bent, twisted):.0f} with torque"
            )


if __name__ == "__main__":
    against_the_fits()
    mill_roll()
    shovel_taper()
