"""What every kind of file looks like once it is open."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal, Self, TypeAlias

from ...kernels.jit import Floats
from ...machines.errors import InputError, choices_hint
from ...machines.quantities import Count, Parameters
from ..units import is_unit

Cell: TypeAlias = str | float | datetime
Kind = Literal["number", "moment", "text"]

MAX_ROWS_WHOLE = 100_000  # for tables that are read row by row; records stream without limit

# Units that are taken from the end of a name, as in stress_MPa.
_ENDING = re.compile(
    r"(.+?)[ _/,]+(s|ms|min|h|hours|days|mm|in|N|kN|Nm|kNm|Pa|MPa|ksi|psi|rpm|kg|kW|W|degC|ue|microstrain)",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^][]*)\]|\(((?:[^()]|\([^()]*\))*)\))", re.DOTALL)


class ReadOptions(Parameters):
    """What settles a file that could be read in two ways."""

    decimal: Literal[".", ","] | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    header_line: Count | None = None
    last_line: Count | None = None
    dates: Literal["dmy", "mdy"] | None = None
    era: Literal["buddhist", "common"] | None = None
    gaps: Literal["refuse", "skip"] = "refuse"


@dataclass(frozen=True)
class Column:
    """`label` is as written; `name` is that without its unit. Moments are read as seconds."""

    index: int
    label: str
    name: str
    unit: str
    kind: Kind


def make_column(index: int, label: str, unit: str, kind: Kind) -> Column:
    label = " ".join(label.split())
    name, unit = label, unit.strip()
    if wrapped := _BRACKETED.fullmatch(unit):
        unit = wrapped[2] or wrapped[3] or ""
    if not unit and (found := _BRACKETED.fullmatch(label[-200:])) and len(label) <= 200:
        name, unit = found[1], found[2] or found[3] or ""
    elif not unit and (found := _ENDING.fullmatch(label[:200])) and is_unit(found[2]):
        name, unit = found[1], found[2]
    unit = "" if unit.strip() in ("-", "1", "–") else unit.strip()
    return Column(index, label or f"column {index + 1}", name, unit, kind)


def folded(name: str) -> str:
    """A name with letter case, spaces and joining marks taken out."""
    return re.sub(r"[\s_-]+", "", name).casefold()


class Table:
    place = "line"

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path = path
        self.options = options
        self.columns: list[Column] = []
        self.notes: list[str] = []
        self.skipped = 0
        self.resources = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, trace: object) -> None:
        self.resources.close()
        if isinstance(error, InputError):
            raise InputError(f"{self.path}: {error}") from None

    def chunks(self, columns: Sequence[Column]) -> Iterator[Floats]:
        """These columns' numbers as arrays [column, row], a bounded number of rows at a time."""
        raise NotImplementedError

    def rows(self) -> list[tuple[int, list[float | str | None]]]:
        """Each row's line and its values, None where empty. For small tables."""
        raise NotImplementedError

    def sample_time(self, column: Column) -> float | None:
        """Seconds between samples, where the file itself states it."""
        return None

    def find(self, *names: str) -> Column | None:
        """The column with the first of these names that any has."""
        for name in names:
            exact = [column for column in self.columns if name in (column.label, column.name)]
            found = exact or [
                c for c in self.columns if folded(name) in (folded(c.label), folded(c.name))
            ]
            if len(found) > 1:
                numbers = " and ".join(str(column.index + 1) for column in found)
                raise InputError(
                    f"columns {numbers} are both called '{name}'; pick one by its number."
                )
            if found:
                return found[0]
        return None

    def column(self, name: str | int) -> Column:
        """By name, or by number from 1."""
        if isinstance(name, str) and (found := self.find(name)):
            return found
        if str(name).isdecimal() and len(str(name)) < 9 and 1 <= int(name) <= len(self.columns):
            return self.columns[int(name) - 1]
        raise InputError(f"has no column '{name}'. {self.hint(str(name))}")

    def hint(self, name: str = "", among: Sequence[Column] | None = None) -> str:
        return choices_hint(name, [column.name or column.label for column in among or self.columns])

    def gap(self, number: int, column: Column, written: object) -> None:
        """Refuse a missing value, or count it if gaps are to be skipped."""
        if self.options.gaps == "refuse":
            shown = f"is {written}" if str(written).strip() else "is empty"
            raise InputError(
                f"{self.place} {number}: '{column.label}' {shown}; fill it in, or leave such rows"
                " out with --gaps skip."
            )
        self.skipped += 1

    def warnings(self) -> list[str]:
        skipped = [f"{self.skipped:,} rows with a gap were left out."] if self.skipped else []
        return [f"{self.path}: {note}" for note in (*self.notes, *skipped)]
