"""Commands on a scenario."""

from pathlib import Path
from typing import Annotated

import typer

from ...machines.errors import require_choice
from ...results.files import check_writable, fresh_name, replacing
from ...results.run_text import bench_text, modes_text, summary_text
from ...results.text import columns
from ...scenarios.builtins import builtin_titles
from .options import (
    AsJson,
    Assignments,
    Force,
    NoReport,
    Output,
    Resume,
    ScenarioName,
    answer,
    result_files,
)


def list_builtins(as_json: AsJson = False) -> None:
    titles = builtin_titles()
    listed = [{"name": name, "title": title} for name, title in titles.items()]
    answer(as_json, {"scenarios": listed}, "\n".join(columns(list(titles.items()), indent="")))


def init(
    name: Annotated[str, typer.Argument(help="A name from `drivelife list`.")],
    file: Annotated[Path, typer.Argument(help="The TOML file to write.")],
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    from ...scenarios.writing import editable_text

    require_choice(name, builtin_titles(), "built-in")
    check_writable(file, force)
    with replacing(file, force) as partial:
        partial.write_text(editable_text(name), encoding="utf-8")
    answer(as_json, {"file": str(file)}, f"Wrote {file}. Edit it, then: drivelife run {file}")


def run(
    scenario: ScenarioName,
    assignments: Assignments = None,
    output: Output = None,
    force: Force = False,
    resume: Resume = False,
    no_report: NoReport = False,
    as_json: AsJson = False,
) -> None:
    from ...scenarios.loading import load_scenario, parse_assignments
    from ..simulate import run_scenario

    loaded = load_scenario(scenario, parse_assignments(assignments or []))
    suffixes = [] if no_report else [".html", ".png"]
    file, written, checkpoint = result_files(output, Path(scenario).stem, suffixes, force)
    result = run_scenario(loaded, file, checkpoint, force, resume, progress=True)
    if written:
        from ...results.overview import save_overview
        from ..report import write_report

        write_report(result, written[0])
        save_overview(result, written[1])
    answer(as_json, result.summary(), summary_text(result.summary()), [file, *written])


def modes(
    scenario: ScenarioName,
    assignments: Assignments = None,
    output: Output = None,
    force: Force = False,
    no_report: NoReport = False,
    as_json: AsJson = False,
) -> None:
    from ...scenarios.loading import load_scenario, parse_assignments
    from ..modes import find_modes

    found = find_modes(load_scenario(scenario, parse_assignments(assignments or [])))
    written = []
    if found["frequencies_hz"] and not no_report:
        from ...results.campbell import save_modes_figure

        written.append(output or fresh_name(f"{Path(scenario).stem}-modes", ".png"))
        check_writable(written[0], force)
        save_modes_figure(found, written[0])
    answer(as_json, found, modes_text(found), written)


def check(
    scenario: ScenarioName,
    assignments: Assignments = None,
    run: Annotated[
        Path | None, typer.Option(help="A result file, to set its peaks beside the loads.")
    ] = None,
    formulas: Annotated[
        bool, typer.Option("--formulas", help="Show each formula and its inputs.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    from ...results.design_text import sheet_text
    from ...scenarios.loading import parse_assignments
    from ..check import check

    sheet = check(scenario, parse_assignments(assignments or []), run)
    answer(as_json, sheet, sheet_text(sheet, formulas))


def bench(
    repeats: Annotated[int, typer.Option(help="Of each kernel's case; each day runs once.")] = 3,
    quick: Annotated[bool, typer.Option("--quick", help="A twentieth of the work.")] = False,
    as_json: AsJson = False,
) -> None:
    from ..bench import bench

    result = bench(repeats, quick)
    answer(as_json, result, bench_text(result))
