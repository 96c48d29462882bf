"""The tables of a run in progress, and the calls that move them on."""

import math
from collections.abc import Callable

import numpy as np

from ..kernels import stepping
from ..kernels.jit import NEVER, TICK, Floats, Table, to_ticks
from ..kernels.lanes import padded
from ..kernels.recording import HIGH, LOW, WINDOW_STEPS
from ..kernels.tables import ROW_TYPES, Tables
from ..kernels.wear import LAW_NODES, MEAN_BINS, RANGE_BINS
from ..machines.assembly import Assembly
from ..machines.errors import InputError, SimulationError
from ..machines.life.planes import critical_planes
from ..machines.topology import Link
from ..scenarios.schema import RunSettings
from .ledger import stored_energy
from .steps import choose_steps

ENVELOPE_BINS = 4000
MAX_ENVELOPE_VALUES = 50_000_000
MAX_STEPS = 1e12
MAX_CHANNELS = 20_000
WORK_PER_CALL = 30_000_000  # steps x rows: a few tenths of a second between looks at Ctrl-C

# Fields that sum or peak over the run, and so start afresh after a warm-up.
_TALLIES = [
    "loss",
    "supplied",
    "absorbed",
    "slip_time",
    "stall_time",
    "limit_time",
    "torque_squared_time",
    "damage",
    "cycles",
    "static_failures",
    "peak",
    "peak_radial",
    "peak_nominal_squared",
]


