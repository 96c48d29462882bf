"""Time, peak memory and file size of each built-in's day, as the command line gives them warm.

With --halve, also how far peak torque and damage move when every step is halved. With --ten,
also ten days against one. A child's peak memory starts at its parent's, so this script stays small.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MACHINES = ["crusher", "mill", "bender", "shovel", "fan"]


def run(name, folder, *options):
    output = Path(folder, "run.h5")
    command = [sys.executable, "-m", "drivelife", "run", name, "--json", "--force", "-o", output]
    started = time.perf_counter()
    with subprocess.Popen(
        [*command, *options], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as child:
        summary = json.load(child.stdout)
        usage = os.wait4(child.pid, 0)[2]
    return (
        summary,
        time.perf_counter() - started,
        usage.ru_maxrss / 1e3,
        output.stat().st_size / 1e6,
    )


def largest_change(first, second):
    changes = {key: abs(first[key] / second[key] - 1) for key in first if second[key]}
    worst = max(changes, key=changes.get)
    return f"{changes[worst]:.2%} ({worst})"


def peaks(summary):
    return {name: part["peak_torque_nm"] for name, part in summary["parts"].items()}


def damages(summary):
    return {f"{entry['part']}.{entry['where']}": entry["damage"] for entry in summary["life"]}


if __name__ == "__main__":
    names = [word for word in sys.argv[1:] if not word.startswith("--")] or MACHINES
    with tempfile.TemporaryDirectory() as folder:
        run("crusher-test", folder)  # compiles, if need be
        for name in names:
            summary, seconds, memory, size = run(name, folder)
            print(
                f"{name}: {seconds:.1f} s, {memory:.0f} MB of memory, {size:.1f} MB file,"
                f" {summary['steps']['count']:.2e} steps,"
                f" energy balance {summary['energy_balance_error']:.1e}",
                flush=True,
            )
            if "--halve" in sys.argv:
                halved = run(name, folder, "--set", "run.step_scale=0.5")[0]
                print(f"  peak torque moves {largest_change(peaks(summary), peaks(halved))}")
                print(f"  damage moves {largest_change(damages(summary), damages(halved))}")
            if "--ten" in sys.argv:
                longer = run(name, folder, "--set", f"run.duration={10 * summary['duration_s']} s")
                print(
                    f"  ten days: {longer[1] / seconds:.2f}x the time,"
                    f" {longer[2] / memory:.2f}x the memory",
                    flush=True,
                )
