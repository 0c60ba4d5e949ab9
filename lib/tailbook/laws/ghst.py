"""The generalised hyperbolic skew t.

Its density is a Student t's times exp(b x) R(|b| q), with q^2 = 1 + x^2 and the Bessel factor
R(y) = 2^(1 - v) y^v K_v(y) / Gamma(v), v = (nu + 1) / 2. R(0) = 1, so b = 0 needs no special case.
"""

import math

import numpy as np

from tailbook.laws.base import Parameter, Scale
from tailbook.laws.bessel import scaled_bessel
from tailbook.laws.integrated import IntegratedLaw
from tailbook.support.checks import Array
from tailbook.support.jit import kernel
from tailbook.support.special import digamma, dot, exp, log

# R is interpolated for ln q up to _REACH, which holds nearly every observation.
_REACH, _TERMS = 1.5, 18
_NODES = np.polynomial.chebyshev.chebpts1(_TERMS)
_TO_SERIES = np.ascontiguousarray(np.linalg.inv(np.polynomial.chebyshev.chebvander(_NODES, _TERMS - 1)))


@kernel
def _bessel_rows(v: float, b: float, log_q: Array, out: Array) -> None:
    """``scaled_bessel`` at each |b| q, in the first three rows of ``out``."""
    nodes = _TERMS if log_q.size > _TERMS else 0
    y, places, count = np.empty(nodes + log_q.size), np.empty(nodes + log_q.size, np.int64), nodes
    for i in range(nodes):
        y[i] = _REACH * (_NODES[i] + 1) / 2
    for t in range(log_q.size):
        if nodes == 0 or log_q[t] > _REACH:
            y[count], places[count], count = log_q[t], t, count + 1
    for i in range(count):
        y[i] = abs(b) * exp(y[i])
    exact, terms = scaled_bessel(v, y[:count]), np.empty(_TERMS)
    for row in range(3):
        target = out[row]
        if nodes:
            for k in range(_TERMS):
                terms[k] = dot(_TO_SERIES[k], exact[row])
            for t in range(log_q.size):
                x, current, previous = 2 * log_q[t] / _REACH - 1, 0.0, 0.0
                for k in range(_TERMS - 1):
                    current, previous = terms[_TERMS - 1 - k] + 2 * x * current - previous, current
                target[t] = terms[0] + x * current - previous
        for i in range(nodes, count):
            target[places[i]] = exact[row, i]


@kernel
def _density(z: Array, theta: Array, out: Array) -> None:
    b, nu = theta[0], theta[1]
    v, skew_share = (nu + 1) / 2, 2 / ((nu - 2) ** 2 * (nu - 4))
    precision = skew_share * b * b + 1 / (nu - 2)
    root, shift = math.sqrt(precision), b / (nu - 2)
    log_root_by_b = skew_share * b / precision
    log_root_by_nu = -(skew_share * b * b * (2 / (nu - 2) + 1 / (nu - 4)) + (nu - 2) ** -2) / (2 * precision)
    constant = math.log(root) + (1 - v) * math.log(2.0) - math.lgamma(nu / 2) - 0.5 * math.log(math.pi)
    constant_by_nu = -0.5 * (math.log(2.0) + digamma(nu / 2))
    log_q = out[4, : z.size]
    for t in range(z.size):
        log_q[t] = 0.5 * log(1 + (z[t] * root + shift) ** 2)
    _bessel_rows(v, b, log_q, out)
    for t in range(z.size):
        x = z[t] * root + shift
        square, pull, by_order = 1 + x * x, out[1, t], out[2, t]
        reach = math.sqrt(square) + abs(x)
        by_x = b - x * (2 * v / square + pull * b * b)
        through_root = 1 + by_x * z[t] * root
        # b x - |b| q, written so that nothing cancels in the heavy tail
        decay = -abs(b) * (1 / reach if b * x > 0 else reach)
        out[0, t] += constant - 2 * v * log_q[t] + decay
        out[1, t] = by_x * root
        out[2, t] = x - pull * b * square + by_x / (nu - 2) + through_root * log_root_by_b
        out[3, t] = (
            constant_by_nu
            + 0.5 * by_order
            - log_q[t]
            - by_x * shift / (nu - 2)
            + through_root * log_root_by_nu
        )


class HyperbolicSkewT(IntegratedLaw):
    r"""The generalised hyperbolic skew t (Aas and Haff, 2006), with one power and one exponential tail.

    ``skew`` is :math:`\beta\delta` and ``shape`` is :math:`\nu`, in :math:`Z = \mu + \beta W + \sqrt{W} N`
    with :math:`W = \delta^2 / \chi^2_\nu`.
    """

    parameters = (
        Parameter("skew", (-np.inf, np.inf), (-80, 80), -0.3),
        Parameter("shape", (4, np.inf), (4.1, 25), 8, Scale.RECIPROCAL),
    )
    density = staticmethod(_density)

    def _centre_and_width(self) -> tuple[Array, Array]:
        b, nu = self.params["skew"], self.params["shape"]
        delta = (2 * b**2 / ((nu - 2) ** 2 * (nu - 4)) + 1 / (nu - 2)) ** -0.5
        return -b * delta / (nu - 2), delta

    def _sample(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        centre, delta = self._centre_and_width()
        mixing = 1 / rng.chisquare(self.params["shape"], shape)
        return centre + delta * (self.params["skew"] * mixing + np.sqrt(mixing) * rng.standard_normal(shape))
