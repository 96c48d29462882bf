"""Checks of what belongs to a process and not to a part: bending rolls, their screws, a mill's bite."""

import math
from collections.abc import Iterator

from ..parts.roll_stand import RollStand
from ..processes.bending import Bending
from ..processes.bending_plan import plan_passes, roll_stress
from ..processes.rolling import Rolling
from .duty import Check, Duty


def check_bending(process: Bending, duty: Duty) -> Iterator[tuple[str, Check]]:
    rolls, screws = process.rolls, process.rolls.screws
    strip = process.sheet.strip(duty.assembly.material(process.sheet.material))
    passes = plan_passes(rolls, process.job, strip)
    force, load = max(bend.top_force for bend in passes), max(bend.screw_load for bend in passes)
    stress = roll_stress(rolls, force, strip.width)
    allowed = duty.assembly.material(rolls.material).yield_strength / duty.rules.yield_safety
    yield (
        rolls.on,
        Check(
            "bending stress",
            stress,
            "MPa",
            "32 F (L / 4 - b / 8) / (pi d^3), against yield / safety factor",
            {"F": (force, "kN"), "L": (rolls.length, "mm"), "b": (strip.width, "mm")},
            at_most=allowed,
            just_passes=("diameter", rolls.diameter * math.cbrt(stress / allowed), "mm"),
        ),
    )
    given = {"W": (load, "kN"), "dm": (screws.mean_diameter(), "mm"), "f": (screws.friction, "")}
    formula = "W dm / 2 (f {0} cos(phi) tan(a)) / (cos(phi) {1} f tan(a)) + rc fc W"
    yield (
        "screws",
        Check(
            "torque to raise",
            screws.torque(load),
            "N m",
            formula.format("+", "-"),
            given,
            at_most=rolls.hand_torque,
        ),
    )
    yield (
        "screws",
        Check(
            "torque to lower",
            screws.torque(load, raising=False),
            "N m",
            formula.format("-", "+"),
            given,
        ),
    )
    holding = math.cos(screws.flank_angle) * screws.pitch / (math.pi * screws.mean_diameter())
    yield (
        "screws",
        Check(
            "friction to self-lock",
            screws.friction,
            "",
            "f >= cos(phi) tan(a)",
            given,
            at_least=holding,
        ),
    )


def check_rolling(process: Rolling, duty: Duty) -> Iterator[tuple[str, Check]]:
    name, friction = process.rolling.stand, process.rolling.friction
    for number, planned in enumerate(
        process.plan(duty.assembly.part(name, RollStand, "rolling.stand")), start=1
    ):
        gap, steepest = planned.gap, math.atan(friction)
        given = {"R": (gap.radius, "mm"), "dh": (gap.draught, "mm")}
        yield (
            name,
            Check(
                f"bite angle in pass {number}",
                gap.bite_angle,
                "deg",
                "acos(1 - dh / 2R), against atan(friction)",
                given,
                at_most=steepest,
                just_passes=("draught", 2.0 * gap.radius * (1.0 - math.cos(steepest)), "mm"),
            ),
        )
        yield (
            name,
            Check(
                f"contact length in pass {number}",
                gap.contact_length,
                "mm",
                "sqrt(R dh - dh^2 / 4)",
                given,
            ),
        )
        yield (
            name,
            Check(
                f"roll force in pass {number}",
                planned.force,
                "kN",
                f"by the {process.rolling.force_model} model",
                {"flow stress": (gap.flow_stress, "MPa"), "mean width": (gap.mean_width, "mm")},
            ),
        )