class Engine:
    def __init__(self, assembly: Assembly, run: RunSettings) -> None:
        if run.duration is None:
            raise InputError('missing; say how long to run, as in "8 h".', "run.duration")
        self.assembly = assembly
        self.steps = choose_steps(assembly, run)
        self._run = run
        self._end = to_ticks(assembly.duration)
        interval = run.sample_interval
        self._bin_length = to_ticks(interval) if interval else -(-self._end // ENVELOPE_BINS)
        self._check_size()
        self.tables = self._allocate()
        self.stored_at_start = 0.0

    @property
    def time(self) -> float:
        return float(self.tables.clock["now"][0]) / 1e9

    def run(self, on_progress: Callable[[float], object], chunk: int | None = None) -> None:
        """Step to the end, reporting the time reached after each chunk of steps."""
        rows = len(self.tables.signals) + len(self.tables.channels) // 8
        chunk = chunk or max(1, WORK_PER_CALL // rows)
        if warm_up := to_ticks(self._run.warm_up):
            self._start_stretch(-warm_up, 0, warm_up)
            while not self._advance(chunk):
                on_progress(0.0)
            self._clear_tallies()
        self._start_stretch(0, self._end, self._bin_length)
        self.stored_at_start = stored_energy(self.tables)
        finished = False
        while self.tables.clock["steps"][0] == 0:
            finished = self._advance(1)
        self._start_counting()
        while not finished:
            finished = self._advance(chunk)
            on_progress(self.time)

    def _advance(self, steps: int) -> bool:
        status = stepping.advance(self.tables, steps)
        if status == stepping.DIVERGED or not np.isfinite(self.tables.signals).all():
            raise SimulationError(self._describe_divergence())
        if status == stepping.STACK_FULL:
            stacks = self.tables.stacks
            self.tables = self.tables._replace(stacks=np.hstack([stacks, np.zeros_like(stacks)]))
        return status == stepping.FINISHED

    def _start_stretch(self, start: int, end: int, bin_length: int) -> None:
        fields = {"now": start, "end": end, "next_event": start, "bin_start": start}
        for name, value in {**fields, "bin_length": bin_length, "bin": 0, "steps": 0}.items():
            self.tables.clock[name] = value

    def _clear_tallies(self) -> None:
        for name in ROW_TYPES.keys() - {"curves"}:
            table = getattr(self.tables, name)
            for field in set(_TALLIES) & set(table.dtype.names):
                table[field] = 0
        self.tables.watches["due"] = -1
        self.tables.monitors["scale"] = np.abs(self.tables.monitors["last"]) + 1e-6

    def _start_counting(self) -> None:
        """Histories begin at the first step's stress, so a standing load is not half a cycle."""
        tables = self.tables
        tables.stacks[:, 0] = tables.extreme[:] = tables.stress
        tables.direction[:] = 1.0
        tables.channels["depth"], tables.channels["damage"] = 1, 0.0
        tables.matrices[tables.matrices.any(axis=(1, 2))] = 0.0

    def _check_size(self) -> None:
        assembly = self.assembly
        columns = 3 * len(assembly.initial_signals) + len(assembly.rows["channels"])
        if self._end / self._bin_length * columns > MAX_ENVELOPE_VALUES:
            least = assembly.duration * columns / MAX_ENVELOPE_VALUES
            raise InputError(
                f"would store too many values; use at least {1.01 * least:.3g} s.",
                "run.sample_interval",
            )
        steps = (assembly.duration + self._run.warm_up) / self.steps.coarse
        if steps > MAX_STEPS:
            raise InputError(
                f"needs {steps:.1e} steps of {self.steps.coarse:.2g} s, over the limit of"
                f" {MAX_STEPS:.0e}; simulate a shorter, typical stretch.",
                "run.duration",
            )
        if len(assembly.rows["channels"]) > MAX_CHANNELS:
            raise InputError(
                f"gives over {MAX_CHANNELS:,} planes in all; widen it or use fewer notches.",
                "life.plane_spacing",
            )

    def _allocate(self) -> Tables:
        assembly, steps = self.assembly, self.steps
        clock = {
            "fine": to_ticks(steps.fine),
            "coarse": to_ticks(steps.coarse),
            "ceiling": NEVER,
            "strictness": 1.0 / steps.tolerance,
        }
        rows = {**assembly.rows, "clock": [clock]}
        tables = {name: _table(kind, rows.get(name, [])) for name, kind in ROW_TYPES.items()}
        tables["knots"] = np.concatenate([tables["knots"], *assembly.knots])
        signals, channels = padded(len(assembly.initial_signals)), len(tables["channels"])
        bins = -(-self._end // self._bin_length)
        running = np.zeros((3, signals))
        running[LOW], running[HIGH] = math.inf, -math.inf
        return Tables(
            **tables,
            signals=_widened(np.array(assembly.initial_signals)),
            laws=np.array(list(assembly.laws.values())).reshape(-1, LAW_NODES),
            planes=_widened(critical_planes(assembly.life.plane_spacing)),
            stress=np.zeros(channels),
            extreme=np.zeros(channels),
            direction=np.ones(channels),
            gate=np.array(assembly.gates, float),
            stacks=np.zeros((channels, 128)),
            matrices=np.zeros((channels, RANGE_BINS, MEAN_BINS)),
            running=running,
            envelope=np.zeros((bins, 3, signals)),
            damage_history=np.zeros((bins, channels + len(tables["passages"]))),
            ring=np.zeros((WINDOW_STEPS, signals)),
            windows=np.zeros((len(tables["watches"]), WINDOW_STEPS, signals)),
        )

    def _describe_divergence(self) -> str:
        sums = self.tables.running[1] + self.tables.signals
        lost = [
            named for named in self.assembly.named_signals if not np.isfinite(sums[named.index])
        ]
        what = f"the {lost[0].quantity} of '{lost[0].part}'" if lost else "a load"
        return (
            f"the model diverged by {max(self.time, TICK):.6g} s: {what} is no longer a number."
            " Likely causes are a torque far too large for its inertia, or a wrong unit."
        )


def _widened(array: Floats) -> Floats:
    """With zeros to fill the last lanes."""
    widened = np.zeros((*array.shape[:-1], padded(array.shape[-1])))
    widened[..., : array.shape[-1]] = array
    return widened


def _table(kind: np.dtype[np.void], rows: list[Link]) -> Table:
    table = np.zeros(len(rows), kind)
    for index, row in enumerate(rows):
        for field, value in row.items():
            table[field][index] = value
    return table
