"""Binary files of channels: npy, HDF5, RPC III and TDMS."""

import io
from collections.abc import Iterator, Sequence
from contextlib import redirect_stderr
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...kernels.jit import Floats
from ...machines.errors import InputError, import_extra
from .table import Column, ReadOptions, Row, Table, make_column

CHUNK_ROWS = 1 << 18
MAX_COLUMNS = 1000


@dataclass(frozen=True)
class Channel:
    """`data` is anything that can be sliced by row; `part` picks a column or a field of it."""

    name: str
    data: Any
    unit: str = ""
    part: int | str | None = None
    sample_time: float | None = None

    def read(self, start: int, stop: int) -> Floats:
        rows = np.asarray(self.data[start:stop])
        if self.part is not None:
            rows = rows[self.part] if isinstance(self.part, str) else rows[:, self.part]
        if rows.dtype.kind == "M":
            rows = (rows - np.datetime64(0, "us")) / np.timedelta64(1, "s")
        return rows.astype(np.float64)


class ArrayTable(Table):
    place = "sample"

    def fill(self, channels: list[Channel]) -> "ArrayTable":
        if not channels:
            raise InputError("holds no column of numbers.")
        self._channels = channels
        for index, channel in enumerate(channels):
            kind = (
                channel.data.dtype[channel.part]
                if isinstance(channel.part, str)
                else channel.data.dtype
            )
            self.columns.append(
                make_column(
                    index, channel.name, channel.unit, "moment" if kind.kind == "M" else "number"
                )
            )
        return self

    def find(self, *names: str) -> Column | None:
        """A channel inside a group also answers to its last name alone, if no other has it."""
        for name in names:
            ends = [c for c in self.columns if c.name.casefold().endswith(f"/{name.casefold()}")]
            if found := super().find(name) or (ends[0] if len(ends) == 1 else None):
                return found
        return None

    def sample_time(self, column: Column) -> float | None:
        return self._channels[column.index].sample_time

    def chunks(self, columns: Sequence[Column]) -> Iterator[Floats]:
        channels = [self._channels[column.index] for column in columns]
        lengths = {len(channel.data) for channel in channels}
        if len(lengths) > 1:
            raise InputError(f"{' and '.join(repr(c.label) for c in columns)} differ in length.")
        for start in range(0, lengths.pop(), CHUNK_ROWS):
            try:
                values = np.array([channel.read(start, start + CHUNK_ROWS) for channel in channels])
            except (OSError, ValueError) as error:
                raise InputError(f"is damaged after sample {start}: {error}.") from None
            whole = np.isfinite(values).all(axis=0)
            for row in np.flatnonzero(~whole).tolist():
                bad = int(np.argmin(np.isfinite(values[:, row])))
                self.gap(start + row + 1, columns[bad], str(values[bad, row]).replace("nan", "NaN"))
            yield values if whole.all() else values[:, whole]

    def read_rows(self) -> Iterator[Row]:
        return enumerate(
            (row for chunk in self.chunks(self.columns) for row in chunk.T.tolist()), start=1
        )


def _channels(
    name: str, data: Any, unit: str = "", sample_time: float | None = None
) -> list[Channel]:
    prefix = f"{name}/" if name else ""
    if data.dtype.names and len(data.shape) == 1:
        fields = [f for f in data.dtype.names if data.dtype[f].kind in "iufM"]
        return [Channel(prefix + field, data, "", field, sample_time) for field in fields]
    if data.dtype.kind not in "iufM" or len(data.shape or ()) not in (1, 2):
        return []
    if len(data.shape) == 1:
        return [Channel(name, data, unit, None, sample_time)]
    if data.shape[1] > MAX_COLUMNS:
        if isinstance(data, np.ndarray) and data.shape[0] <= MAX_COLUMNS:
            return _channels(name, data.T, unit, sample_time)
        return []
    return [
        Channel(name and f"{prefix}{i + 1}", data, unit, i, sample_time)
        for i in range(data.shape[1])
    ]


def open_npy(path: Path, options: ReadOptions) -> Table:
    return ArrayTable(path, options).fill(
        _channels("", np.load(path, mmap_mode="r", allow_pickle=False))
    )


def open_hdf5(path: Path, options: ReadOptions) -> Table:
    import h5py

    table, channels = ArrayTable(path, options), []

    def visit(name: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset):
            unit = item.attrs.get("units", item.attrs.get("unit", ""))
            channels.extend(
                _channels(
                    name,
                    item,
                    unit.decode(errors="replace") if isinstance(unit, bytes) else str(unit),
                )
            )

    table.resources.enter_context(h5py.File(path, "r")).visititems(visit)
    return table.fill(channels)


def open_rpc(path: Path, options: ReadOptions) -> Table:
    rpc3 = import_extra("rpc3", "readers", "reading RPC III")
    with redirect_stderr(io.StringIO()):  # it draws a progress bar of its own
        found, _ = rpc3.read(str(path))
    return ArrayTable(path, options).fill(
        [Channel(c.name, c.data, c.unit, None, c.dt) for c in found]
    )


def open_tdms(path: Path, options: ReadOptions) -> Table:
    nptdms, table = import_extra("nptdms", "readers", "reading TDMS"), ArrayTable(path, options)
    file = table.resources.enter_context(nptdms.TdmsFile.open(path))
    if file.file_status.incomplete_final_segment:
        table.notes.append("ends in the middle of a segment; what was written of it was read.")
    channels = [
        Channel(
            f"{group.name}/{c.name}",
            c,
            c.properties.get("unit_string", ""),
            None,
            c.properties.get("wf_increment"),
        )
        for group in file.groups()
        for c in group.channels()
        if c.dtype.kind in "iufM"
    ]
    return table.fill(channels)
