"""Symmetric laws with unit variance: normal, Student t, generalised error, generalised t, logistic.

A density kernel fills the rows of ``out`` with ln f, its slope in z and its slope in each
parameter, and may use the one row after those as scratch.
"""

import math
from typing import ClassVar

import numpy as np
from scipy import special

from tailbook.laws.base import Innovations, Parameter, Scale
from tailbook.support.checks import Array
from tailbook.support.jit import inner, lean_kernel
from tailbook.support.special import digamma, exp, log

LOG_ROOT_2PI = 0.5 * math.log(2 * math.pi)
_LOGISTIC_SCALE = math.sqrt(3) / math.pi

DEGREES_OF_FREEDOM = Parameter("shape", (2, np.inf), (2.1, 100), 8, Scale.RECIPROCAL)
GED_POWER = Parameter("shape", (0, np.inf), (0.1, 50), 1.5, Scale.LOG)
PEAK_POWER = Parameter("peak", (0, np.inf), (0.5, 10), 1.8, Scale.LOG)


@lean_kernel
def normal_density(z: Array, theta: Array, out: Array) -> None:
    """Density kernel of the standard normal."""
    for t in range(z.size):
        out[0, t] = -LOG_ROOT_2PI - 0.5 * z[t] * z[t]
        out[1, t] = -z[t]


