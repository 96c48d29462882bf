"""What a finished run made, cost and wore out."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..kernels.jit import Floats
from ..kernels.recording import HIGH, LOW
from ..kernels.tables import Tables
from ..kernels.wear import book_cycles
from ..machines.errors import SimulationError, refusing_extremes, require_choice
from ..machines.life.counting import residue_cycles
from ..machines.outcome import Outcome
from ..machines.quantities import HOUR, KWH, RPM
from ..machines.registers import Gauge
from ..results.metrics import leaves
from ..results.text import UNLIMITED_HOURS
from ..scenarios.schema import Machine, Scenario
from .engine import Engine
from .ledger import energy_ledger

BALANCE_LIMIT = 0.005
FEW_EVENTS = 30  # a sum of fewer is uncertain by a fifth or more
_LARGEST = ("peak_torque_nm", "peak_stress_mpa", "peak_load_kn")
_SMALLEST = ("yield_safety", "static_safety")


@dataclass(frozen=True)
class Wear:
    """Stretches' wear added up. With a mix of days, `weights` make them a sample of the year."""

    engines: list[Engine]
    weights: list[float]

    @classmethod
    def of(cls, engines: list[Engine]) -> "Wear":
        year = sum(engine.stretch.per_year * engine.time for engine in engines)
        scale = sum(engine.time for engine in engines) / year
        return cls(engines, [engine.stretch.per_year * scale for engine in engines])

    def total(self, values: list[Any]) -> Any:
        return sum(weight * value for weight, value in zip(self.weights, values, strict=True))

    def columns(self, gauge: Gauge) -> list[int]:
        """The gauge's place among channels-then-passages: its worst channel, or all its passages."""
        if not gauge.channels:
            return [len(self.engines[0].tables.channels) + row for row in gauge.passages]
        damages = self.total(
            [engine.tables.channels["damage"][list(gauge.channels)] for engine in self.engines]
        )
        return [gauge.channels[int(np.argmax(damages))]]

    def history(self, gauge: Gauge) -> Floats:
        """Damage so far, at each sample."""
        columns, so_far, pieces = self.columns(gauge), 0.0, []
        for weight, engine in zip(self.weights, self.engines, strict=True):
            tables = engine.tables
            damage = tables.damage_history[: tables.clock["bin"][0], columns].sum(axis=1)
            if gauge.channels:
                damage[-1] = tables.channels["damage"][columns[0]]  # with the residue
            pieces.append(so_far + weight * damage)
            so_far = pieces[-1][-1]
        return np.concatenate(pieces)

    def life(self, gauge: Gauge) -> dict[str, Any]:
        columns, causes = self.columns(gauge), Counter[str]()
        for weight, engine in zip(self.weights, self.engines, strict=True):
            causes.update(
                dict(
                    zip(
                        engine.assembly.causes,
                        weight * engine.tables.by_cause[:, columns].sum(axis=1),
                        strict=True,
                    )
                )
            )
        tables = [engine.tables for engine in self.engines]
        if gauge.channels:
            damage = self.total([t.channels["damage"][columns[0]] for t in tables])
            cycles = self.total([t.matrices[columns[0]].sum() for t in tables])
        else:
            damage = self.total([t.passages["damage"][list(gauge.passages)].sum() for t in tables])
            cycles = self.total([t.passages["cycles"][gauge.passages[0]] for t in tables])
        hours = sum(engine.time for engine in self.engines) / HOUR
        return {
            "part": gauge.part,
            "where": gauge.where,
            "damage": float(damage),
            "life_h": hours / float(damage) if damage > 1e-280 else None,
            "cycles": float(cycles),
            "method": gauge.method,
            "damage_by_cause": {
                cause: float(part) for cause, part in causes.most_common() if part > 0.0
            },
        }


