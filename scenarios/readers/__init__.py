"""The one way in for every table: records, schedules, test results and logs."""

import os
from pathlib import Path

from ...machines.errors import InputError
from .arrays import open_hdf5, open_npy, open_rpc, open_tdms
from .delimited import TextTable
from .table import ReadOptions, Table
from .workbook import open_workbook

# Files are told by how they begin, since their names often lie.
_SIGNATURES = {
    b"\x93NUMPY": open_npy,
    b"\x89HDF\r\n": open_hdf5,
    b"TDSm": open_tdms,
    b"PK\x03\x04": open_workbook,
    b"FORMAT\0\0": open_rpc,
    b"FORMAT" + b" " * 26 + b"BINARY": open_rpc,
}


def open_table(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Table:
    """Use it in a `with` block, which closes the file and puts its name on any complaint."""
    path, options = Path(path), options or ReadOptions()
    try:
        if path.exists() and not path.is_file():
            raise InputError("is not a file.")
        with path.open("rb") as file:
            head = file.read(64)
        if head.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("is an old or protected Excel file; save it as .xlsx or CSV.")
        opener = next((f for start, f in _SIGNATURES.items() if head.startswith(start)), TextTable)
        return opener(path, options)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:  # each library has errors of its own for a damaged file
        raise InputError(
            f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}."
        ) from None
