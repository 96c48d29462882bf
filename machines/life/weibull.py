"""A Weibull fit to lives in service, and when to replace a part before it fails."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special, stats

from ...kernels.jit import Floats
from ..errors import InputError


@dataclass(frozen=True)
class Weibull:
    shape: float
    scale: float
    covariance: Floats  # of (log shape, log scale)

    def life(self, reliability: float) -> float:
        return self.scale * math.pow(-math.log(reliability), 1.0 / self.shape)

    def mean(self) -> float:
        return self.scale * float(special.gamma(1.0 + 1.0 / self.shape))

    def shape_interval(self, confidence: float) -> list[float]:
        return self._interval(self.shape, np.array([1.0, 0.0]), confidence)

    def life_interval(self, reliability: float, confidence: float) -> list[float]:
        gradient = np.array([-math.log(-math.log(reliability)) / self.shape, 1.0])
        return self._interval(self.life(reliability), gradient, confidence)

    def _interval(self, value: float, gradient: Floats, confidence: float) -> list[float]:
        margin = stats.norm.ppf(0.5 + 0.5 * confidence) * math.sqrt(
            gradient @ self.covariance @ gradient
        )
        return [value * math.exp(-min(50.0, margin)), value * math.exp(min(50.0, margin))]

    def cost_rate(self, interval: float, planned_cost: float, failure_cost: float) -> float:
        """Cost per unit of life when a part is replaced at this age, or at failure if sooner."""
        hazard = (interval / self.scale) ** self.shape
        expected_life = self.mean() * special.gammainc(1.0 / self.shape, hazard)
        return float(
            (failure_cost + (planned_cost - failure_cost) * math.exp(-hazard)) / expected_life
        )

    def best_interval(self, planned_cost: float, failure_cost: float) -> float | None:
        """None if running to failure costs no more."""
        if self.shape <= 1.0 or failure_cost <= planned_cost:
            return None
        found = optimize.minimize_scalar(
            lambda log: self.cost_rate(
                self.scale * math.exp(log / self.shape), planned_cost, failure_cost
            ),
            bounds=(-25.0, 2.5),
            method="bounded",
            options={"xatol": 1e-8},
        )
        saves = found.fun < 0.9999 * failure_cost / self.mean()
        return self.scale * math.exp(found.x / self.shape) if saves else None


def fit_weibull(lives: Floats, failed: NDArray[np.bool_]) -> Weibull:
    """Maximum likelihood. A part that has not failed says only that its life is longer."""
    failures = int(failed.sum())
    logs = np.log(lives / lives.max())
    if failures < 2 or logs[failed].mean() > -1e-3:
        raise InputError("a Weibull fit needs two failures or more, at different ages.")

    def score(shape: float) -> float:
        return float(
            np.average(logs, weights=np.exp(shape * logs)) - 1.0 / shape - logs[failed].mean()
        )

    shape = float(optimize.brentq(score, 1e-3, 1e4, xtol=1e-12))
    log_scale = math.log(np.exp(shape * logs).sum() / failures) / shape
    z = shape * (logs - log_scale)
    cross = -shape * np.sum(z * np.exp(z))
    information = [[failures + np.sum(z * z * np.exp(z)), cross], [cross, failures * shape**2]]
    return Weibull(
        shape,
        float(lives.max() * math.exp(log_scale)),
        np.linalg.inv(information).astype(np.float64),
    )
