"""Two-piece skewed laws (Fernández and Steel, 1998), standardised to mean 0 and variance 1.

A symmetric density g is stretched by xi on the right and by 1 / xi on the left. With M = E|Z| under g,

    m = M (xi - 1/xi),   s^2 = (1 - M^2)(xi^2 + xi^-2) + 2 M^2 - 1,   y = s z + m,
    f(z) = 2 s / (xi + 1/xi) * g(y / xi^sign(y)).
"""

import math
from typing import Any, ClassVar

import numpy as np

from tailbook.laws import symmetric
from tailbook.laws.base import Innovations, Parameter, Scale
from tailbook.laws.symmetric import (
    ged_density,
    ged_log_scale,
    generalised_t_density,
    gt_log_beta,
    normal_density,
    student_constant,
    student_density,
)
from tailbook.support.checks import Array
from tailbook.support.jit import kernel
from tailbook.support.special import digamma

_STRETCH = Parameter("skew", (0, np.inf), (0.1, 10), 0.95, Scale.LOG)
_ASYMMETRY = Parameter("skew", (-1, 1), (-0.99, 0.99), -0.05)


@kernel
def _centre_and_spread(xi: float, abs_mean: float) -> tuple[float, float]:
    return abs_mean * (xi - 1 / xi), math.sqrt(1 + (1 - abs_mean**2) * (xi - 1 / xi) ** 2)


@kernel
def _unskew(z: Array, xi: float, abs_mean: float) -> Array:
    """The points at which the symmetric density is needed."""
    centre, spread = _centre_and_spread(xi, abs_mean)
    points = np.empty(z.size)
    for t in range(z.size):
        y = spread * z[t] + centre
        points[t] = y * (xi if y < 0 else 1 / xi)
    return points


@kernel
def _reskew(
    z: Array, xi: float, xi_slope: float, abs_mean: float, abs_mean_slopes: Array, out: Array
) -> None:
    """Turn the symmetric kernel's rows into the skewed law's, by the chain rule."""
    centre, spread = _centre_and_spread(xi, abs_mean)
    gap, gap_slope = xi - 1 / xi, 1 + 1 / xi**2
    spread_by_xi, spread_by_mean = (1 - abs_mean**2) * gap * gap_slope / spread, -abs_mean * gap**2 / spread
    for t in range(z.size):
        out[1, t] *= xi if spread * z[t] + centre < 0 else 1 / xi
    for j in range(abs_mean_slopes.size - 1, -1, -1):
        target, source, slope = out[3 + j], out[2 + j], abs_mean_slopes[j]
        for t in range(z.size):
            target[t] = source[t] + slope * (
                spread_by_mean / spread + out[1, t] * (spread_by_mean * z[t] + gap)
            )
    constant = math.log(2 * spread / (xi + 1 / xi))
    constant_slope = spread_by_xi / spread - (1 - 1 / xi**2) / (xi + 1 / xi)
    for t in range(z.size):
        moved = spread_by_xi * z[t] + abs_mean * gap_slope - abs(spread * z[t] + centre) / xi
        out[0, t] += constant
        out[2, t] = xi_slope * (constant_slope + out[1, t] * moved)
        out[1, t] *= spread


@kernel
def _skew_normal_density(z: Array, theta: Array, out: Array) -> None:
    abs_mean = math.sqrt(2 / math.pi)
    normal_density(_unskew(z, theta[0], abs_mean), theta[1:], out)
    _reskew(z, theta[0], 1.0, abs_mean, np.empty(0), out)


@kernel
def _stretched_student(z: Array, xi: float, xi_slope: float, shape: Array, out: Array) -> None:
    nu = shape[0]
    constant, constant_slope = student_constant(nu)
    abs_mean = 2 * (nu - 2) / (nu - 1) * math.exp(constant)
    slopes = np.full(1, abs_mean * (constant_slope + 1 / (nu - 2) - 1 / (nu - 1)))
    student_density(_unskew(z, xi, abs_mean), shape, out)
    _reskew(z, xi, xi_slope, abs_mean, slopes, out)


@kernel
def _skew_student_density(z: Array, theta: Array, out: Array) -> None:
    _stretched_student(z, theta[0], 1.0, theta[1:], out)


@kernel
def _stretch(asymmetry: float) -> tuple[float, float]:
    xi = math.sqrt((1 + asymmetry) / (1 - asymmetry))
    return xi, xi / (1 - asymmetry**2)


@kernel
def _hansen_density(z: Array, theta: Array, out: Array) -> None:
    xi, xi_slope = _stretch(theta[0])
    _stretched_student(z, xi, xi_slope, theta[1:], out)


@kernel
def _skew_ged_density(z: Array, theta: Array, out: Array) -> None:
    p = theta[1]
    log_scale, scale_slope = ged_log_scale(p)
    abs_mean = math.exp(log_scale + math.lgamma(2 / p) - math.lgamma(1 / p))
    slopes = np.full(1, abs_mean * (scale_slope + (digamma(1 / p) - 2 * digamma(2 / p)) / p**2))
    ged_density(_unskew(z, theta[0], abs_mean), theta[1:], out)
    _reskew(z, theta[0], 1.0, abs_mean, slopes, out)


