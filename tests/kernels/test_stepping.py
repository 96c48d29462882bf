import math

import numpy as np
import pytest
from pytest import approx
from rigs import STEEL, gear, inertia, life_of, ringing_bar, simulate, spring, table, torque
from scipy.linalg import expm

import drivelife as dl
from drivelife.kernels import stepping, tallying

RPM = math.pi / 30


def speed(run, part):
    return run.summary()["parts"][part]["final_speed_rpm"] * RPM


def peak(run, part):
    return run.summary()["parts"][part]["peak_torque_nm"]


def two_masses():
    return {
        "a": inertia(1),
        "b": inertia(3),
        "shaft": spring("a", "b", 1e5),
        "drive": torque("a", 40),
    }


def test_a_step_on_an_undamped_two_mass_train_doubles_the_static_torque():
    run = simulate(two_masses(), "2 s")
    assert peak(run, "shaft") == approx(2 * 30, rel=1e-5)
    frequency = math.sqrt(1e5 * 4 / 3)
    assert speed(run, "b") == approx(10 * (2 - math.sin(2 * frequency) / frequency), rel=1e-5)
    assert run.summary()["energy_balance_error"] < 1e-9


@pytest.mark.parametrize("ratio", [5, -5, 0.2, 1000])
def test_inertia_reflects_by_the_square_of_the_ratio(ratio):
    parts = {
        "a": inertia(1),
        "b": inertia(50),
        "gear": gear("a", "b", ratio),
        "drive": torque("a", 6),
    }
    run, acceleration = simulate(parts), 6 / (1 + 50 / ratio**2)
    assert speed(run, "a") == approx(acceleration, rel=1e-6)
    assert speed(run, "b") == approx(acceleration / ratio, rel=1e-6)
    assert peak(run, "gear") == approx(abs(50 * acceleration / ratio), rel=1e-6)


def test_a_massless_gear_pair_between_springs_puts_them_in_series():
    parts = {
        "wheel": inertia(2),
        "pinion": inertia(0),
        "bull": inertia(0),
        "first": spring("wheel", "pinion", 300),
        "gear": gear("pinion", "bull", 2),
        "second": spring("bull", "ground", 2400),
        "drive": torque("wheel", 1),
    }
    frequency = math.sqrt(1 / (1 / 300 + 4 / 2400) / 2)
    assert speed(simulate(parts), "wheel") == approx(
        math.sin(frequency) / (2 * frequency), rel=1e-5
    )


@pytest.mark.parametrize("seed", range(8))
def test_any_graph_of_springs_matches_the_matrix_exponential(seed):
    """Branches and loops, in any order."""
    random = np.random.default_rng(seed)
    count = int(random.integers(3, 9))
    masses = random.uniform(0.1, 2, count)
    pairs = [(int(random.integers(0, i)), i) for i in range(1, count)]
    pairs += [tuple(random.choice(count, 2, replace=False)) for _ in range(seed)]
    parts = {f"m{i}": inertia(mass) for i, mass in enumerate(masses)} | {"drive": torque("m0", 10)}
    system = np.zeros((2 * count + 1, 2 * count + 1))
    system[:count, count:-1], system[count, -1] = np.eye(count), 10 / masses[0]
    for index, (a, b) in enumerate(pairs):
        stiffness, damping = random.uniform(100, 3000), random.uniform(0, 1)
        parts[f"s{index}"] = spring(f"m{a}", f"m{b}", stiffness, damping)
        arms = np.eye(count)[a] - np.eye(count)[b]
        system[count:-1, :-1] -= np.outer(arms / masses, np.r_[stiffness * arms, damping * arms])
    exact = simulate(parts, run={"step": "1 ms"})
    assert [speed(exact, f"m{i}") for i in range(count)] == approx(
        expm(system)[count:-1, -1], rel=1e-9
    )
    assert exact.summary()["energy_balance_error"] < 1e-4
    run = simulate(parts)
    assert [speed(run, f"m{i}") for i in range(count)] == approx(
        expm(system)[count:-1, -1], rel=1e-4
    )
    assert run.summary()["energy_balance_error"] < 1e-9


def test_backlash_is_crossed_in_free_flight_and_never_pulls():
    parts = {
        "wheel": inertia(1),
        "stop": spring("wheel", "ground", 1e5, 100, backlash="0.2 rad"),
        "drive": torque("wheel", 5),
    }
    contact = simulate(parts).trajectory("stop", "torque")
    assert contact.time[np.argmax(contact.max > 0)] == approx(math.sqrt(2 * 0.1 / 5), abs=5e-4)
    assert contact.min.min() == 0.0


def test_an_undamped_rattle_keeps_its_energy():
    parts = {
        "wheel": inertia(1, initial_speed="10 rad/s"),
        "stop": spring("wheel", "ground", 1e6, backlash="0.1 rad"),
    }
    run = simulate(parts, "200 s")
    assert peak(run, "stop") == approx(1e4, rel=2e-3)
    assert run.summary()["energy_balance_error"] < 1e-3


def test_long_steps_between_events_lose_no_peak():
    """A step in torque after a quiet hour rings as it would at the start."""
    parts = two_masses() | {
        "shaft": spring("a", "b", 1e5, 2 * 0.05 * math.sqrt(1e5 * 0.75)),
        "drive": torque("a", table("N m", (0, 0), (3600, 40), (3601, 0), steps=True)),
    }
    run, at_once = simulate(parts, "2 h"), simulate(parts | {"drive": torque("a", 40)})
    assert peak(run, "shaft") == approx(peak(at_once, "shaft"), rel=5e-3)
    assert speed(run, "b") == approx(10, rel=1e-4)
    assert run.summary()["steps"]["count"] < 300_000


def test_a_forced_step_that_is_unstable_is_refused():
    with pytest.raises(
        dl.InputError, match=r"run.step: .* unstable .* 58.12 Hz .* at most 0.00542 s"
    ):
        simulate(two_masses(), run={"step": "10 ms"})
    assert simulate(two_masses(), run={"step": "1 ms"}).summary()["steps"]["count"] == 1000


def test_a_long_decay_outgrows_the_first_rainflow_stack():
    frequency = math.sqrt(205e9 / 2.6 * math.pi / 32 * 0.02**4 / 0.01006) / (2 * math.pi)
    run = simulate(ringing_bar(), "5 s", materials=STEEL)
    assert life_of(run, "shaft")["cycles"] == approx(5 * frequency, abs=1)


@pytest.mark.parametrize("kernel", [stepping.advance, tallying.tally])
def test_the_kernels_are_cached_and_release_the_gil(kernel):
    assert kernel.targetoptions["nogil"]
    assert kernel.stats.cache_path


def test_the_exact_stepper_follows_tables_waves_and_the_ground_as_the_general_one_does():
    parts = two_masses() | {
        "anchor": spring("b", "ground", 500, 2),
        "drive": torque("a", table("N m", (0, 0), (0.2, 40), (0.5, -10), period="0.6 s")),
        "ripple": torque("b", {"type": "wave", "amplitude": "5 N m", "frequency": "3 Hz"}),
    }
    exact, general = (simulate(parts, "2 s", run).summary() for run in ({"step": "0.1 ms"}, {}))
    assert exact["steps"]["count"] == 20_000
    assert exact["energy_ledger_kwh"] == approx(general["energy_ledger_kwh"], rel=1e-3, abs=0)
    for name, part in general["parts"].items():
        assert exact["parts"][name] == approx(part, rel=1e-3)
