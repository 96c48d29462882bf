"""Kill a run at random moments and resume it. The long form, outside CI:  python tests/support/kills.py 50"""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import drivelife as dl

DUTY = (
    'duty=[{duration="150 min"}, {duration="1 min", off=true}, {duration="2 h",'
    ' set={feed.rate="18 kg/min"}}]'
)
COMMAND = [
    sys.executable,
    "-m",
    "drivelife",
    "run",
    "crusher",
    "--set",
    DUTY,
    "--no-report",
    "-o",
    "run.h5",
]
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def finish(folder, *options):
    subprocess.run([*COMMAND, *options], cwd=folder, check=True, **QUIET)
    return dl.open_run(Path(folder, "run.h5"))


def same_bits(first, second):
    arrays = first._datasets.keys() == second._datasets.keys() and all(
        np.array_equal(dataset.values, second._datasets[key].values)
        for key, dataset in first._datasets.items()
    )
    return arrays and first.summary() == second.summary()


if __name__ == "__main__":
    chance, kept, same = random.Random((sys.argv[2:] and sys.argv[2]) or 0), 0, 0
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        unbroken, takes = finish(folder), time.perf_counter() - started
    for _ in range(int(sys.argv[1])):
        with tempfile.TemporaryDirectory() as folder:
            with subprocess.Popen(COMMAND, cwd=folder, **QUIET) as child:
                time.sleep(chance.uniform(0.2, 1.0) * takes)
                child.kill()
            kept += any(Path(folder).glob(".*.checkpoint"))
            same += same_bits(finish(folder, "--resume"), unbroken)
    print(f"{same} of {sys.argv[1]} resumed to the same bits; {kept} had a checkpoint")
    sys.exit(same != int(sys.argv[1]))