class Normal(Innovations):
    r"""The standard normal law, :math:`f(z) = e^{-z^2/2} / \sqrt{2\pi}`."""

    density = staticmethod(normal_density)

    def _cdf(self, x: Array) -> Array:
        return special.ndtr(x)

    def _quantile(self, p: Array) -> Array:
        return special.ndtri(p)

    def _partial_mean(self, x: Array) -> Array:
        return -np.exp(-0.5 * x * x - LOG_ROOT_2PI)

    def _sample(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        return rng.standard_normal(shape)


@inner
def student_constant(nu: float) -> tuple[float, float]:
    """The t's log normalising constant and its derivative."""
    value = math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - 0.5 * math.log(math.pi * (nu - 2))
    return value, 0.5 * (digamma((nu + 1) / 2) - digamma(nu / 2) - 1 / (nu - 2))


@lean_kernel
def student_density(z: Array, theta: Array, out: Array) -> None:
    """Density kernel of the Student t."""
    nu = theta[0]
    constant, constant_slope = student_constant(nu)
    for t in range(z.size):
        ratio = z[t] / (nu - 2)
        base = 1 + z[t] * ratio
        log_base, slope = log(base), -(nu + 1) * ratio / base
        out[0, t] = constant - 0.5 * (nu + 1) * log_base
        out[1, t] = slope
        out[2, t] = constant_slope - 0.5 * (log_base + slope * ratio)


class StudentT(Innovations):
    r"""Student's t with ``shape`` degrees of freedom, rescaled to variance 1 (Bollerslev, 1987).

    :math:`f(z) \propto (1 + z^2 / (\nu - 2))^{-(\nu + 1)/2}`.
    """

    parameters = (DEGREES_OF_FREEDOM,)
    density = staticmethod(student_density)

    @property
    def _scale(self) -> Array:
        return np.sqrt(1 - 2 / self.params["shape"])

    def _cdf(self, x: Array) -> Array:
        return special.stdtr(self.params["shape"], x / self._scale)

    def _quantile(self, p: Array) -> Array:
        return special.stdtrit(self.params["shape"], p) * self._scale

    def _partial_mean(self, x: Array) -> Array:
        nu = self.params["shape"]
        height = np.sqrt(nu - 2) / ((nu - 1) * special.beta(0.5, nu / 2))
        return -height * (1 + x * x / (nu - 2)) ** ((1 - nu) / 2)

    def _sample(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        return rng.standard_t(self.params["shape"], shape) * self._scale


@inner
def ged_log_scale(p: float) -> tuple[float, float]:
    """The log of the GED's scale and its derivative."""
    value = 0.5 * (math.lgamma(1 / p) - math.lgamma(3 / p))
    return value, 0.5 * (3 * digamma(3 / p) - digamma(1 / p)) / p**2


@lean_kernel
def ged_density(z: Array, theta: Array, out: Array) -> None:
    """Density kernel of the generalised error law."""
    p = theta[0]
    log_scale, scale_slope = ged_log_scale(p)
    constant = math.log(p / 2) - log_scale - math.lgamma(1 / p)
    constant_slope = 1 / p - scale_slope + digamma(1 / p) / p**2
    for t in range(z.size):
        out[3, t] = log(abs(z[t])) - log_scale
    for t in range(z.size):
        power = exp(p * out[3, t])
        out[0, t] = constant - power
        out[1, t] = -p * power / z[t] if z[t] != 0 else 0.0
        out[2, t] = constant_slope - power * (out[3, t] - p * scale_slope)


class GeneralisedError(Innovations):
    r"""The generalised error law (Nelson, 1991): ``shape`` 2 is normal and 1 is Laplace.

    :math:`f(z) \propto \exp(-|z/s|^p)` with :math:`s^2 = \Gamma(1/p) / \Gamma(3/p)`.
    """

    parameters = (GED_POWER,)
    density = staticmethod(ged_density)
    nests: ClassVar = {"norm": {"shape": 2.0}}

    def _shape_and_scale(self) -> tuple[Array, Array]:
        p = self.params["shape"]
        return p, np.exp(0.5 * (special.gammaln(1 / p) - special.gammaln(3 / p)))

    def _mass_beyond(self, x: Array, moment: int) -> Array:
        p, scale = self._shape_and_scale()
        with np.errstate(over="ignore"):
            return 0.5 * special.gammaincc((moment + 1) / p, np.abs(x / scale) ** p)

    def _cdf(self, x: Array) -> Array:
        tail = self._mass_beyond(x, 0)
        return np.where(x < 0, tail, 1 - tail)

    def _quantile(self, p: Array) -> Array:
        power, scale = self._shape_and_scale()
        return (
            np.sign(p - 0.5)
            * scale
            * special.gammainccinv(1 / power, 2 * np.minimum(p, 1 - p)) ** (1 / power)
        )

    def _partial_mean(self, x: Array) -> Array:
        p, scale = self._shape_and_scale()
        return -scale * special.poch(1 / p, 1 / p) * self._mass_beyond(x, 1)

    def _sample(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        p, scale = self._shape_and_scale()
        # A gamma variate of shape below 1 is slow to draw; this equivalent form avoids it.
        return scale * rng.uniform(-1, 1, shape) * rng.standard_gamma(1 + 1 / p, shape) ** (1 / p)


@inner
def gt_log_beta(p: float, nu: float, order: float) -> tuple[float, float, float]:
    """Ln B((order + 1) / p, (nu - order) / p), and its derivatives in p and nu."""
    a, b = (order + 1) / p, (nu - order) / p
    along_a, along_b = digamma(a) - digamma(a + b), digamma(b) - digamma(a + b)
    return math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b), -(a * along_a + b * along_b) / p, along_b / p


@lean_kernel
def generalised_t_density(z: Array, theta: Array, out: Array) -> None:
    """Density kernel of the generalised t."""
    p, nu = theta[0], theta[1]
    b0, b0_p, b0_nu = gt_log_beta(p, nu, 0.0)
    b2, b2_p, b2_nu = gt_log_beta(p, nu, 2.0)
    log_scale, scale_p, scale_nu = (b0 - b2) / 2, (b0_p - b2_p) / 2, (b0_nu - b2_nu) / 2
    constant, exponent = math.log(p / 2) - log_scale - b0, (nu + 1) / p
    for t in range(z.size):
        out[4, t] = log(abs(z[t])) - log_scale
    for t in range(z.size):
        out[1, t] = exp(p * out[4, t])
    for t in range(z.size):
        log_base, pull = log(1 + out[1, t]), exponent * out[1, t] / (1 + out[1, t])
        out[0, t] = constant - exponent * log_base
        out[1, t] = -p * pull / z[t] if z[t] != 0 else 0.0
        out[2, t] = (1 + exponent * log_base) / p - scale_p - b0_p - pull * (out[4, t] - p * scale_p)
        out[3, t] = -scale_nu - b0_nu - log_base / p + pull * p * scale_nu


class GeneralisedT(Innovations):
    r"""The generalised t (McDonald and Newey, 1988), :math:`f(z) \propto (1 + |z/s|^p)^{-(\nu+1)/p}`."""

    parameters = (PEAK_POWER, DEGREES_OF_FREEDOM)
    density = staticmethod(generalised_t_density)

    def _constants(self) -> tuple[Array, Array, Array]:
        p, nu = self.params["peak"], self.params["shape"]
        return p, nu, np.exp(0.5 * (special.betaln(1 / p, nu / p) - special.betaln(3 / p, (nu - 2) / p)))

    def _mass_beyond(self, x: Array, moment: int) -> Array:
        p, nu, scale = self._constants()
        a, b = (nu - moment) / p, (moment + 1) / p
        with np.errstate(over="ignore", divide="ignore"):
            power = np.abs(x / scale) ** p
            near_centre = special.betaincc(b, a, 1 / (1 + 1 / power))
        return 0.5 * np.where(power < 1, near_centre, special.betainc(a, b, 1 / (1 + power)))

    def _cdf(self, x: Array) -> Array:
        tail = self._mass_beyond(x, 0)
        return np.where(x < 0, tail, 1 - tail)

    def _quantile(self, p: Array) -> Array:
        peak, nu, scale = self._constants()
        tail = 2 * np.minimum(p, 1 - p)
        odds = special.betainccinv(1 / peak, nu / peak, tail) / special.betaincinv(nu / peak, 1 / peak, tail)
        return np.sign(p - 0.5) * scale * odds ** (1 / peak)

    def _partial_mean(self, x: Array) -> Array:
        p, nu, scale = self._constants()
        ratio = np.exp(special.betaln(2 / p, (nu - 1) / p) - special.betaln(1 / p, nu / p))
        return -scale * ratio * self._mass_beyond(x, 1)

    def _sample(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        p, nu, scale = self._constants()
        odds = rng.standard_gamma(1 + 1 / p, shape) / rng.standard_gamma(nu / p, shape)
        return scale * rng.uniform(-1, 1, shape) * odds ** (1 / p)


@lean_kernel
def _logistic_density(z: Array, theta: Array, out: Array) -> None:
    for t in range(z.size):
        distance = abs(z[t]) / _LOGISTIC_SCALE
        odds = exp(-distance)
        out[0, t] = -math.log(_LOGISTIC_SCALE) - distance - 2 * log(1 + odds)
        out[1, t] = -math.copysign((1 - odds) / (1 + odds), z[t]) / _LOGISTIC_SCALE


class Logistic(Innovations):
    r"""The logistic law, :math:`F(z) = 1 / (1 + e^{-\pi z / \sqrt{3}})`."""

    density = staticmethod(_logistic_density)

    def _cdf(self, x: Array) -> Array:
        return special.expit(x / _LOGISTIC_SCALE)

    def _quantile(self, p: Array) -> Array:
        return _LOGISTIC_SCALE * special.logit(p)

    def _partial_mean(self, x: Array) -> Array:
        left = -np.abs(x) / _LOGISTIC_SCALE
        return _LOGISTIC_SCALE * (left * special.expit(left) - np.log1p(np.exp(left)))
