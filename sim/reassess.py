"""A stored run's lives under another material, curve or rule, without simulating again."""

import dataclasses
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit

from ..machines.errors import InputError
from ..machines.life.curves import SNCurve, miner_shares
from ..machines.registers import Gauge
from ..results.run import Dataset, Run
from ..scenarios.duty import changed
from ..scenarios.loading import parse_toml
from ..scenarios.origins import list_parameters
from ..scenarios.schema import Scenario, validate
from .assemble import assemble
from .summary import rank_lives

# Keys that change what a part can bear, and not how the machine moves.
_OF_STRENGTH = re.compile(
    r"life\.(reliability|mean_stress|below_knee|hours_per_year)|costs(\..+)?|materials\..+"
    r"|parts\..+\.(material|finish|marin_factor|temperature|rating|fatigue_strength|notch_factor)"
)


def stored_scenario(run: Run) -> Scenario:
    return validate(parse_toml(run.scenario), "the run's scenario", Path(), {})


def reassess(run: Run, set: Mapping[str, object]) -> Run:
    """The run with its lives worked out again, for keys such as "parts.shaft.material".

    Each damage is scaled by what the stored cycles do on the new curve over what they do on the
    old, so the bins' coarseness mostly cancels. The critical plane stays the run's.
    """
    for key in set:
        if not _OF_STRENGTH.fullmatch(key):
            raise InputError("changes the loads or their counting, so it needs a new run.", key)
    before = stored_scenario(run)
    after = changed(before, dict(set))
    old, new = assemble(before), assemble(after)
    summary, datasets = run.summary(), dict(run._datasets)
    notes = [
        "reassessed from stored cycles: only `life` is new. The other results, and the warnings"
        " below, are the run's."
    ]
    for table, field in (("couplings", "stiffness"), ("bodies", "inertia")):
        sizes = [[row.get(field, 0.0) for row in assembly.rows[table]] for assembly in (old, new)]
        if not np.allclose(sizes[0], sizes[1], rtol=0.05, atol=0.0):
            notes.append(
                f"the new material changes a {field} by over 5 %, and so the loads; run it again to be sure."
            )
    for was, now in zip(old.gauges, new.gauges, strict=True):
        if was.listed:
            entry = next(
                e for e in summary["life"] if (e["part"], e["where"]) == (was.part, was.where)
            )
            ratio = _damage_ratio(run, entry, was, now)
            _rescale(entry, ratio, was, now, summary["duration_s"])
            path = ("life", was.part, was.where)
            curve = {
                key: value
                for key, value in dataclasses.asdict(now.curve).items()
                if value is not None
            }
            datasets[(*path, "damage")] = Dataset(
                ratio * datasets[(*path, "damage")].values, "1", curve
            )
            for edges in ("range_edges", "mean_edges") if was.channels else ():
                datasets[(*path, edges)] = Dataset(
                    now.notch_factor / was.notch_factor * datasets[(*path, edges)].values, "Pa"
                )
    summary["life_rules"] = {key: getattr(after.machine.life, key) for key in summary["life_rules"]}
    summary["warnings"] = [*notes, *summary["warnings"]]
    rank_lives(summary, after.machine)
    parameters = [dataclasses.asdict(parameter) for parameter in list_parameters(after)]
    return dataclasses.replace(
        run,
        scenario=tomlkit.dumps(after.document),
        parameters=parameters,
        _summary=summary,
        _datasets=datasets,
    )


def _damage_ratio(run: Run, entry: dict[str, Any], was: Gauge, now: Gauge) -> float:
    scale = now.notch_factor / was.notch_factor
    if (was.curve, scale) == (now.curve, 1.0) or not entry["cycles"]:
        return 1.0
    if was.channels:
        counts, ranges, means = (
            run._datasets["life", was.part, was.where, name].values
            for name in ("rainflow", "range_edges", "mean_edges")
        )
        rows, columns = np.nonzero(counts)
        amplitudes, means, counts = (
            0.25 * (ranges[1:] + ranges[:-1])[rows],
            0.5 * (means[1:] + means[:-1])[columns],
            counts[rows, columns],
        )
    else:
        # No spectrum is kept for these: take the one load that does the same damage.
        levels = was.curve.amplitude * np.geomspace(1e-7, 256.0, 20_000)
        each = 1.0 / np.maximum(1.0, was.curve.cycles_to_failure(levels, was.mean_share * levels))
        amplitudes = np.atleast_1d(
            np.interp(entry["damage"] / entry["cycles"] / len(was.passages), each, levels)
        )
        means, counts = was.mean_share * amplitudes, np.ones(1)

    def damage(curve: SNCurve, factor: float) -> float:
        return float(
            miner_shares(
                np.maximum(1.0, curve.cycles_to_failure(factor * amplitudes, factor * means)),
                counts,
            ).sum()
        )

    old, new = damage(was.curve, 1.0), damage(now.curve, scale)
    if old == 0.0 or entry["damage"] == 0.0:
        if new and was.curve.slope_below == np.inf:
            raise InputError(
                f"'{was.part}' took no damage under Miner's original rule, so there is none to"
                " scale; run it again."
            )
        return 1.0
    return new / old


def _rescale(entry: dict[str, Any], ratio: float, was: Gauge, now: Gauge, duration: float) -> None:
    entry["damage"] *= ratio
    entry["life_h"] = duration / 3600.0 / entry["damage"] if entry["damage"] > 1e-280 else None
    entry["damage_by_cause"] = {
        cause: ratio * part for cause, part in entry["damage_by_cause"].items()
    }
    if entry.get("yield_safety"):
        entry["yield_safety"] *= (now.curve.yield_strength or 1.0) / (
            was.curve.yield_strength or 1.0
        )
        entry["peak_stress_mpa"] *= now.notch_factor / was.notch_factor
