"""Johnson's SU law."""

import math

import numpy as np
from scipy import special

from tailbook.laws.base import Innovations, Parameter, Scale
from tailbook.laws.symmetric import LOG_ROOT_2PI
from tailbook.support.checks import Array
from tailbook.support.jit import kernel
from tailbook.support.special import log


@kernel
def _density(z: Array, theta: Array, out: Array) -> None:
    gamma, delta = theta[0], theta[1]
    w, angle = math.exp(delta**-2), gamma / delta
    mean, bulk = math.sqrt(w) * math.sinh(angle), w * math.cosh(2 * angle) + 1
    sd = math.sqrt(0.5 * (w - 1) * bulk)
    mean_by_gamma = math.sqrt(w) * math.cosh(angle) / delta
    mean_by_delta = -mean / delta**3 - angle * mean_by_gamma
    log_sd_by_gamma = w * math.sinh(2 * angle) / (bulk * delta)
    log_sd_by_delta = -(w / (w - 1) + (bulk - 1) / bulk) / delta**3 - angle * log_sd_by_gamma
    constant = math.log(sd * delta) - LOG_ROOT_2PI
    for t in range(z.size):
        x = mean + sd * z[t]
        root = math.sqrt(1 + x * x)
        out[0, t], out[1, t] = constant - log(root), 1 / root
        out[4, t] = math.copysign(log(abs(x) + root), x)
    for t in range(z.size):
        x, normal = mean + sd * z[t], delta * out[4, t] - gamma
        slope = -out[1, t] * (x * out[1, t] + normal * delta)
        out[0, t] -= 0.5 * normal * normal
        out[1, t] = slope * sd
        through_sd = 1 + slope * sd * z[t]
        out[2, t] = normal + slope * mean_by_gamma + through_sd * log_sd_by_gamma
        out[3, t] = 1 / delta - normal * out[4, t] + slope * mean_by_delta + through_sd * log_sd_by_delta


class JohnsonSU(Innovations):
    """Johnson's (1949) SU law: sinh((N + ``skew``) / ``shape``) for a normal N, standardised."""

    parameters = (
        Parameter("skew", (-np.inf, np.inf), (-20, 20), -0.2),
        Parameter("shape", (0, np.inf), (0.1, 10), 2, Scale.RECIPROCAL),
    )
    density = staticmethod(_density)

    def _constants(self) -> tuple[Array, Array, Array, Array]:
        gamma, delta = self.params["skew"], self.params["shape"]
        w = np.exp(delta**-2)
        sd = np.sqrt(0.5 * np.expm1(delta**-2) * (w * np.cosh(2 * gamma / delta) + 1))
        return gamma, delta, np.sqrt(w) * np.sinh(gamma / delta), sd

    def _to_normal(self, x: Array) -> Array:
        gamma, delta, mean, sd = self._constants()
        return delta * np.arcsinh(mean + sd * x) - gamma

    def _from_normal(self, normal: Array) -> Array:
        gamma, delta, mean, sd = self._constants()
        return (np.sinh((normal + gamma) / delta) - mean) / sd

    def _cdf(self, x: Array) -> Array:
        return special.ndtr(self._to_normal(x))

    def _quantile(self, p: Array) -> Array:
        return self._from_normal(special.ndtri(p))

    def _partial_mean(self, x: Array) -> Array:
        gamma, delta, mean, sd = self._constants()
        normal = self._to_normal(x)
        rising = np.exp(gamma / delta) * special.ndtr(normal - 1 / delta)
        falling = np.exp(-gamma / delta) * special.ndtr(normal + 1 / delta)
        return (0.5 * np.exp(0.5 / delta**2) * (rising - falling) - mean * special.ndtr(normal)) / sd

    def _sample(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        return self._from_normal(rng.standard_normal(shape))
