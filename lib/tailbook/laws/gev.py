"""The generalised extreme value law, used as the law of a whole return."""

import math

import numpy as np
from scipy import special

from tailbook.laws.base import Innovations, Parameter
from tailbook.support.checks import Array
from tailbook.support.jit import kernel
from tailbook.support.special import digamma, exp, log


@kernel
def _density(z: Array, theta: Array, out: Array) -> None:
    # W = 1 + xi * (the standard GEV variate) is a power of an exponential variate: W = E^-xi.
    xi = theta[0]
    mean, square = math.gamma(1 - xi), math.gamma(1 - 2 * xi)
    sd = math.sqrt(square - mean * mean)
    mean_slope = -mean * digamma(1 - xi)
    sd_slope = (-square * digamma(1 - 2 * xi) - mean * mean_slope) / sd
    constant, constant_slope = math.log(-sd / xi), sd_slope / sd - 1 / xi
    for t in range(z.size):
        out[3, t] = log(max(mean - sd * z[t], 1e-300))
    for t in range(z.size):
        w, log_w = mean - sd * z[t], out[3, t]
        power = exp(-log_w / xi)
        by_w = (power - 1 - xi) / (xi * w)
        by_xi = constant_slope + (1 - power) * log_w / xi**2 + by_w * (mean_slope - sd_slope * z[t])
        out[0, t] = constant - (1 + 1 / xi) * log_w - power if w > 0 else -np.inf
        # Far in the left tail the density is zero and its slopes overflow.
        has_mass = w > 0 and power < 1e100
        out[1, t] = -sd * by_w if has_mass else 0.0
        out[2, t] = by_xi if has_mass else 0.0


class ExtremeValue(Innovations):
    r"""The generalised extreme value law with a negative ``shape`` :math:`\xi`, standardised (Jenkinson, 1955).

    :math:`F(x) = \exp(-(1 + \xi x)^{-1/\xi})` before standardising. It has a largest value, and a left
    tail like a Weibull's; with :math:`\xi \ge 0` it would have almost no left tail at all.
    """

    parameters = (Parameter("shape", (-np.inf, 0), (-0.9, -0.005), -0.02),)
    density = staticmethod(_density)

    def _constants(self) -> tuple[Array, Array, Array]:
        power = -self.params["shape"]
        mean = special.gamma(1 + power)
        return power, mean, np.sqrt(special.gamma(1 + 2 * power) - mean**2)

    def _exponential(self, x: Array) -> Array:
        power, mean, sd = self._constants()
        with np.errstate(over="ignore"):
            return np.maximum(mean - sd * x, 0) ** (1 / power)

    def _cdf(self, x: Array) -> Array:
        return np.exp(-self._exponential(x))

    def _quantile(self, p: Array) -> Array:
        power, mean, sd = self._constants()
        return (mean - (-np.log(p)) ** power) / sd

    def _partial_mean(self, x: Array) -> Array:
        power, mean, sd = self._constants()
        edge = self._exponential(x)
        return mean * (np.exp(-edge) - special.gammaincc(1 + power, edge)) / sd
