import numpy as np
import pytest
from outside import reference
from pytest import approx
from rigs import cli_json

import drivelife as dl
from drivelife.machines.life import sn_fit
from drivelife.machines.materials import SpecimenCurve
from drivelife.scenarios.schema import read_table

SHOVEL = "Amplitude (MPa),Cycles\n400,435609\n500,85546\n600,23025\n700,7075\n800,4075\n"


def test_the_shovels_steel_both_ways(tmp_path):
    (tmp_path / "a.csv").write_text(SHOVEL)
    usual = cli_json("fit-sn", "a.csv", "--at", "423 MPa", "--plot", "a.png", cwd=tmp_path)
    assert [usual[k] for k in ("coefficient_mpa", "exponent", "cycles_at")] == approx(
        [2591.9, -0.14472, 275_480], rel=5e-5
    )
    paper = dl.fit_sn(tmp_path / "a.csv", regress="stress")
    assert (paper["coefficient_mpa"], paper["exponent"]) == approx((2570.8, -0.14393), rel=5e-5)
    curve = read_table(SpecimenCurve, usual["fatigue"])
    assert curve.cycles * (curve.amplitude / 423e6) ** curve.slope == approx(275_480, rel=1e-4)


def test_ranges_are_halved(tmp_path):
    (tmp_path / "a.csv").write_text(SHOVEL.replace("Amplitude", "Stress range"))
    assert dl.fit_sn(tmp_path / "a.csv")["coefficient_mpa"] == approx(2591.9 / 2, rel=1e-4)


def test_the_knee_equals_pylifes():
    result = dl.fit_sn(reference("life/pylife_test_woehler.csv"))
    assert (result["specimens"], result["runouts"]) == (40, 18)
    assert (result["knee"]["amplitude_mpa"], result["knee"]["cycles"], result["slope"]) == approx(
        (333.6, 4.55e5, 6.66), rel=1e-3
    )


def test_run_outs_marked_in_words():
    result = dl.fit_sn(reference("life/pylife_fatigue-data-fractures.csv"))
    assert (result["specimens"], result["runouts"]) == (30, 8)
    assert 284 < result["knee"]["amplitude_mpa"] < 320


def test_likelihood_undoes_the_bias_of_run_outs():
    stress = np.repeat([200.0, 250, 300, 400], 500)
    lives = 1e6 * (stress / 220) ** -6 * 10 ** np.random.default_rng(0).normal(0, 0.3, len(stress))
    ran_out = lives > 1e6
    line = sn_fit.fit_censored(stress, np.minimum(lives, 1e6), ran_out)
    assert (line.slope, line.deviation, line.stress_at(1e6)) == approx((6, 0.3, 220), rel=0.04)
    assert sn_fit.regress(stress[~ran_out], lives[~ran_out]).slope < 5.4


def test_the_band_holds_the_true_line_as_often_as_it_says():
    random, stress, held = np.random.default_rng(1), np.repeat([200.0, 300, 400], 4), 0
    levels = np.geomspace(1, 1e5, 50)
    for _ in range(400):
        line = sn_fit.regress(stress, 10 ** (20 - 6 * np.log10(stress) + random.normal(0, 0.2, 12)))
        held += np.all(
            abs(line.log_cycles(levels) - 20 + 6 * np.log10(levels)) < line.band(levels, 0.9)
        )
    assert held / 400 == approx(0.9, abs=0.04)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("400,1e5\n400,2e5", "two stress levels"),
        ("400,1e4\n500,1e5", "does not fall"),
        ("400,1e5\n500,0", "line 3"),
    ],
)
def test_tests_that_fix_no_curve_are_refused(tmp_path, rows, words):
    (tmp_path / "a.csv").write_text(f"Amplitude (MPa),Cycles\n{rows}")
    with pytest.raises(dl.InputError, match=words):
        dl.fit_sn(tmp_path / "a.csv")
