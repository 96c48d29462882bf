"""A scenario run over ranges, lists and seeds."""

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import tomlkit

from ...machines.errors import InputError
from ...results.files import check_writable
from ...results.sweeps import open_sweep, save_sweep
from ...scenarios.loading import load_scenario, naming
from ...scenarios.schema import Scenario
from ..checkpoint import checkpoint_path, fingerprint
from .axes import Axis, grid, parse_axes
from .pool import MAX_POINTS, Pool, Summary


def sweep(
    scenario: str | os.PathLike[str],
    vary: Sequence[str] | str = (),
    set: Mapping[str, object] | None = None,
    output: str | os.PathLike[str] | None = None,
    *,
    seeds: int = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    resume: bool = False,
    progress: bool = False,
) -> dict[str, Any]:
    """Run every combination of the `vary` entries, such as "feed.rate=5:25:9 kg/min", for each seed.

    Returns what `drivelife sweep --json` prints. `jobs` defaults to all local cores; `scheduler`
    is a Dask address. The other arguments are as for `simulate`.
    """
    path = None if output is None else Path(output)
    with Pool(load_scenario(scenario, set), jobs, scheduler, progress) as pool:
        return run_sweep(pool, parse_axes(vary), seeds, path, path, force, resume)


def run_sweep(
    pool: Pool,
    axes: list[Axis],
    seeds: int,
    output: Path | None,
    checkpoint_name: Path | None,
    force: bool,
    resume: bool,
) -> dict[str, Any]:
    scenario = pool.scenario
    points = grid([*axes, *_seed_axis(scenario, axes, seeds)])
    mark = fingerprint(scenario, points)
    if (
        output
        and resume
        and not force
        and output.is_file()
        and open_sweep(output).get("fingerprint") == mark
    ):
        return open_sweep(output)
    if output:
        check_writable(output, force)
    journal = checkpoint_name and checkpoint_path(checkpoint_name, mark, resume)
    done = _read_journal(journal) if journal and resume else {}
    with ExitStack() as stack:
        file = None
        for index, summary in pool.each(
            {i: point for i, point in enumerate(points) if i not in done}
        ):
            done[index] = summary
            if journal and "error" not in summary:
                if file is None:
                    journal.parent.mkdir(parents=True, exist_ok=True)
                    file = stack.enter_context(journal.open("a", encoding="utf-8"))
                print("", json.dumps([index, summary]), sep="\n", file=file, flush=True)
    errors = [done[index]["error"] for index in range(len(points)) if "error" in done[index]]
    if len(errors) == len(points):
        with naming(scenario.source):
            raise InputError(errors[0])
    result = {
        "title": scenario.machine.title,
        "fingerprint": mark,
        "points": [{"values": point, **done[index]} for index, point in enumerate(points)],
        "warnings": [f"{len(errors)} of {len(points)} points failed; the first: {errors[0]}"]
        if errors
        else [],
    }
    if output:
        save_sweep(result, tomlkit.dumps(scenario.document), output, force)
    if journal:
        journal.unlink(missing_ok=True)
    return result


def _seed_axis(scenario: Scenario, axes: list[Axis], seeds: int) -> list[Axis]:
    if not 1 <= seeds <= MAX_POINTS:
        raise InputError(f"must be from 1 to {MAX_POINTS:,}.", "seeds")
    if seeds == 1 and not axes:
        raise InputError(
            'say what to vary, as in "feed.rate=5:25:9 kg/min", or give --seeds.', "vary"
        )
    if seeds > 1 and any(axis.key == "run.seed" for axis in axes):
        raise InputError("has no effect beside a varied run.seed.", "seeds")
    first = scenario.machine.run.seed
    return [Axis("run.seed", tuple(range(first, first + seeds)))] if seeds > 1 else []


def _read_journal(path: Path) -> dict[int, Summary]:
    """One finished point a line. A line that a kill cut short is passed over."""
    done = {}
    for line in (
        path.read_text(encoding="utf-8", errors="replace").splitlines() if path.is_file() else []
    ):
        try:
            index, summary = json.loads(line)
        except (ValueError, TypeError):
            continue
        done[index] = summary
    return done
