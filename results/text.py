"""A run's summary in words and people's units."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

UNLIMITED_HOURS = 1e6
WIDTH = 96

# A JSON key ends in its unit. Longer endings come first.
_ENDINGS = {
    "_kwh_per_t": "kWh/t", "_t_per_h": "t/h", "_mm_per_s": "mm/s", "_m3": "m3", "_kwh": "kWh", "_knm": "kN m",
    "_mpa": "MPa", "_rpm": "rpm", "_deg": "deg", "_kg": "kg", "_kn": "kN", "_kw": "kW", "_mm": "mm",
    "_nm": "N m", "_hz": "Hz", "_c": "degC", "_s": "s", "_h": "h", "_w": "W", "_t": "t", "_m": "m",
}  # fmt: skip
_FOR_PEOPLE = {
    "m": (1e3, "mm"), "Pa": (1e-6, "MPa"), "rad/s": (30 / math.pi, "rpm"), "rad": (180 / math.pi, "deg"),
    "kg/s": (60.0, "kg/min"), "N": (1e-3, "kN"), "W": (1e-3, "kW"),
}  # fmt: skip
_MINER = {
    "haibach": "Miner-Haibach",
    "elementary": "elementary Miner",
    "original": "original Miner",
}
_RESIDUE = {"half": "as half cycles", "repeat": "repeated", "ignore": "ignored"}


def figure(value: float) -> str:
    """Three significant figures, or all the whole ones, without an exponent where it is sane."""
    if value == 0 or 100 <= abs(value) < 1e9 or (isinstance(value, int) and abs(value) < 1e9):
        return f"{value:,.0f}"
    return f"{value:#.3g}".rstrip(".") if 1e-3 <= abs(value) < 100 else f"{value:.2e}"


def span(seconds: float) -> str:
    if seconds >= 3600:
        return f"{float(f'{seconds / 3600:.4g}'):,.10g} h"
    return f"{seconds / 60:.3g} min" if seconds >= 120 else f"{seconds:.3g} s"


def life_in_words(hours: float | None) -> str:
    if hours is None or hours > UNLIMITED_HOURS:
        return "not limited by fatigue"
    return f"{figure(float(f'{hours:.3g}'))} h"


def label_and_unit(key: str) -> tuple[str, str]:
    for ending, unit in _ENDINGS.items():
        if f"_{key}".endswith(ending):
            return key[: max(0, len(key) - len(ending))].replace(
                "_", " "
            ) or "specific energy", unit
    return key.replace("_", " "), ""


def quantity(key: str, value: Any) -> tuple[str, str]:
    """A JSON entry as a label and its value in words."""
    label, unit = label_and_unit(key)
    if isinstance(value, dict):
        return label, ", ".join(
            f"{name.replace('_', '-')} {100 * v:.0f} %" for name, v in value.items()
        )
    if isinstance(value, bool):
        return label, "yes" if value else "no"
    if value is None or isinstance(value, str):
        return label, value or "-"
    if key.endswith("life_h"):
        return label, life_in_words(value)
    if unit == "mm" and 100 <= abs(value) < 1000:
        return label, f"{value:.1f} mm"
    if unit == "kg":
        value, unit = (value / 1000, "t") if value >= 1000 else (round(value, 3), unit)
    return label, span(value) if unit == "s" else f"{figure(value)} {unit}".strip()


def place(entry: dict[str, Any]) -> str:
    return f"{entry['part']} ({entry['where']})"


def verdict(summary: dict[str, Any]) -> str:
    if not summary["life"]:
        return "No part has a life law, so no life is given."
    first = summary["life"][0]
    if first["life_h"] is None or first["life_h"] > UNLIMITED_HOURS:
        return "No part is limited by fatigue."
    return (
        f"First to wear out: {place(first)}, after {life_in_words(first['life_h'])} of this duty."
    )


def rules_in_words(rules: dict[str, Any]) -> str:
    correction = "no" if rules["mean_stress"] == "none" else rules["mean_stress"].capitalize()
    reliability = f"{100 * rules['reliability']:g} %" if rules["reliability"] else "the curve's own"
    miner = _MINER.get(rules["below_knee"], f"slope {rules['below_knee']} under the knee")
    return (
        f"{reliability} reliability; {correction} mean-stress correction, {miner}, residue"
        f" {_RESIDUE[rules['residue']]}"
    )


def columns(rows: Sequence[tuple[str, ...]], indent: str = "  ") -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        (indent + "  ".join(cell.ljust(w) for cell, w in zip(row, widths, strict=True))).rstrip()
        for row in rows
    ]


def table(entries: list[dict[str, Any]]) -> list[tuple[str, ...]]:
    """A header row, then a row for each JSON object."""
    header = tuple(label_and_unit(key)[0] for key in entries[0])
    return [header, *(tuple(quantity(k, v)[1] for k, v in entry.items()) for entry in entries)]


def bullets(texts: list[str]) -> list[str]:
    return [
        textwrap.fill(text, WIDTH, initial_indent="  - ", subsequent_indent="    ")
        for text in texts
    ]


def years_in_words(entry: dict[str, Any]) -> str:
    years = entry["life_years"]
    if not years or entry["life_h"] > UNLIMITED_HOURS:
        return ""
    return f"{figure(years)} years" if years >= 1 else f"{365 * years:.3g} days"


def causes_in_words(entry: dict[str, Any]) -> str:
    shares = {
        cause: part / entry["damage"]
        for cause, part in entry["damage_by_cause"].items()
        if entry["damage"]
    }
    return ", ".join(
        f"{cause} {100 * share:.0f} %"
        for cause, share in list(shares.items())[:3]
        if share >= 0.005
    )


def si_in_words(value: float, unit: str) -> str:
    scale, shown = _FOR_PEOPLE.get(unit, (1.0, unit))
    if unit == "K":
        return f"{value - 273.15:.5g} degC"
    return span(value) if unit == "s" else f"{float(f'{value * scale:.5g}'):,.10g} {shown}".strip()


def headline_figures(summary: dict[str, Any]) -> list[tuple[str, str]]:
    figures = [
        ("simulated", span(summary["duration_s"])),
        ("energy used", f"{figure(summary['energy_kwh'])} kWh"),
    ]
    figures += [quantity(k, v) for k, v in summary["production"].items() if not isinstance(v, list)]
    if cost := summary.get("cost"):
        figures += [
            (f"cost of {key}", f"{figure(cost[key])} {cost['currency']}")
            for key in ("electricity", "wear")
            if cost[key]
        ]
    if year := summary.get("year"):
        made = {
            key: value
            for key, value in year["production"].items()
            if key.endswith(("output_kg", "made", "cycles", "m3"))
        }
        totals = {"running_h": year["running_h"], "energy_kwh": year["energy_kwh"], **made}
        figures += [
            (f"{quantity(key, value)[0]} in a year", quantity(key, value)[1])
            for key, value in totals.items()
        ]
    return figures


def detail_tables(summary: dict[str, Any]) -> list[list[tuple[str, ...]]]:
    production = summary["production"]
    tables = [
        table(entries) for entries in production.values() if isinstance(entries, list) and entries
    ]
    if periods := summary.get("periods"):
        shown = [
            key for key in production if all(key in period["production"] for period in periods)
        ][:2]
        tables.append(
            table(
                [
                    {
                        "period": p["name"],
                        "duration_s": p["duration_s"],
                        "energy_kwh": p["energy_kwh"],
                        **{k: p["production"][k] for k in shown},
                    }
                    for p in periods
                ]
            )
        )
    if not production:
        tables.append(table([_part_row(*item) for item in summary["parts"].items()]))
    return tables


def summary_text(summary: dict[str, Any]) -> str:
    lines = [summary["title"], ""] if summary["title"] else []
    lines += columns(headline_figures(summary))
    for rows in detail_tables(summary):
        lines += ["", *columns(rows)]
    lines += ["", verdict(summary)]
    if summary["life"]:
        limited = [e for e in summary["life"] if (e["life_h"] or UNLIMITED_HOURS) < UNLIMITED_HOURS]
        rows = [
            (place(e), life_in_words(e["life_h"]), years_in_words(e), causes_in_words(e))
            for e in limited
        ]
        lines += columns(rows) if rows else []
        if rest := [place(entry) for entry in summary["life"] if entry not in limited]:
            lines.append(
                textwrap.fill(
                    f"not limited by fatigue: {', '.join(rest)}",
                    WIDTH,
                    initial_indent="  ",
                    subsequent_indent="    ",
                )
            )
        lines += [f"  At {rules_in_words(summary['life_rules'])}."]
    return "\n".join(lines)


def _part_row(name: str, figures: dict[str, Any]) -> dict[str, Any]:
    return {"part": name, **{key: figures[key] for key in ("peak_torque_nm", "final_speed_rpm")}}


def modes_text(found: dict[str, Any]) -> str:
    if not found["modes"]:
        return "No natural frequency: nothing in this drivetrain is elastic."
    rows = [
        (
            str(number),
            f"{mode['frequency_hz']:,.5g} Hz",
            f"{60 * mode['frequency_hz']:,.0f} /min",
            mode["mostly_twists"],
        )
        for number, mode in enumerate(found["modes"], start=1)
    ]
    return "\n".join(columns([("mode", "frequency", "", "mostly twists"), *rows]))


def bench_text(result: dict[str, Any]) -> str:
    kernels = [
        (
            case["name"],
            f"{figure(case['ns'])} ns a {case['per']}",
            f"({figure(case['least_ns'])} to {figure(case['most_ns'])})",
        )
        for case in result["kernels"]
    ]
    return "\n".join(
        [result["hardware"], "", *columns(kernels), "", *columns(table(result["machines"]))]
    )
