"""Rows of cells, from text or a spreadsheet: finding the header, and reading the values."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import TypeAlias

import numpy as np

from ...kernels.jit import Floats
from ...machines.errors import InputError
from ..units import is_unit
from .moments import Calendar, is_date, is_moment, seconds_since_epoch
from .numerals import MISSING, Numerals, is_numeral
from .table import Cell, Column, Kind, Row, Table, make_column

Line: TypeAlias = tuple[int, list[Cell]]

SAMPLE_ROWS = 1000
CHUNK_ROWS = 50_000
COMMENT_MARKS = ("#", "%", "//", "!", ";")
SHEET_ERRORS = ("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!")


def kind_of(cell: Cell) -> Kind | None:
    """None for an empty cell."""
    if not isinstance(cell, str):
        return "moment" if isinstance(cell, datetime) else "number"
    if not cell.strip():
        return None
    if is_numeral(cell) or (cell.strip().casefold() in MISSING and cell.strip("- ")):
        return "number"
    return "moment" if is_moment(cell) else "text"


def is_comment(cells: list[Cell]) -> bool:
    first = str(cells[0]).strip() if cells else ""
    return first.startswith(COMMENT_MARKS) and first not in SHEET_ERRORS


def width_of(cells: list[Cell]) -> int:
    """Without the empty cells at its end."""
    return max((index + 1 for index, cell in enumerate(cells) if str(cell).strip()), default=0)


def has_content(cells: list[Cell]) -> bool:
    return width_of(cells) > 0 and not is_comment(cells)


class GridTable(Table):
    """Subclasses give `lines`, then call `lay_out`."""

    ragged = False  # whether a row may leave off its empty cells

    def lines(self) -> Iterator[Line]:
        raise NotImplementedError

    def lay_out(self, head: list[Line], doubt_points: bool = False) -> None:
        last, header_line = self.options.last_line or math.inf, self.options.header_line
        rows = [
            (n, cells)
            for n, cells in head
            if has_content(cells) and (header_line or 0) <= n <= last
        ]
        kinds = _column_kinds(rows)
        start = _first_data_row(rows, kinds, bool(header_line))
        self.first_line = rows[start][0]
        names, units = _header(rows[:start], head, self.first_line, kinds)
        self.width = max(len(kinds), width_of(names))
        body = [self._padded(cells) for _, cells in rows[start:]]
        self.field_count = Counter(len(cells) for _, cells in rows[start:]).most_common(1)[0][0]
        labels, unit_cells = self._padded(names), self._padded(units)
        # A column that most rows leave empty is told by the rows that fill it.
        kinds += [_usual_kind(body, index) for index in range(len(kinds), self.width)]
        self.columns = [
            make_column(index, _text(labels[index]), _text(unit_cells[index]), kind or "text")
            for index, kind in enumerate(kinds)
            if kind or _text(labels[index])
        ]

        def sample(kind: Kind) -> Iterator[str]:
            indices = [column.index for column in self.columns if column.kind == kind]
            return (c for cells in body for i in indices if isinstance(c := cells[i], str))

        self.numerals = Numerals(self.options.decimal, sample("number"), doubt_points)
        self.calendar = Calendar(self.options.dates, self.options.era, sample("moment"))
        # A column of dates followed by one of times is one moment.
        moments = {column.index for column in self.columns if column.kind == "moment"}
        self.clock_follows = {
            i for i in moments if i + 1 in moments and _is_day_then_clock(*body[0][i : i + 2])
        }
        self.columns = [
            column for column in self.columns if column.index - 1 not in self.clock_follows
        ]

    def _padded(self, cells: list[Cell]) -> list[Cell]:
        return [*cells, *[""] * (self.width - len(cells))]

    def body(self, lines: Iterable[Line]) -> Iterator[Line]:
        for number, cells in lines:
            if number > (self.options.last_line or math.inf):
                return
            if number < self.first_line or not has_content(cells):
                continue
            too_few = not self.ragged and len(cells) < min(self.field_count, self._typed_width())
            if width_of(cells) > self.width or too_few:
                raise InputError(
                    f"{self.place} {number} has {width_of(cells)} values where the table has {self.width}."
                    " Mend it; or, if the table ends before it, say where with --last-line."
                )
            yield number, self._padded(cells)

    def _typed_width(self) -> int:
        return max(column.index + 1 for column in self.columns if column.kind != "text")

    def value(self, number: int, cells: list[Cell], column: Column) -> float:
        """A number, or a moment in seconds; NaN if it is missing."""
        try:
            value = self._read(cells[column.index], column.kind)
            if column.index in self.clock_follows:
                value += self._read(cells[column.index + 1], "moment")
        except InputError as error:
            footer = "" if "--" in str(error) else " If the table ends before it, use --last-line."
            raise InputError(f"{self.place} {number}, '{column.label}': {error}{footer}") from None
        return value

    def _read(self, cell: Cell, kind: Kind) -> float:
        if isinstance(cell, str):
            return (
                self.calendar.read(cell)
                if kind == "moment" and cell.strip()
                else self.numerals.read(cell)
            )
        if isinstance(cell, datetime) != (kind == "moment"):
            raise InputError(f"holds {cell}, unlike the rest of its column.")
        return seconds_since_epoch(cell) if isinstance(cell, datetime) else cell

    def read_numbers(self, lines: Iterable[Line], columns: Sequence[Column]) -> Floats:
        rows = []
        for number, cells in lines:
            values = [self.value(number, cells, column) for column in columns]
            missing = [
                column
                for column, value in zip(columns, values, strict=True)
                if not math.isfinite(value)
            ]
            if missing:
                self.gap(number, missing[0], cells[missing[0].index])
            else:
                rows.append(values)
        return np.array(rows).reshape(-1, len(columns)).T

    def chunks(self, columns: Sequence[Column]) -> Iterator[Floats]:
        body = self.body(self.lines())
        while lines := list(islice(body, CHUNK_ROWS)):
            yield self.read_numbers(lines, columns)

    def read_rows(self) -> Iterator[Row]:
        for number, cells in self.body(self.lines()):
            yield number, [self._entry(number, cells, column) for column in self.columns]

    def _entry(self, number: int, cells: list[Cell], column: Column) -> float | str | None:
        """Text stays text, even in a column of numbers: it may be "103 mm" or "running"."""
        cell = cells[column.index]
        kind = kind_of(cell)
        if kind is None or kind == "text" or column.kind == "text":
            return _text(cell) or None
        value = self.value(number, cells, column)
        return value if math.isfinite(value) else None


def _text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def _is_day_then_clock(first: Cell, second: Cell) -> bool:
    day = is_date(first.strip()) if isinstance(first, str) else isinstance(first, datetime)
    return (
        day
        and isinstance(second, str)
        and second.strip()[:5].count(":") >= 1
        and second.strip()[0].isdigit()
    )


def is_measured(cell: Cell) -> bool:
    """A number, a moment, or a number with its unit."""
    if kind_of(cell) != "text":
        return kind_of(cell) is not None
    found = re.fullmatch(r"([+-]?[\d.,]+) ?([^\d,;]{1,12})", str(cell).strip())
    return bool(found and is_numeral(found[1]) and is_unit(found[2]))


def _column_kinds(rows: list[Line]) -> list[Kind | None]:
    """What most of the later rows hold in each column, since titles come first."""
    data = [cells for _, cells in rows if any(map(is_measured, cells))]
    if not data:
        raise InputError("holds no table of numbers.")
    later = data[len(data) // 2 :] if len(data) > 40 else data
    widths = Counter(width_of(cells) for cells in later)
    usual = max(widths, key=lambda width: (widths[width], width == width_of(later[-1])))
    return [_usual_kind(later, index) for index in range(usual)]


def _usual_kind(rows: list[list[Cell]], index: int) -> Kind | None:
    cells = [row[index] for row in rows if index < len(row) and kind_of(row[index])]
    # Later rows win a tie, so that a title cannot outvote a table of one row.
    votes = Counter(
        "number" if is_measured(c) and kind_of(c) == "text" else kind_of(c) for c in reversed(cells)
    )
    return votes.most_common(1)[0][0] if votes else None


def _first_data_row(rows: list[Line], kinds: list[Kind | None], after_header: bool) -> int:
    typed = [index for index, kind in enumerate(kinds) if kind in ("number", "moment")]

    def measured(cells: list[Cell]) -> list[bool]:
        return [index < len(cells) and is_measured(cells[index]) for index in typed]

    if after_header:
        start = 1 + (
            len(rows) > 2 and not any(measured(rows[1][1])) and _is_units_row(rows[1][1], kinds)
        )
    else:
        best = max(sum(measured(cells)) for _, cells in rows)
        start = next(i for i, (_, cells) in enumerate(rows) if sum(measured(cells)) == best)
        # Rows just above that hold some numbers are faulty data, not titles: they must be read.
        while start and any(measured(rows[start - 1][1])):
            start -= 1
    if not typed or start >= len(rows):
        raise InputError("holds no table of numbers.")
    return start


def _is_units_row(cells: list[Cell], kinds: list[Kind | None]) -> bool:
    texts = [_text(cell) for cell, kind in zip(cells, kinds, strict=False) if kind == "number"]
    known = [is_unit(text) or text[:1] in ("(", "[", "-", "") for text in texts]
    return 2 * sum(known) >= max(1, len(known)) and any(texts)


def _header(
    above: list[Line], head: list[Line], first_line: int, kinds: list[Kind | None]
) -> tuple[list[Cell], list[Cell]]:
    """The row of names and the row of units; either may be absent."""
    needed = max(index for index, kind in enumerate(kinds) if kind in ("number", "moment")) + 1
    candidates = [cells for _, cells in above[-2:]]
    if not candidates or width_of(candidates[-1]) < needed:
        # NumPy and many loggers write the header as a comment.
        comments = [cells for n, cells in head if n < first_line and is_comment(cells)][-2:]
        # A lone "#" may also be the name of a column of row numbers.
        uncommented = [
            c if c[0] == "#" and width_of(c) == len(kinds) else _uncommented(c) for c in comments
        ]
        candidates = [cells for cells in uncommented if width_of(cells) == len(kinds)] or candidates
    if (
        len(candidates) == 2
        and width_of(candidates[0]) >= needed
        and _is_units_row(candidates[1], kinds)
    ):
        return candidates[0], candidates[1]
    return (candidates[-1] if candidates and width_of(candidates[-1]) >= needed else []), []


def _uncommented(cells: list[Cell]) -> list[Cell]:
    first = str(cells[0]).strip().lstrip("".join(COMMENT_MARKS)).strip()
    return [first, *cells[1:]] if first else cells[1:]