@kernel
def _skew_generalised_t_density(z: Array, theta: Array, out: Array) -> None:
    xi, xi_slope = _stretch(theta[0])
    b0, b0_p, b0_nu = gt_log_beta(theta[1], theta[2], 0.0)
    b1, b1_p, b1_nu = gt_log_beta(theta[1], theta[2], 1.0)
    b2, b2_p, b2_nu = gt_log_beta(theta[1], theta[2], 2.0)
    abs_mean, slopes = math.exp(b1 - (b0 + b2) / 2), np.empty(2)
    slopes[0], slopes[1] = abs_mean * (b1_p - (b0_p + b2_p) / 2), abs_mean * (b1_nu - (b0_nu + b2_nu) / 2)
    generalised_t_density(_unskew(z, xi, abs_mean), theta[1:], out)
    _reskew(z, xi, xi_slope, abs_mean, slopes, out)


class TwoPiece(Innovations):
    """A symmetric law with its two halves stretched differently."""

    parent: ClassVar[type[Innovations]]

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        skew = self.params["skew"]
        self._symmetric = self.parent(**{k: v for k, v in self.params.items() if k != "skew"})
        self._xi = np.sqrt((1 + skew) / (1 - skew)) if self.parameters[0] is _ASYMMETRY else skew
        abs_mean, gap = -2 * self._symmetric.partial_mean(0.0), self._xi - 1 / self._xi
        self._centre, self._spread = abs_mean * gap, np.sqrt(1 + (1 - abs_mean**2) * gap**2)
        self._left_mass = 1 / (1 + self._xi**2)

    def _half(self, left: Any) -> tuple[Array, Array]:
        """The mass and the width of the left half where ``left``, else of the right half."""
        return np.where(left, self._left_mass, 1 - self._left_mass), np.where(left, 1 / self._xi, self._xi)

    def _cdf(self, x: Array) -> Array:
        y = self._spread * x + self._centre
        mass, width = self._half(y < 0)
        tail = 2 * mass * self._symmetric._cdf(-np.abs(y) / width)
        return np.where(y < 0, tail, 1 - tail)

    def _quantile(self, p: Array) -> Array:
        left = p < self._left_mass
        mass, width = self._half(left)
        distance = width * self._symmetric._quantile(np.where(left, p, 1 - p) / (2 * mass))
        return (np.where(left, distance, -distance) - self._centre) / self._spread

    def _partial_mean(self, x: Array) -> Array:
        y = self._spread * x + self._centre
        mass, width = self._half(y < 0)
        point = -np.abs(y) / width
        centring = np.where(y < 0, -self._centre, self._centre) * self._symmetric._cdf(point)
        return 2 * mass * (width * self._symmetric._partial_mean(point) + centring) / self._spread

    def _sample(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        width = np.where(rng.random(shape) < self._left_mass, -1 / self._xi, self._xi)
        return (width * np.abs(self._symmetric._sample(shape, rng)) - self._centre) / self._spread


class SkewNormal(TwoPiece):
    """The two-piece normal; ``skew`` is xi, and below 1 skews to the left."""

    parameters = (_STRETCH,)
    parent = symmetric.Normal
    density = staticmethod(_skew_normal_density)
    nests: ClassVar = {"norm": {"skew": 1.0}}


class SkewStudentT(TwoPiece):
    """The two-piece Student t; ``skew`` is xi and ``shape`` the degrees of freedom."""

    parameters = (_STRETCH, symmetric.DEGREES_OF_FREEDOM)
    parent = symmetric.StudentT
    density = staticmethod(_skew_student_density)
    nests: ClassVar = {"std": {"skew": 1.0}}


class HansenSkewT(TwoPiece):
    """Hansen's (1994) skew t: the two-piece t with ``skew`` = (xi^2 - 1) / (xi^2 + 1)."""

    parameters = (_ASYMMETRY, symmetric.DEGREES_OF_FREEDOM)
    parent = symmetric.StudentT
    density = staticmethod(_hansen_density)
    nests: ClassVar = {"std": {"skew": 0.0}}


class SkewGeneralisedError(TwoPiece):
    """The two-piece generalised error law; ``skew`` is xi and ``shape`` the power."""

    parameters = (_STRETCH, symmetric.GED_POWER)
    parent = symmetric.GeneralisedError
    density = staticmethod(_skew_ged_density)
    nests: ClassVar = {"ged": {"skew": 1.0}, "snorm": {"shape": 2.0}}


class SkewGeneralisedT(TwoPiece):
    """Theodossiou's (1998) skewed generalised t.

    ``skew`` is lambda as in Hansen's t, ``peak`` the power p, and ``shape`` the tail index (p q in
    the notation of the R package sgt): moments below that order exist.
    """

    parameters = (_ASYMMETRY, symmetric.PEAK_POWER, symmetric.DEGREES_OF_FREEDOM)
    parent = symmetric.GeneralisedT
    density = staticmethod(_skew_generalised_t_density)
    nests: ClassVar = {"skewt": {"peak": 2.0}}
