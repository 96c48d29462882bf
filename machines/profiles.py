"""A value that may vary in time: a constant, a table, a record, a wave or random pulses."""

import math
from functools import partial
from itertools import pairwise
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, PlainValidator, SkipValidation, ValidationInfo, model_validator

from ..kernels import profiles
from ..kernels.jit import NEVER, TICK, to_ticks
from .assembly import Assembly
from .errors import InputError
from .outcome import Outcome
from .quantities import (
    FORCE,
    NUMBER,
    TORQUE,
    Angle,
    Flag,
    Frequency,
    Measure,
    Number,
    Parameters,
    Time,
    by_type,
)
from .registers import Excitation

Value = TypeVar("Value", bound=float)

STEPS_PER_WAVE = 64


class Profile(Parameters):
    def emit(self, assembly: Assembly, name: str, scale: float = 1.0) -> int:
        """The signal that carries this value times `scale`. `name` picks the random stream."""
        raise NotImplementedError

    def levels(self) -> list[float]:
        """Values that bracket all that it takes."""
        raise NotImplementedError

    def sustained(self) -> float:
        """The largest value that it may hold for long enough to matter to a motor."""
        return max(self.levels(), key=abs)


class Constant(Profile):
    value: float

    def emit(self, assembly: Assembly, name: str, scale: float = 1.0) -> int:
        return assembly.constant(scale * self.value)

    def levels(self) -> list[float]:
        return [self.value]


class Table(Profile, Generic[Value]):
    """Straight lines between points, or `steps`; the ends hold. Two points at one time jump."""

    type: Literal["table"]
    points: list[tuple[Time, Value]] = Field(min_length=1)
    steps: Flag = False
    period: Time | None = Field(None, ge=1e-6)

    @model_validator(mode="after")
    def _times_rise(self) -> Self:
        times = [0.0, *(time for time, _ in self.points)]
        for index, (before, after) in enumerate(pairwise(times)):
            if after < before:
                raise InputError("times must start at 0 s or later and rise.", f"points.{index}")
        if self.period is not None and self.period < times[-1]:
            raise InputError(f"is shorter than the table, which lasts {times[-1]:g} s.", "period")
        return self

    def levels(self) -> list[float]:
        return [value for _, value in self.points]

    def emit(self, assembly: Assembly, name: str, scale: float = 1.0) -> int:
        times, values = np.array(self.points).T
        return _add_table(assembly, times, scale * values, self.steps, self.period or 0.0)


class Record(Profile):
    """Measured samples, joined by straight lines. `scenarios` reads the file into `samples`."""

    scale: Number = 1.0
    repeat: Flag = False
    samples: SkipValidation[Any]  # times, values, and notes on the file

    def sustained(self) -> float:
        return self.scale * float(self.samples[1].mean())

    def levels(self) -> list[float]:
        return [
            self.scale * float(extreme)
            for extreme in (self.samples[1].min(), self.samples[1].max())
        ]

    def emit(self, assembly: Assembly, name: str, scale: float = 1.0) -> int:
        times, values, notes = self.samples
        last = float(times[-1])
        period = last * len(times) / max(1, len(times) - 1) if self.repeat else 0.0
        if period:
            times, values = np.append(times, period), np.append(values, values[0])
        elif last < 0.999 * assembly.duration < math.inf:
            notes = [
                *notes,
                f"its record ends at {last:g} s and the last value is held; set repeat = true to loop it.",
            ]
        assembly.reviews += [partial(Outcome.warn, part=name, text=note) for note in notes]
        return _add_table(assembly, times, scale * self.scale * values, False, period)


class Wave(Profile, Generic[Value]):
    """mean + amplitude x sin(2 pi frequency t + phase)."""

    type: Literal["wave"]
    amplitude: Value
    frequency: Frequency = Field(gt=0, le=1e6)
    mean: Value | None = None
    phase: Angle = 0.0

    def sustained(self) -> float:
        return self.mean or 0.0

    def levels(self) -> list[float]:
        return [(self.mean or 0.0) + sign * self.amplitude for sign in (-1.0, 1.0)]

    def emit(self, assembly: Assembly, name: str, scale: float = 1.0) -> int:
        assembly.excitations.append(Excitation(f"the wave of {name}", frequency=self.frequency))
        period = 1.0 / self.frequency
        step = period / STEPS_PER_WAVE
        assembly.limit_step(step, step, period / 8, f"the {self.frequency:g} Hz wave of {name}")
        return _add(
            assembly,
            kind=profiles.WAVE,
            amplitude=scale * self.amplitude,
            phase=self.phase,
            frequency=self.frequency,
            mean=scale * (self.mean or 0.0),
        )


