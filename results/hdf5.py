"""The result file. Its layout is in docs/results.md."""

import json
import os
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import h5py
import numpy as np

from ..machines.errors import InputError
from .files import replacing
from .run import Dataset, Run

FORMAT_NAME = "drivelife run"
FORMAT_VERSION = 1

_TEXT = h5py.string_dtype()
_PARAMETER = np.dtype([("key", _TEXT), ("value", "f8"), ("unit", _TEXT), ("origin", _TEXT)])
_GROUPS = ("envelope", "windows", "life")


def save_run(run: Run, path: Path, force: bool) -> None:
    with replacing(path, force) as partial, h5py.File(partial, "w", track_order=True) as file:
        file.attrs.update(
            format=FORMAT_NAME,
            format_version=FORMAT_VERSION,
            drivelife_version=run.version,
            seed=run.seed,
        )
        rows = [tuple(row[name] for name in _PARAMETER.names or ()) for row in run.parameters]
        summary = json.dumps(run.summary(), allow_nan=False, ensure_ascii=False)
        _write(file, ("scenario",), Dataset(np.array(run.scenario, _TEXT), "TOML"))
        _write(file, ("summary",), Dataset(np.array(summary, _TEXT), "JSON"))
        _write(file, ("parameters",), Dataset(np.array(rows, _PARAMETER), "per row"))
        for names, dataset in run._datasets.items():
            _write(file, names, dataset)


def _write(group: Any, names: tuple[str, ...], dataset: Dataset) -> None:
    *folders, leaf = (_escaped(name) for name in names)
    for folder in folders:
        group = group[folder] if folder in group else group.create_group(folder, track_order=True)
    numeric = dataset.values.dtype.kind == "f" and dataset.values.size > 0
    packing = {"compression": "gzip", "compression_opts": 1, "shuffle": True, "fletcher32": True}
    stored = group.create_dataset(leaf, data=dataset.values, **(packing if numeric else {}))
    stored.attrs.update(units=dataset.units, **dataset.attributes)


def _escaped(name: str) -> str:
    """A user's name as one step of an HDF5 path, where "/" and "." have meanings."""
    name = name.replace("%", "%25").replace("/", "%2F").replace("\0", "%00")
    return "%2E" if name == "." else name


def open_run(path: str | os.PathLike[str]) -> Run:
    """Read a result file, whole, into memory."""
    if not Path(path).is_file():
        raise InputError(f"{path}: no such file.")
    try:
        with h5py.File(path, "r") as file:
            _check_format(file, path)
            datasets: dict[tuple[str, ...], Dataset] = {}
            for group in _GROUPS:
                if group in file:
                    _read(file[group], (group,), datasets)
            return Run(
                scenario=file["scenario"].asstr()[()],
                seed=int(file.attrs["seed"]),
                version=str(file.attrs["drivelife_version"]),
                parameters=[
                    {"key": k.decode(), "value": float(v), "unit": u.decode(), "origin": o.decode()}
                    for k, v, u, o in file["parameters"][()]
                ],
                _summary=json.loads(file["summary"].asstr()[()]),
                _datasets=datasets,
            )
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"{path}: is not an HDF5 file, or is truncated or damaged ({error}); run it again."
        ) from None


def _check_format(file: Any, path: str | os.PathLike[str]) -> None:
    if str(file.attrs.get("format")) != FORMAT_NAME:
        raise InputError(f"{path}: is an HDF5 file, but not a drivelife run.")
    if file.attrs["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{path}: has format {file.attrs['format_version']}, but this drivelife reads up to"
            f" {FORMAT_VERSION}; install a newer one."
        )


def _read(group: Any, names: tuple[str, ...], datasets: dict[tuple[str, ...], Dataset]) -> None:
    for name, item in group.items():
        path = (*names, unquote(name))
        if isinstance(item, h5py.Group):
            _read(item, path, datasets)
        else:
            attributes = {key: np.asarray(value).tolist() for key, value in item.attrs.items()}
            datasets[path] = Dataset(item[()], attributes.pop("units"), attributes)
