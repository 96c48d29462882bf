"""S-N curves from specimen tests. Logarithms are to base 10, and scatter is normal in them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, stats

from ...kernels.jit import Floats
from ..errors import InputError

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Line:
    """log N = intercept - slope x log S. `deviation` is that of log N about the line."""

    intercept: float
    slope: float
    deviation: float
    covariance: Floats  # of (intercept, slope)
    freedom: int

    def log_cycles(self, stress: ArrayLike) -> Floats:
        logs: Floats = self.intercept - self.slope * np.log10(stress)
        return logs

    def stress_at(self, cycles: float) -> float:
        return float(10 ** ((self.intercept - np.log10(cycles)) / self.slope))

    def band(self, stress: ArrayLike, confidence: float) -> Floats:
        """Half the width, in log N, of the band that holds the whole median line (ASTM E739)."""
        gradient = np.stack(np.broadcast_arrays(1.0, -np.log10(stress)), axis=-1)
        variance = np.einsum("...i,ij,...j", gradient, self.covariance, gradient)
        width: Floats = np.sqrt(2.0 * stats.f.ppf(confidence, 2, max(1, self.freedom)) * variance)
        return width

    def slope_margin(self, confidence: float) -> float:
        quantile = stats.t.ppf(0.5 + 0.5 * confidence, max(1, self.freedom))
        return float(quantile * np.sqrt(self.covariance[1, 1]))


@dataclass(frozen=True)
class Knee:
    """The median fatigue limit, the deviation of its logarithm, and the error of that median."""

    stress: float
    deviation: float
    error: float


def regress(stress: Floats, cycles: Floats, on_life: bool = False) -> Line:
    """Least squares in log N, as the standards ask; or with `on_life`, of log S on log N."""
    x, y = np.log10(stress), np.log10(cycles)
    if len(set(stress.tolist())) < 2:
        raise InputError("a line needs failures at two stress levels or more.")
    spread = np.cov(x, y)
    if spread[0, 1] >= 0.0:
        raise InputError(
            "life does not fall as stress rises; check that the columns are the right ones."
        )
    slope = -(spread[1, 1] / spread[0, 1] if on_life else spread[0, 1] / spread[0, 0])
    intercept = y.mean() + slope * x.mean()
    freedom = len(x) - 2
    variance = np.sum((y - intercept + slope * x) ** 2) / max(1, freedom)
    design = np.column_stack([np.ones_like(x), -x])
    covariance = variance * np.linalg.inv(design.T @ design)
    return Line(float(intercept), float(slope), float(np.sqrt(variance)), covariance, freedom)


def fit_censored(stress: Floats, cycles: Floats, ran_out: Flags) -> Line:
    """Maximum likelihood for one line, where a run-out says only that its life was longer."""
    start = regress(stress[~ran_out], cycles[~ran_out])
    centre = float(np.log10(stress).mean())
    x, y = np.log10(stress) - centre, np.log10(cycles)

    def cost(p: Floats) -> float:
        z = (y - p[0] + p[1] * x) / np.exp(p[2])
        return float(np.sum(0.5 * z[~ran_out] ** 2 + p[2]) - stats.norm.logsf(z[ran_out]).sum())

    if start.freedom < 1 or start.deviation < 1e-6:
        raise InputError("a likelihood fit needs three failures or more, with some scatter.")
    guess = np.array([start.intercept - start.slope * centre, start.slope, np.log(start.deviation)])
    best, covariance = _maximise(cost, guess)
    uncentre = np.array([[1.0, centre], [0.0, 1.0]])
    intercept, slope = uncentre @ best[:2]
    return Line(
        float(intercept),
        float(slope),
        float(np.exp(best[2])),
        uncentre @ covariance[:2, :2] @ uncentre.T,
        start.freedom,
    )


def shows_a_knee(stress: Floats, ran_out: Flags) -> bool:
    """A limit and its scatter can be fitted only where failures and run-outs overlap."""
    return bool(
        ran_out.any()
        and stress[ran_out].max() > stress[~ran_out].min()
        and np.log(stress[ran_out]).mean() < np.log(stress[~ran_out]).mean()
    )


def fit_with_knee(stress: Floats, cycles: Floats, ran_out: Flags) -> tuple[Line, Knee]:
    """Maximum likelihood for a sloping line and a fatigue limit, which separate exactly.

    The limit comes from which specimens failed. The line comes from the failures from the highest
    level with a run-out upwards: lower down only the weak ones fail, which would flatten it.
    """
    x, sign = np.log10(stress), np.where(ran_out, -1.0, 1.0)

    def cost(p: Floats) -> float:
        return float(-stats.norm.logcdf(sign * (x - p[0]) / np.exp(p[1])).sum())

    best, covariance = _maximise(cost, np.array([x[ran_out].max(), np.log(x.std())]))
    knee = Knee(float(10 ** best[0]), float(np.exp(best[1])), float(np.sqrt(covariance[0, 0])))
    finite = ~ran_out & (stress >= stress[ran_out].max())
    if len(set(stress[finite].tolist())) < 2:
        finite = ~ran_out
    return regress(stress[finite], cycles[finite]), knee


def _maximise(cost: Callable[[Floats], float], guess: Floats) -> tuple[Floats, Floats]:
    """The least of a negative log-likelihood, and the covariance from its curvature there."""
    best = optimize.minimize(
        cost, guess, method="Nelder-Mead", tol=1e-10, options={"maxiter": 5000}
    ).x
    steps = 1e-4 * np.eye(len(best))
    curvature = (
        np.array(
            [
                [
                    cost(best + a + b)
                    - cost(best + a - b)
                    - cost(best - a + b)
                    + cost(best - a - b)
                    for b in steps
                ]
                for a in steps
            ]
        )
        / 4e-8
    )
    if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature).min() <= 0.0:
        raise InputError("these tests do not fix the curve; add specimens, or use --regress life.")
    return best, np.linalg.inv(curvature).astype(np.float64)
