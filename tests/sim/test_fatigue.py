import math

import numpy as np
import pytest
from outside import reference
from pytest import approx
from rigs import cli, cli_json, inertia, simulate, torque

import drivelife as dl

CURVE = {"amplitude": "100 MPa", "cycles": 1e6, "slope": 5}


def fifth_powers(file, unit, **options):
    """With a range of 1 at one cycle, the damage is the sum of count x range^5."""
    return dl.fatigue(
        reference(file), range=f"1 {unit}", cycles=1, slope=5, below_knee="elementary", **options
    )


def test_the_long_series():
    result = fifth_powers("records/rfcnt_long_series.csv", "")
    assert (result["cycles"], result["damage"]) == (2358 + 11 / 2, approx(2.439897426e18, rel=1e-9))
    closed = fifth_powers("records/rfcnt_long_series.csv", "", residue="ignore")
    assert (closed["cycles"], closed["damage"]) == (2358, approx(3.790e16, rel=2e-4))


def test_the_rpc_example():
    result = fifth_powers("records/SignalExample.rsp", "N", column=1, residue="repeat")
    assert [result[key] for key in ("max", "min", "mean")] == approx(
        [232.28, -197.97, 12.3987], rel=1e-4
    )
    assert (result["damage"], result["duration_s"]) == approx((1.20005e14, 2047 * 0.004), rel=1e-4)


def test_the_bridge_and_the_turbine():
    bridge = fifth_powers("records/bridge_force.csv", "kN", column="FRC-01")
    assert (bridge["damage"], bridge["samples"]) == (approx(356676.6618, rel=1e-9), 20_000)
    turbine = fifth_powers("records/AOC_WSt.out", "kN m", column="LSShftTq")
    assert (turbine["damage"], turbine["samples"]) == (approx(650601.8593, rel=1e-9), 601)


def test_damage_life_and_equivalent_load_of_a_sine():
    signal = 200 * np.cos(np.linspace(0, 20 * np.pi, 1001))
    result = dl.fatigue(signal, unit="MPa", rate="100 Hz", reference_cycles=320, **CURVE)
    assert (result["cycles"], result["damage"]) == (10, approx(3.2e-4))
    assert result["life_h"] == approx(10 / 3.2e-4 / 3600)
    assert result["equivalent_load"]["amplitude"] == approx(100)


@pytest.mark.parametrize(
    ("peak", "options"),
    [
        (0.2, {"unit": "GPa"}),
        (1000, {"unit": "µε", "modulus": "200 GPa"}),
        (1, {"unit": "mm/m", "modulus": "200 GPa"}),
        (20, {"unit": "kN", "area": "100 mm^2"}),
        (200 * math.pi * 1e-1, {"unit": "kN", "diameter": "20 mm"}),
        (50 * math.pi, {"unit": "Nm", "diameter": "20 mm", "loading": "bending"}),
        (100 * math.pi, {"unit": "Nm", "diameter": "20 mm", "loading": "torsion"}),
        (8e4, {"unit": "N", "scale": "2.5 MPa/kN"}),
        (400, {"unit": "counts", "scale": "0.5 MPa"}),
        (100, {"unit": "MPa", "notch_factor": 2}),
    ],
)
def test_any_signal_becomes_stress(peak, options):
    assert dl.fatigue([-peak, peak, -peak], **options, **CURVE)["damage"] == approx(3.2e-5)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "no unit"),
        ({"unit": "kN"}, "--area"),
        ({"unit": "Nm"}, "--loading"),
        ({"unit": "V"}, "--scale"),
    ],
)
def test_a_signal_that_is_not_yet_stress_says_what_it_needs(options, words):
    with pytest.raises(dl.InputError, match=words):
        dl.fatigue([0, 1], **options, **CURVE)


def test_a_material_of_ones_own_gives_shigleys_example(tmp_path):
    (tmp_path / "mine.toml").write_text(
        'materials.mine = { yield_strength = "580 MPa", ultimate = "690 MPa" }'
    )
    result = dl.fatigue(
        [104.9 - 234.4, 104.9 + 234.4, 104.9 - 234.4],
        unit="MPa",
        material="mine",
        materials=tmp_path / "mine.toml",
        diameter="50 mm",
        reliability="99 %",
    )
    assert result["life_repeats"] == approx(85_900, rel=5e-3)


def test_files_join_as_one_history_and_the_worst_cycle_is_timed(tmp_path):
    signal = np.random.default_rng(0).normal(0, 30, 400_000)
    signal[[100_000, 300_001, 350_000]] = -500, 400, -600
    np.save(tmp_path / "a.npy", signal[:270_000])
    np.save(tmp_path / "b.npy", signal[270_000:])
    joined = dl.fatigue([tmp_path / "a.npy", tmp_path / "b.npy"], unit="MPa", rate="1 kHz", **CURVE)
    cycles = dl.rainflow(signal)
    assert joined["damage"] == approx(dl.SNCurve(100, 1e6, 5).damage(cycles))
    worst = joined["worst_cycles"][0]
    assert (worst["range"], worst["start_s"], worst["end_s"]) == approx((1000, 300.001, 350))
    ranges, _, counts = np.array(joined["matrix"]["range_mean_count"]).T
    width = joined["matrix"]["bin_width"]
    expected = np.bincount((cycles.range // width).astype(int), cycles.count)
    assert np.array_equal(np.bincount((ranges // width).astype(int), counts), expected)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Amplitude (MPa),Cycles\n200,1\n50,1000\n", {}),
        ("Count,Stress range (MPa),Mean\n1,400,0\n1000,100,0\n", {}),
        ("n,Max (MPa),Min (MPa)\n1,200,-200\n1000,60,-40\n", {}),
        ("Stress (MPa),Cycles\n200,1\n50,1000\n", {"blocks": "amplitude"}),
    ],
)
def test_a_block_spectrum(tmp_path, text, options):
    (tmp_path / "a.csv").write_text(text)
    result = dl.fatigue(tmp_path / "a.csv", duration="1 h", **options, **CURVE)
    assert (result["damage"], result["life_h"]) == approx((3.3953e-5, 1 / 3.3953e-5), rel=1e-5)


def test_the_command_exports_cycles_that_read_back(tmp_path):
    (tmp_path / "a.csv").write_text("t (s),s (MPa)\n0,0\n1,250\n2,100\n3,150\n4,-250\n5,0\n")
    curve = ["--amplitude", "100 MPa", "--cycles", "1e6", "--slope", "5"]
    first = cli_json(
        "fatigue", "a.csv", *curve, "--export", "c.csv", "--plot", "p.png", cwd=tmp_path
    )
    assert (
        (tmp_path / "c.csv")
        .read_text()
        .startswith("range (MPa),mean (MPa),count,damage,start_s,end_s\n50,125,1,")
    )
    assert dl.fatigue(tmp_path / "c.csv", **CURVE)["damage"] == approx(first["damage"])
    refused = cli("fatigue", "a.csv", *curve, "--mean-stress", "goodman", cwd=tmp_path)
    assert (refused.returncode, refused.stderr.startswith("error: --ultimate: missing")) == (
        2,
        True,
    )


def test_a_record_drives_a_load(tmp_path):
    (tmp_path / "a.csv").write_text("t (ms),T (kNm)\n0,0\n500,2\n1000,0\n1500,0\n")
    load = {"type": "record", "file": str(tmp_path / "a.csv"), "scale": -0.5, "repeat": True}
    run = simulate({"wheel": inertia(100), "load": torque("wheel", load)}, "6 s")
    assert run.trajectory("wheel", "speed").min[-1] == approx(-3 * 500 / 100)