class Pulses(Profile, Generic[Value]):
    """Half sines at random times, `interval` apart on average, on top of `base`."""

    type: Literal["pulses"]
    amplitude: Value
    width: Time = Field(ge=1e-6)
    interval: Time = Field(gt=0, le=1e7)
    scatter: Number = Field(0.0, ge=0, le=2)
    base: Value | None = None

    @model_validator(mode="after")
    def _pulses_fit(self) -> Self:
        if self.interval <= self.width:
            raise InputError("must be longer than the pulses' width.", "interval")
        return self

    def sustained(self) -> float:
        return (self.base or 0.0) + 2.0 / math.pi * self.amplitude * self.width / self.interval

    def levels(self) -> list[float]:
        return [self.base or 0.0, (self.base or 0.0) + self.amplitude]

    def emit(self, assembly: Assembly, name: str, scale: float = 1.0) -> int:
        assembly.steps.events = min(assembly.steps.events, self.interval / profiles.STEPS_PER_PULSE)
        limit_step_to_pulse(assembly, self.width, f"the pulses of {name}")
        return _add(
            assembly,
            kind=profiles.PULSES,
            amplitude=scale * self.amplitude,
            scatter=self.scatter,
            width=to_ticks(self.width),
            interval=to_ticks(self.interval),
            arrival=-1,
            mean=scale * (self.base or 0.0),
            random_state=assembly.random_state(name),
        )


def limit_step_to_pulse(assembly: Assembly, width: float, why: str) -> None:
    assembly.limit_step(width / profiles.STEPS_PER_PULSE, math.inf, width / 4, why)


def _add_table(
    assembly: Assembly, times: ArrayLike, values: ArrayLike, stepped: bool, period: float
) -> int:
    knots = np.zeros(np.size(times), profiles.KNOT)
    knots["time"], knots["value"] = np.minimum(np.round(np.divide(times, TICK)), NEVER), values
    if period:
        assembly.steps.events = min(assembly.steps.events, period / len(knots))
    first = sum(map(len, assembly.knots))
    assembly.knots.append(knots)
    return _add(
        assembly,
        kind=profiles.TABLE,
        first=first,
        cursor=first,
        stop=first + len(knots),
        stepped=stepped,
        period=to_ticks(period),
    )


def _add(assembly: Assembly, **fields: Any) -> int:
    signal = assembly.signal()
    assembly.add("profiles", signal=signal, until=-NEVER, **fields)
    return signal


def _reader(measure: Measure) -> PlainValidator:
    def read(given: object, info: ValidationInfo) -> Profile:
        if not isinstance(given, dict | Profile):
            return Constant(value=info.context["to_si"](given, measure) if info.context else given)
        if isinstance(given, dict) and given.get("type") == "record" and info.context:
            if "file" not in given:
                raise InputError("missing; name the record's file.", "file")
            own = {key: given[key] for key in ("scale", "repeat", "origin") if key in given}
            reading = {key: value for key, value in given.items() if key not in (*own, "type")}
            samples = info.context["read_load"](reading, measure)
            return Record.model_validate({**own, "samples": samples}, context=info.context)
        value: Any = Annotated[float, measure]
        kinds: dict[str, Any] = {"table": Table, "wave": Wave, "pulses": Pulses}
        profile: Profile = by_type(
            {k: v[value] for k, v in kinds.items()} | {"record": Record}, "profile", given, info
        )
        return profile

    return PlainValidator(read)


TorqueProfile = Annotated[Profile, TORQUE, _reader(TORQUE)]
ForceProfile = Annotated[Profile, FORCE, _reader(FORCE)]
NumberProfile = Annotated[Profile, NUMBER, _reader(NUMBER)]


def running_range(command: Profile) -> tuple[float, float]:
    """The least and greatest speed, other than standstill, that a command asks for."""
    speeds = [abs(level) for level in command.levels() if level] or [0.0]
    return min(speeds), max(speeds)
