"""Excel workbooks, through openpyxl."""

import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from ...machines.errors import InputError, choices_hint, import_extra, require_choice
from .grid import SAMPLE_ROWS, GridTable, Line, kind_of
from .table import Cell, ReadOptions, Table

MAX_UNPACKED = 200_000_000  # bytes of text and styles, which are read whole; sheets stream


class SheetTable(GridTable):
    place = "row"
    ragged = True

    def __init__(self, path: Path, options: ReadOptions) -> None:
        super().__init__(path, options)
        openpyxl = import_extra("openpyxl", "readers", "reading a workbook")
        with zipfile.ZipFile(path) as archive:
            whole = sum(
                item.file_size for item in archive.infolist() if "worksheets/" not in item.filename
            )
        if whole > MAX_UNPACKED:
            raise InputError(
                f"unpacks to over {MAX_UNPACKED / 1e6:g} MB beside its sheets; save the sheet as CSV."
            )
        file = self.resources.enter_context(path.open("rb"))
        with warnings.catch_warnings(
            action="ignore"
        ):  # about styles and features that we do not read
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        if options.sheet is None:
            filled = [name for name, sheet in sheets.items() if _has_numbers(sheet)] or list(
                sheets
            )[:1]
            if len(filled) > 1:
                raise InputError(
                    f"has several sheets; pick one with --sheet. {choices_hint('', filled)}"
                )
        else:
            require_choice(options.sheet, sheets, "sheet")
        self._sheet = sheets[options.sheet or filled[0]]
        self.lay_out(list(islice(self.lines(), SAMPLE_ROWS)), doubt_points=False)

    def lines(self) -> Iterator[Line]:
        return _lines(self._sheet)


def open_workbook(path: Path, options: ReadOptions) -> Table:
    return SheetTable(path, options)


def _lines(sheet: Any) -> Iterator[Line]:
    sheet.reset_dimensions()  # some programs write a wrong size, which would drop rows
    for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        yield number, [_cell(value) for value in values]


def _has_numbers(sheet: Any) -> bool:
    cells = (cell for _, row in islice(_lines(sheet), SAMPLE_ROWS) for cell in row)
    return any(kind_of(cell) == "number" for cell in cells)


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime):
        return value
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, date | time):
        return value.isoformat()
    return "" if value is None else str(value)