@refusing_extremes()
def summarise(scenario: Scenario, engines: list[Engine]) -> dict[str, Any]:
    """Close the books. Call it once: it adds the rainflow residue to the damage."""
    machine, wear = scenario.machine, Wear.of(engines)
    outcomes = [_review(engine) for engine in engines]
    duration, energy = (
        sum(engine.time for engine in engines),
        sum(outcome.energy() for outcome in outcomes),
    )
    ledger, error = energy_ledger([engine.tables for engine in engines])
    lives = [
        _merged([outcome.lives[gauge.part, gauge.where] for outcome in outcomes]) | wear.life(gauge)
        for gauge in engines[0].assembly.gauges
        if gauge.listed
    ]
    worked = [
        (engine, outcome)
        for engine, outcome in zip(engines, outcomes, strict=True)
        if not engine.stretch.off
    ]
    summary = {
        "title": machine.title,
        "duration_s": duration,
        "running_s": sum(engine.time for engine, _ in worked),
        "energy_kwh": energy / KWH,
        "energy_balance_error": error,
        "energy_ledger_kwh": {name: joules / KWH for name, joules in ledger.items()},
        "production": outcomes[0].production,
        "parts": {
            name: _merged([o.parts[name] for o in outcomes], [e.time for e in engines])
            for name in machine.parts
        },
        "life": lives,
        "life_rules": machine.life.model_dump(
            include={"reliability", "residue", "mean_stress", "below_knee"}
        ),
        "warnings": _warnings(scenario, worked, error) + _small_sample(wear, lives),
        "steps": {
            "count": sum(int(engine.tables.clock["steps"][0]) for engine in engines),
            "fine_s": min(engine.steps.fine for engine in engines),
            "coarse_s": max(engine.steps.coarse for engine in engines),
        },
    }
    if len(engines) > 1 or machine.days or machine.duty:
        summary |= _periods(scenario, engines, outcomes)
    rank_lives(summary, machine)
    if lost := [
        name
        for name, value in leaves("", summary)
        if value is not None and not math.isfinite(value)
    ]:
        raise SimulationError(
            f"the result {lost[0][1:]} is not a number; check the scenario's units."
        )
    return summary


def _small_sample(wear: Wear, lives: list[dict[str, Any]]) -> list[str]:
    """A caution if the shortest life is scaled up from a handful of events."""
    first = max(lives, key=lambda entry: entry["damage"], default=None)
    if first is None or (first["life_h"] or math.inf) >= UNLIMITED_HOURS:
        return []
    gauges = {(gauge.part, gauge.where): gauge for gauge in wear.engines[0].assembly.gauges}
    history = wear.history(gauges[first["part"], first["where"]])
    shares = np.diff(history, prepend=0.0) / first["damage"]
    events = 1.0 / max(float(shares @ shares), 1e-9)  # Kish's effective sample size
    # Steady wear spreads over all the samples, however few there are.
    if events >= min(FEW_EVENTS, len(shares) / 4):
        return []
    return [
        f"{first['part']}: its life is scaled up from about {max(round(events), 1)} damaging"
        " event(s). If the load is random, simulate for longer."
    ]


def rank_lives(summary: dict[str, Any], machine: Machine) -> None:
    """Sort the lives, and add all that follows from them: calendar time, cost and a caution."""
    lives, year = summary["life"], summary.get("year")
    lives.sort(key=lambda entry: -entry["damage"])
    running_share = (
        year["running_h"] / year["hours"] if year else summary["running_s"] / summary["duration_s"]
    )
    per_year = (
        year["hours"]
        if year
        else machine.life.hours_per_year and machine.life.hours_per_year / HOUR
    )
    for entry in lives:
        life = entry["life_h"]
        entry.update(
            running_life_h=life and life * running_share,
            life_years=life / per_year if life and per_year else None,
        )
    if costs := machine.costs:
        for part in costs.parts:
            require_choice(
                part,
                dict.fromkeys(entry["part"] for entry in lives),
                "part with a life:",
                "costs.parts",
            )
        wear = sum(
            price * max(e["damage"] for e in lives if e["part"] == part)
            for part, price in costs.parts.items()
        )
        electricity = costs.electricity * summary["energy_kwh"]
        summary["cost"] = {
            "currency": costs.currency,
            "electricity": electricity,
            "wear": wear,
            "total": electricity + wear,
        }
    summary["warnings"] = [text for text in summary["warnings"] if "wears out first" not in text]
    if lives and (lives[0]["life_h"] or math.inf) < UNLIMITED_HOURS:
        first = lives[0]["part"]
        if guessed := machine.parts[first].origin.get("assumed"):
            summary["warnings"].append(
                f"{first}: wears out first, but on assumed values for: {', '.join(guessed)}."
            )


def _review(engine: Engine) -> Outcome:
    assembly, tables = engine.assembly, engine.tables
    if engine.stretch.ends_day:
        _book_residues(tables, engine)
    envelope = tables.envelope[: tables.clock["bin"][0]]
    peaks = np.maximum(envelope[:, HIGH].max(axis=0), -envelope[:, LOW].min(axis=0))
    alone = Wear([engine], [1.0])
    lives = {(gauge.part, gauge.where): alone.life(gauge) for gauge in assembly.gauges}
    outcome = Outcome(
        tables,
        engine.time,
        peaks,
        {name: _part_figures(engine, peaks, name) for name in assembly.parts},
        lives,
    )
    for review in assembly.reviews:
        review(outcome)
    return outcome


