"""What any stressed place reports about its strength after a run."""

from ..life.endurance import LOW_CYCLES
from ..materials import Material
from ..outcome import Outcome
from ..registers import Gauge


def review_strength(
    gauge: Gauge, material: Material, nominal: float, notched: float, outcome: Outcome
) -> None:
    """`nominal` and `notched` are the peak stress without and with the notch factors."""
    outcome.lives[gauge.part, gauge.where].update(
        peak_stress_mpa=notched / 1e6,
        yield_safety=material.yield_strength / nominal if nominal > 0.0 else None,
    )
    channels = outcome.tables.channels[gauge.channels.start : gauge.channels.stop]
    peak = f"at the {gauge.where}: the nominal stress reaches {nominal / 1e6:,.0f} MPa"
    if nominal >= material.ultimate:
        outcome.warn(
            gauge.part, f"breaks {peak}, above the ultimate {material.ultimate / 1e6:,.0f} MPa."
        )
    elif nominal >= material.yield_strength:
        outcome.warn(
            gauge.part,
            f"yields {peak}, above the yield strength of {material.yield_strength / 1e6:,.0f} MPa."
            " Its fatigue life assumes elastic stress.",
        )
    if channels["static_failures"].any():
        outcome.warn(
            gauge.part, f"static failure at the {gauge.where}: one cycle is more than it can bear."
        )
    elif gauge.channels and gauge.curve.cycles_to_failure(notched) < LOW_CYCLES:
        outcome.warn(
            gauge.part,
            f"the peak of {notched / 1e6:,.0f} MPa at the {gauge.where} is in the low-cycle range,"
            " outside the S-N curve's.",
        )
