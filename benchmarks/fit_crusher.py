"""Fit the crusher's unknown constants to the report's feed and size tests, through the engine.

Prints the constants, each row's error, and each row's error when it was left out of the fit.
"""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy.optimize import least_squares

import drivelife as dl

# keys that take the value, unit, starting value
CONSTANTS = [
    (["parts.motor.iron_loss"], "W", 250.0),
    (["drum.drag"], "", 0.5),
    (["drum.bed_friction"], "", 0.6),
    (["drum.swept_mass"], "kg", 0.1),
    (["drum.discharge"], "", 1.2),
    (["drum.fine_below"], "mm", 16.0),
    (["drum.coarse_above"], "mm", 30.0),
    (["glass.clear.threshold"], "J m/kg", 0.82),
    (["glass.coloured.threshold"], "J m/kg", 0.97),
    (["glass.clear.fragment_exponent", "glass.coloured.fragment_exponent"], "", 4.4),
]
METER_TURN = 3000.0  # J
# bottles, seconds of feeding, seconds until all is out
FEED_TEST = [(4, 8.11, 8.20), (5, 7.67, 7.83), (6, 7.31, 7.47), (7, 7.02, 7.74), (9, 6.48, 8.52)]
# pulleys in inches, glass, kg of fine, on-size and coarse
SIZE_TEST = [
    (2, 6, "clear", (0.13, 3.56, 0.31)),
    (2, 5.5, "clear", (0.48, 3.32, 0.20)),
    (2.5, 6, "clear", (1.03, 2.97, 0)),
    (2.5, 5.5, "clear", (1.57, 2.43, 0)),
    (2.5, 4.5, "clear", (2.38, 1.62, 0)),
    (2, 6, "coloured", (0.26, 2.51, 1.23)),
    (2, 5.5, "coloured", (0.27, 3.45, 0.28)),
    (2.5, 6, "coloured", (0.65, 3.12, 0.23)),
    (2.5, 5.5, "coloured", (1.14, 2.86, 0)),  # reported as 1.44, which makes 4.3 kg of 4
    (2.5, 4.5, "coloured", (2.17, 1.83, 0)),
]
ROWS = FEED_TEST + SIZE_TEST


def errors(logs, row):
    """Relative errors in time and power for a feed row; errors in the fractions for a size row."""
    settings = {
        key: f"{value} {unit}"
        for (keys, unit, _), value in zip(CONSTANTS, np.exp(logs), strict=True)
        for key in keys
    }
    if row in FEED_TEST:
        count, feeding, emptied = row
        settings |= {"feed.count": count, "feed.rate": f"{0.25 * count / feeding} kg/s"}
        made = dl.simulate("crusher-test", settings).summary()["production"]
        ratios = [made["emptied_s"] / emptied, made["mean_power_w"] * feeding / METER_TURN]
        return np.array(ratios) - 1
    driver, driven, glass, masses = row
    settings |= {
        "feed.count": 16,
        "feed.glass": glass,
        "parts.belt.driver_diameter": f"{driver} in",
        "parts.belt.driven_diameter": f"{driven} in",
    }
    made = dl.simulate("crusher-test", settings).summary()["production"]
    return np.array(list(made["fractions"].values())) - np.array(masses) / 4


def fit(rows, start):
    def weighted(logs):
        return np.concatenate(
            [errors(logs, row) / ([0.05, 0.03] if row in FEED_TEST else 0.08) for row in rows]
        )

    # The offset makes the relative difference step an absolute one, well above the steps' noise.
    found = least_squares(
        lambda x: weighted(start + x - 10),
        np.full(len(start), 10.0),
        diff_step=1e-3,
        ftol=3e-3,
        xtol=1e-4,
    )
    return start + found.x - 10


def left_out(row, start):
    return errors(fit([other for other in ROWS if other != row], start), row)


if __name__ == "__main__":
    np.set_printoptions(precision=3, suppress=True, sign="+")
    best = fit(ROWS, np.log([start for _, _, start in CONSTANTS]))
    for (keys, unit, _), value in zip(CONSTANTS, np.exp(best), strict=True):
        print(f"{keys[0]} = {value:.4g} {unit}")
    for row in ROWS:
        print(row, errors(best, row), flush=True)
    with ProcessPoolExecutor() as pool:
        for row, error in zip(ROWS, pool.map(left_out, ROWS, [best] * len(ROWS)), strict=True):
            print("left out", row, error, flush=True)
