"""From a finished engine's tables to a `Run`."""

import dataclasses
import math
from importlib.metadata import version
from typing import Any

import numpy as np
import tomlkit

from ..kernels.recording import HIGH, LOW, WINDOW_STEPS
from ..kernels.tables import Tables
from ..kernels.wear import MEAN_BINS, book_cycles, range_edges
from ..machines.assembly import Assembly
from ..machines.life.counting import Residue, residue_cycles
from ..machines.outcome import Outcome
from ..machines.quantities import HOUR, KWH, RPM
from ..machines.registers import Gauge
from ..results.run import Dataset, Run
from ..results.text import UNLIMITED_HOURS
from ..scenarios.origins import list_parameters
from ..scenarios.schema import Scenario
from .engine import Engine
from .ledger import energy_ledger

BALANCE_LIMIT = 0.005


def summarise(scenario: Scenario, engine: Engine) -> dict[str, Any]:
    """Close the books of a finished run. Call it once: it adds the residue to the damage."""
    assembly, tables, duration = engine.assembly, engine.tables, engine.time
    life = scenario.machine.life
    _book_residues(tables, life.residue)
    envelope = tables.envelope[: tables.clock["bin"][0]]
    peaks = np.maximum(envelope[:, HIGH].max(axis=0), -envelope[:, LOW].min(axis=0))
    parts = {name: _part_figures(assembly, tables, peaks, name) for name in assembly.parts}
    lives = {(gauge.part, gauge.where): _life(gauge, tables, duration) for gauge in assembly.gauges}
    outcome = Outcome(tables, duration, peaks, parts, lives)
    for review in assembly.reviews:
        review(outcome)
    listed = [lives[gauge.part, gauge.where] for gauge in assembly.gauges if gauge.listed]
    listed.sort(key=lambda entry: -entry["damage"])
    if listed and (listed[0]["life_h"] or math.inf) < UNLIMITED_HOURS:
        first = listed[0]["part"]
        if guessed := scenario.machine.parts[first].origin.get("assumed"):
            outcome.warn(
                first, f"wears out first, but on assumed values for: {', '.join(guessed)}."
            )
    ledger, error = energy_ledger(tables, engine.stored_at_start)
    if error > BALANCE_LIMIT:
        outcome.warn("run", f"the energy balance is off by {error:.1%}; lower run.step_scale.")
    return {
        "title": scenario.machine.title,
        "duration_s": duration,
        "energy_kwh": outcome.energy() / KWH,
        "energy_balance_error": error,
        "energy_ledger_kwh": {name: joules / KWH for name, joules in ledger.items()},
        "production": outcome.production,
        "parts": parts,
        "life": listed,
        "life_rules": life.model_dump(
            include={"reliability", "residue", "mean_stress", "below_knee"}
        ),
        "warnings": outcome.warnings,
        "steps": {
            "count": int(tables.clock["steps"][0]),
            "fine_s": engine.steps.fine,
            "coarse_s": engine.steps.coarse,
        },
    }


def collect(scenario: Scenario, engine: Engine) -> Run:
    summary = summarise(scenario, engine)
    assembly, tables = engine.assembly, engine.tables
    clock = tables.clock[0]
    ends = np.minimum(np.arange(1, clock["bin"] + 1) * clock["bin_length"], clock["now"])
    datasets: dict[tuple[str, ...], Dataset] = {("envelope", "time"): Dataset(ends / 1e9, "s")}
    for named in assembly.named_signals:
        values = named.scale * tables.envelope[: clock["bin"], :, named.index]
        datasets["envelope", "parts", named.part, named.quantity] = Dataset(
            (values if named.scale > 0.0 else values[:, ::-1]).astype(np.float32), named.unit
        )
    datasets |= _windows(assembly, tables)
    for gauge in (gauge for gauge in assembly.gauges if gauge.listed):
        datasets |= _life_datasets(gauge, tables)
    return Run(
        scenario=tomlkit.dumps(scenario.document),
        seed=scenario.machine.run.seed,
        version=version("drivelife"),
        parameters=[dataclasses.asdict(parameter) for parameter in list_parameters(scenario)],
        _summary=summary,
        _datasets=datasets,
    )


