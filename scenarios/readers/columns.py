"""A small table's columns as quantities."""

from ...machines.errors import InputError
from ...machines.quantities import Measure
from ..units import measures, to_si
from .table import Column, Table


def read_column(
    table: Table,
    column: Column | None,
    measure: Measure,
    required: bool = True,
    signed: bool = False,
) -> list[float | None]:
    """In SI, by the header's unit or each cell's own."""
    if column is None:
        return [None] * len(table.rows())
    found: list[float | None] = []
    unit = column.unit or (column.name if column.name and measures(column.name, measure) else "")
    for line, values in table.rows():
        cell = values[table.columns.index(column)]
        try:
            if cell is None and required:
                raise InputError("is empty.")
            written = (
                f"{cell:.17g} {unit if measure.si else ''}" if isinstance(cell, float) else cell
            )
            found.append(None if written is None else to_si(written, measure))
            if (found[-1] or 0.0) < 0.0 and not signed:
                raise InputError("cannot be negative.")
        except InputError as error:
            raise InputError(f"{table.place} {line}, '{column.label}': {error}") from None
    return found


def needed_column(table: Table, *names: str) -> Column:
    if column := table.find(*names):
        return column
    raise InputError(f"needs a column called {names[0]}. {table.hint(names[0])}")