def _book_residues(tables: Tables, engine: Engine) -> None:
    for index in np.flatnonzero(np.isfinite(tables.gate)).tolist():
        latest = [[tables.direction[index] * tables.extreme[index]], [tables.clock["cause"][0]]]
        points = np.hstack([tables.stacks[index, :, : tables.channels["depth"][index]], latest])
        found, counts = residue_cycles(points, engine.assembly.life.residue, tables.gate[index])
        book_cycles(
            tables.channels,
            tables.curves,
            tables.laws,
            tables.matrices,
            tables.by_cause,
            index,
            np.vstack([found, counts]),
        )


def _part_figures(engine: Engine, peaks: Floats, name: str) -> dict[str, Any]:
    assembly, body = engine.assembly, engine.assembly.body_of[name]
    # A plain inertia has no torque of its own: it reports the largest that any part puts on it.
    torques = (
        [assembly.torque_of[name]] if name in assembly.torque_of else assembly.torques_on[body]
    )
    return {
        "peak_torque_nm": max(
            (float(peaks[signal] * abs(arm)) for signal, arm in torques), default=0.0
        ),
        "final_speed_rpm": float(engine.tables.bodies["speed"][body]) / RPM,
    }


def _merged(entries: list[dict[str, Any]], spans: list[float] | None = None) -> dict[str, Any]:
    """One part's figures over all stretches, each by the rule that its name implies."""
    merged: dict[str, Any] = {}
    for key in dict.fromkeys(key for entry in entries for key in entry):
        values = [entry[key] for entry in entries if entry.get(key) is not None]
        if len(entries) > 1 and spans and key.startswith(("mean_", "rms_")):
            power = 2 if key.startswith("rms_") else 1
            mean = float(
                np.average([entry.get(key, 0.0) ** power for entry in entries], weights=spans)
            )
            merged[key] = mean ** (1 / power) if power == 2 else mean
        elif values:
            rule: Any = (
                max
                if key in _LARGEST
                else min
                if key in _SMALLEST
                else sum
                if key.endswith(("_s", "_kwh"))
                else None
            )
            merged[key] = rule(values) if rule else values[-1]
        else:
            merged[key] = None
    return merged


def _warnings(scenario: Scenario, worked: list[tuple[Engine, Outcome]], error: float) -> list[str]:
    heard = Counter(text for _, outcome in worked for text in set(outcome.warnings))
    warnings = [
        text if heard[text] == len(worked) else f"{text} ({engine.stretch.name})"
        for engine, outcome in worked
        for text in outcome.warnings
    ]
    run, duty = scenario.machine.run, scenario.machine.duty
    if (
        duty
        and run.duration
        and not math.isclose(run.duration, sum(period.duration for period in duty))
    ):
        warnings.append("run: the duty's periods set the duration, not run.duration.")
    if error > BALANCE_LIMIT:
        warnings.append(f"run: the energy balance is off by {error:.1%}; lower run.step_scale.")
    return list(dict.fromkeys(warnings))


def _periods(scenario: Scenario, engines: list[Engine], outcomes: list[Outcome]) -> dict[str, Any]:
    def totals(counts: list[float]) -> dict[str, Any]:
        hours = [count * engine.time / HOUR for count, engine in zip(counts, engines, strict=True)]
        energy = sum(
            count * outcome.energy() for count, outcome in zip(counts, outcomes, strict=True)
        )
        return {
            "hours": sum(hours),
            "running_h": sum(
                h for h, engine in zip(hours, engines, strict=True) if not engine.stretch.off
            ),
            "energy_kwh": energy / KWH,
            "production": scenario.process.add_up(
                list(zip(counts, productions, strict=True)), energy, sum(hours) * HOUR
            ),
        }

    productions = [
        engine.stretch.scenario.process.while_off(outcome)
        if engine.stretch.off
        else outcome.production
        for engine, outcome in zip(engines, outcomes, strict=True)
    ]
    found = {
        "production": totals([1] * len(engines))["production"],
        "periods": [
            {
                "name": engine.stretch.name,
                "duration_s": engine.time,
                "energy_kwh": outcome.energy() / KWH,
                "production": made,
            }
            for engine, outcome, made in zip(engines, outcomes, productions, strict=True)
        ],
    }
    if scenario.machine.days:
        found["year"] = totals([engine.stretch.per_year for engine in engines])
    return found