def _part_figures(assembly: Assembly, tables: Tables, peaks: Any, name: str) -> dict[str, Any]:
    body = assembly.body_of[name]
    # A plain inertia has no torque of its own: it reports the largest that any part puts on it.
    torques = (
        [assembly.torque_of[name]] if name in assembly.torque_of else assembly.torques_on[body]
    )
    return {
        "peak_torque_nm": max((float(peaks[s] * abs(arm)) for s, arm in torques), default=0.0),
        "final_speed_rpm": float(tables.bodies["speed"][body]) / RPM,
    }


def _book_residues(tables: Tables, residue: Residue) -> None:
    for index in np.flatnonzero(np.isfinite(tables.gate)).tolist():
        depth = tables.channels["depth"][index]
        points = np.append(
            tables.stacks[index, :depth], tables.direction[index] * tables.extreme[index]
        )
        found, counts = residue_cycles(
            np.array([points, 0.0 * points]), residue, tables.gate[index]
        )
        cycles = np.column_stack([found[0], found[1], counts])
        book_cycles(tables.channels, tables.curves, tables.laws, tables.matrices, index, cycles)


def _worst_channel(gauge: Gauge, tables: Tables) -> int:
    return gauge.channels[int(np.argmax(tables.channels["damage"][list(gauge.channels)]))]


def _life(gauge: Gauge, tables: Tables, duration: float) -> dict[str, Any]:
    if gauge.channels:
        worst = _worst_channel(gauge, tables)
        damage, cycles = tables.channels["damage"][worst], tables.matrices[worst].sum()
    else:
        passages = tables.passages[list(gauge.passages)]
        damage, cycles = passages["damage"].sum(), passages["cycles"][0]
    return {
        "part": gauge.part,
        "where": gauge.where,
        "damage": float(damage),
        "life_h": duration / HOUR / float(damage) if damage > 1e-280 else None,
        "cycles": float(cycles),
        "method": gauge.method,
    }


def _life_datasets(gauge: Gauge, tables: Tables) -> dict[tuple[str, ...], Dataset]:
    history = tables.damage_history[: tables.clock["bin"][0]]
    path = ("life", gauge.part, gauge.where)
    curve = {k: v for k, v in dataclasses.asdict(gauge.curve).items() if v is not None}
    if not gauge.channels:
        damage = history[:, [len(tables.channels) + row for row in gauge.passages]].sum(axis=1)
        return {(*path, "damage"): Dataset(damage, "1", curve)}
    worst = _worst_channel(gauge, tables)
    channel = tables.channels[worst]
    damage = np.append(history[:-1, worst], channel["damage"])
    ranges = tables.gate[worst] * range_edges()
    means = np.linspace(0, 1, MEAN_BINS + 1) / channel["per_mean_limit"]
    return {
        (*path, "damage"): Dataset(damage, "1", curve),
        (*path, "rainflow"): Dataset(tables.matrices[worst].copy(), "cycles"),
        (*path, "range_edges"): Dataset(ranges, "Pa"),
        (*path, "mean_edges"): Dataset(means, "Pa"),
    }


def _windows(assembly: Assembly, tables: Tables) -> dict[tuple[str, ...], Dataset]:
    datasets: dict[tuple[str, ...], Dataset] = {}
    steps = int(tables.clock["steps"][0])
    by_index = {named.index: named for named in assembly.named_signals}
    for watch, window in zip(tables.watches, tables.windows, strict=True):
        if watch["due"] < 0:
            continue
        # A window that the run ended in is still in the ring.
        rows, taken = (window, watch["due"]) if watch["due"] <= steps else (tables.ring, steps)
        rows = rows[np.arange(max(0, taken - WINDOW_STEPS), taken) % WINDOW_STEPS]
        trigger = by_index[watch["signal"]]
        path = ("windows", trigger.part, trigger.quantity)
        peak = {"peak_time_s": float(watch["peak_time"]) / 1e9}
        datasets[(*path, "time")] = Dataset(rows[:, 0], "s", peak)
        for named in assembly.named_signals:
            values = (named.scale * rows[:, named.index]).astype(np.float32)
            datasets[(*path, "parts", named.part, named.quantity)] = Dataset(values, named.unit)
    return datasets
