"""Other people's reference files. They are not part of the project; tests skip without them."""

import os
from pathlib import Path

import pytest

FOLDER = Path(
    os.environ.get("DRIVELIFE_REFERENCE_DATA", Path(__file__).parents[3] / "shared" / "data")
)


def reference(name):
    if not (FOLDER / name).is_file():
        pytest.skip(f"needs the outside file {name}; point DRIVELIFE_REFERENCE_DATA at its folder")
    return FOLDER / name
