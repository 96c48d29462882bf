"""Random trees of springs, backlash, rigid gears and loads, against SciPy."""

import math

import numpy as np
import pytest
from pytest import approx
from rigs import gear, inertia, simulate, spring, torque
from scipy.integrate import solve_ivp


@pytest.mark.parametrize("seed", range(12))
def test_it_conserves_energy_and_matches_scipy(seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(2, 7))
    masses, geared, ratios = (
        random.uniform(0.2, 2, count),
        random.uniform(0, 1, count),
        random.choice([-3, -0.5, 2, 4], count),
    )
    parts, links = {}, []
    for i in range(count):  # each body is a wheel geared rigidly to a second one
        parts |= {
            f"a{i}": inertia(masses[i]),
            f"b{i}": inertia(geared[i]),
            f"g{i}": gear(f"a{i}", f"b{i}", float(ratios[i])),
        }
    for i in range(1, count):
        parent, stiffness, damping, gap = (
            int(random.integers(0, i)),
            random.uniform(200, 3000),
            random.uniform(1, 6),
            random.choice([0, 0.01]),
        )
        parts[f"s{i}"] = spring(
            f"b{parent}", f"a{i}", stiffness, damping, backlash=f"{2 * gap} rad"
        )
        links.append((parent, i, stiffness, damping, gap))
    hertz = random.uniform(1, 8)
    parts["drive"] = torque(
        "a0", {"type": "wave", "mean": "20 N m", "amplitude": "30 N m", "frequency": f"{hertz} Hz"}
    )
    parts["fan"] = {
        "type": "speed_load",
        "on": f"a{count - 1}",
        "torque": "0.3 N m",
        "speed": "1 rad/s",
    }

    def rates(time, state):
        angles, speeds, torques = state[:count], state[count:], np.zeros(count)
        for a, b, stiffness, damping, gap in links:
            twist = angles[a] / ratios[a] - angles[b]
            elastic = stiffness * (twist - min(gap, max(-gap, twist)))
            viscous = damping * (speeds[a] / ratios[a] - speeds[b])
            force = elastic + (min(abs(elastic), max(-abs(elastic), viscous)) if gap else viscous)
            torques[a] -= force / ratios[a]
            torques[b] += force
        torques[0] += 20 + 30 * math.sin(2 * math.pi * hertz * time)
        torques[-1] -= 0.3 * speeds[-1] * abs(speeds[-1])
        return np.concatenate([speeds, torques / (masses + geared / ratios**2)])

    expected = solve_ivp(rates, (0, 0.5), np.zeros(2 * count), rtol=1e-8, atol=1e-10).y[count:, -1]
    summary = simulate(parts, "0.5 s").summary()
    found = [summary["parts"][f"a{i}"]["final_speed_rpm"] * math.pi / 30 for i in range(count)]
    assert found == approx(expected, abs=1e-4 * abs(expected).max())
    assert summary["energy_balance_error"] < 1e-6
