"""Time and peak memory of `drivelife fatigue` on a CSV of 10 million rows, and of ten times that."""

import io
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

MILLION = 1_000_000


def write(path, millions):
    """A million rows of noise, repeated under a new leading part of the time."""
    rows = io.StringIO()
    np.savetxt(
        rows,
        np.column_stack(
            [np.arange(MILLION) / 1e3, np.random.default_rng(0).normal(0, 50, MILLION)]
        ),
        "@%07.3f,%.3f",
    )
    with path.open("w") as file:
        file.write("Time (s),Stress (MPa)\n")
        for million in range(millions):
            file.write(rows.getvalue().replace("@", str(million)))


def count(path):
    curve = ["--amplitude", "100 MPa", "--cycles", "1e6", "--slope", "5", "--json"]
    started = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "drivelife", "fatigue", path, *curve], stdout=subprocess.PIPE
    ) as child:
        result = json.load(child.stdout)
        memory = os.wait4(child.pid, 0)[2].ru_maxrss / 1e3
    return f"{result['samples']:,} rows: {time.perf_counter() - started:.1f} s, {memory:.0f} MB"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for millions in (1, 10, 100):  # the first also compiles, if need be
            write(Path(folder, "long.csv"), millions)
            print(count(Path(folder, "long.csv")), flush=True)
