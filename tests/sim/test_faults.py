"""Interruptions, full disks, races, runaways and oversized input."""

import signal
import subprocess
import sys
import time

import kills
import mutations
import pytest
from rigs import cli, inertia, simulate, torque, write

import drivelife as dl

resource = pytest.importorskip("resource", reason="uses POSIX signals and limits")


def start_and_wait_for_a_checkpoint(folder, *options):
    child = subprocess.Popen(
        [*kills.COMMAND, *options], cwd=folder, stderr=subprocess.PIPE, text=True
    )
    while child.poll() is None and not any(folder.glob(".*.checkpoint")):
        time.sleep(0.01)
    return child


def test_a_killed_run_keeps_the_old_result_and_resumes_to_the_same_bits(tmp_path):
    unbroken = kills.finish(tmp_path, "--resume")  # with nothing to resume, it starts afresh
    before = (tmp_path / "run.h5").read_bytes()
    with start_and_wait_for_a_checkpoint(tmp_path, "--force") as child:
        child.kill()
    assert (tmp_path / "run.h5").read_bytes() == before
    other = cli("run", "crusher", "-o", "run.h5", "--resume", "--force", cwd=tmp_path)
    assert (other.returncode, "checkpoint of another scenario" in other.stderr) == (2, True)
    assert kills.same_bits(kills.finish(tmp_path, "--resume", "--force"), unbroken)
    assert [path.name for path in tmp_path.iterdir()] == ["run.h5"]


def test_ctrl_c_stops_a_run_in_words(tmp_path):
    with start_and_wait_for_a_checkpoint(tmp_path, "--set", 'duty=[{duration="99 h"}]') as child:
        child.send_signal(signal.SIGINT)
        said = child.communicate(timeout=60)[1]
    assert (child.returncode, "--resume" in said, "Traceback" in said) == (1, True, False)
    assert not (tmp_path / "run.h5").exists()


def limited(kind, amount, *arguments, cwd):
    def limit():
        resource.setrlimit(kind, (amount, amount))
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    command = [sys.executable, "-m", "drivelife", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, preexec_fn=limit)


def test_a_full_disk_leaves_the_earlier_result(tmp_path):
    dl.simulate("crusher-test", output=tmp_path / "a.h5")
    before = (tmp_path / "a.h5").read_bytes()
    done = limited(
        resource.RLIMIT_FSIZE, 20_000, "run", "crusher-test", "-o", "a.h5", "--force", cwd=tmp_path
    )
    assert (done.returncode, "a.h5" in done.stderr, "Traceback" in done.stderr) == (1, True, False)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("a.h5", before)]


def test_two_runs_aimed_at_one_file_both_survive(tmp_path):
    command = [
        sys.executable,
        "-m",
        "drivelife",
        "run",
        "crusher",
        "--set",
        "run.duration=20 min",
        "--no-report",
        "-o",
        "a.h5",
    ]
    children = [
        subprocess.Popen([*command, "--set", f"run.seed={seed}"], cwd=tmp_path, **kills.QUIET)
        for seed in (1, 2)
    ]
    assert sorted(child.wait() for child in children) == [0, 2]
    seeds = [dl.open_run(path).seed for path in tmp_path.glob("a*.h5")]
    assert len(seeds) == len(set(seeds)) >= 1


def test_a_runaway_stops_with_the_time_the_part_and_the_cause():
    with pytest.raises(
        dl.SimulationError, match=r"diverged by \S+ s: the speed of 'wheel' .* wrong unit"
    ):
        simulate({"wheel": inertia(1e-20), "push": torque("wheel", 1e20)})


OVERSIZED = {
    "larger than the limit": lambda: "#" * 5_000_000,
    "nested deeper": lambda: "format = 1\na = " + "[" * 100_000,
    "deeper than the limit": lambda: "format = 1\n" + "a." * 200_000 + "a = 1",
    "over the limit of 1,000": lambda: (
        "format = 1\n" + "".join(f"parts.p{i}.type = 'inertia'\n" for i in range(5000))
    ),
    "at most 80": lambda: 'format = 1\nextends = "fan"\nrun.duration = "1 ' + "s*" * 100_000 + 's"',
    "over the limit of 1e+12": lambda: (
        'format = 1\nextends = "fan"\nrun = { duration = "9 years", step = "1 us" }'
    ),
    "cannot read the unit": lambda: 'format = 1\nextends = "fan"\nrun.duration = "1 s**9**9**9**9"',
    "expected a time": lambda: (
        'format = 1\nextends = "fan"\nrun.duration = "__import__(\'os\').getpid()"'
    ),
}


@pytest.mark.parametrize("words", OVERSIZED)
def test_past_a_limit_it_refuses_under_a_cap_on_memory_and_time(tmp_path, words):
    (tmp_path / "a.toml").write_text(OVERSIZED[words]())
    done = limited(resource.RLIMIT_DATA, 1_500_000_000, "run", "a.toml", cwd=tmp_path)
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr[:500]


def test_too_many_sweep_points_are_refused(tmp_path):
    scenario = write(tmp_path / "a.toml", {"wheel": inertia(1)})
    done = limited(
        resource.RLIMIT_DATA,
        1_500_000_000,
        "sweep",
        scenario,
        "--vary",
        "run.seed=1:9:999999999999",
        cwd=tmp_path,
    )
    assert (done.returncode, "over the limit of 10,000" in done.stderr) == (2, True)


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_damaged_input_gives_a_result_or_a_refusal(tmp_path, first):
    outcomes = {mutations.attempt(seed, tmp_path) for seed in range(first, first + 100)}
    assert {"result", "refused"} <= outcomes
