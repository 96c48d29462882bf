"""Running a scenario from start to file."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from tqdm import tqdm

from ..kernels import stepping
from ..kernels.jit import is_cached
from ..results.files import check_writable
from ..results.hdf5 import save_run
from ..results.run import Run
from ..scenarios.loading import load_scenario, naming
from ..scenarios.schema import Scenario
from .assemble import assemble
from .collect import collect
from .engine import Engine


def simulate(
    scenario: str | os.PathLike[str],
    set: Mapping[str, object] | None = None,
    output: str | os.PathLike[str] | None = None,
    *,
    force: bool = False,
    progress: bool = False,
) -> Run:
    """Run a scenario: a TOML file, or the name of a built-in.

    `set` overrides dotted keys, with quantities as text: {"feed.rate": "15 kg/min"}; None
    removes a key. `output` is an HDF5 file to write, replaced only with `force`. `progress`
    shows a bar on standard error. Bad input raises `InputError` before anything is written.
    """
    loaded = load_scenario(scenario, set)
    engine = prepare(loaded)
    if output is not None:
        check_writable(Path(output), force)
    if progress:
        _announce_compilation()
    shape = "{percentage:3.0f}%|{bar}| {elapsed} elapsed, {remaining} to go"
    total = engine.assembly.duration
    with tqdm(
        total=total, bar_format=shape, leave=False, disable=None if progress else True
    ) as bar:
        engine.run(lambda time: bar.update(time - bar.n))
    run = collect(loaded, engine)
    if output is not None:
        save_run(run, Path(output), force)
    return run


def prepare(scenario: Scenario) -> Engine:
    with naming(scenario.source):
        return Engine(assemble(scenario), scenario.machine.run)


def _announce_compilation() -> None:
    if not is_cached(stepping.advance):
        print("Compiling the kernels; this is done once and takes under a minute.", file=sys.stderr)
