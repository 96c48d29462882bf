import math

import pytest

from drivelife import InputError
from drivelife.machines.quantities import FORCE, NUMBER, SPEED, STRESS, TIME, TORQUE, Measure
from drivelife.scenarios.units import to_si


def measure(si):
    return Measure("thing", si, si)


@pytest.mark.parametrize(
    ("text", "si", "expected"),
    [
        ("30 Nm", "N m", 30), ("30 N·m", "N m", 30), ("30 N.m", "N m", 30), ("3 kN-m", "N m", 3e3),
        ("−30 N*m", "N m", -30), ("10 lbf ft", "N m", 13.558179), ("2 kgf m", "N m", 19.6133),
        ("60 RPM", "rad/s", 2 * math.pi), ("60 r/min", "rad/s", 2 * math.pi),
        ("2 HP", "W", 1491.3997), ("0,75 kW", "W", 750), ("1,5 kW", "W", 1500), ("1.5KW", "W", 1500),
        ("1,450.5 W", "W", 1450.5), ("1,000,000 W", "W", 1e6), ("0,750 kW", "W", 750),
        ("1100 °C", "K", 1373.15), ("1100 degC", "K", 1373.15), ("212 °F", "K", 373.15),
        ("3.6 t/h", "kg/s", 1), ('5.5"', "m", 0.1397), ("20 µm", "m", 2e-5), ("90°", "rad", math.pi / 2),
        ("2 kg·m²", "kg m^2", 2), ("2 kg m2", "kg m^2", 2), ("2 kgm2", "kg m^2", 2),
        ("2 kg*m**2", "kg m^2", 2), ("1 lb ft^2", "kg m^2", 0.04214011), ("3 Ω", "ohm", 3),
        ("1 Nm/deg", "N m/rad", 180 / math.pi), ("4 Nms/rad", "N m s/rad", 4), ("5 N/mm²", "Pa", 5e6),
        ("1e3\u00a0ms", "s", 1), ("50 1/s", "Hz", 50), ("7850 kg/m³", "kg/m^3", 7850),
    ],
)  # fmt: skip
def test_quantities_as_people_write_them(text, si, expected):
    assert to_si(text, measure(si)) == pytest.approx(expected)


def test_a_nameplates_per_minute_is_rpm():
    assert to_si("60 1/min", SPEED) == to_si("60 min⁻¹", SPEED) == pytest.approx(2 * math.pi)


def test_plain_numbers_and_percentages():
    assert [to_si(x, NUMBER) for x in (5, "0.5", "90 %")] == pytest.approx([5, 0.5, 0.9])


@pytest.mark.parametrize(
    ("given", "kind", "words"),
    [
        (30, TORQUE, 'write a torque as "30 N m"'),
        ("30", TORQUE, "no unit"),
        ("30 kg", TORQUE, "not a unit of torque"),
        ("1,450 rpm", SPEED, "could be 1450 or 1.450"),
        ("1 450 rpm", SPEED, "cannot read"),
        ("25 Hz", SPEED, "not a unit of shaft speed"),
        ("60 rpm", measure("Hz"), "not a unit"),
        ("5 N m", measure("N m/rad"), "not a unit"),
        ("2 ton", measure("kg"), "ambiguous"),
        ("3 kNN", FORCE, "Did you mean 'kN'"),
        ("1 h 30 min", TIME, "cannot read"),
        ("1/2 in", measure("m"), "cannot read"),
        ("1 m**9**9**9", measure("m"), "cannot read"),
        ("1 (((m", measure("m"), "cannot read"),
        ("1e999 MPa", STRESS, "not a usable number"),
        (math.nan, NUMBER, "not a usable number"),
        ("1.2.3 s", TIME, "not a number"),
        ("5 mm", NUMBER, "plain number"),
        (True, NUMBER, "expected a plain number"),
        ("1 " + "m/" * 100, TIME, "at most 80"),
    ],
)
def test_what_cannot_be_read_rightly_is_refused(given, kind, words):
    with pytest.raises(InputError, match=words):
        to_si(given, kind)
