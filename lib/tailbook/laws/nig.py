"""The normal inverse Gaussian law."""

import math

import numpy as np
from scipy import special

from tailbook.laws.base import Parameter, Scale
from tailbook.laws.integrated import IntegratedLaw
from tailbook.support.checks import Array
from tailbook.support.jit import kernel
from tailbook.support.special import log

_FIRST, _STEP, _PIECES, _TERMS = -32.0, 0.25, 256, 8


def _bessel_table() -> Array:
    """Piecewise polynomials for ln(K1(y) e^y) in u = ln y; beyond them it is linear in u."""
    nodes = np.polynomial.chebyshev.chebpts1(_TERMS) / 2
    u = _FIRST + _STEP * (np.arange(_PIECES) + 0.5 + nodes[:, None])
    return np.linalg.solve(np.vander(nodes), np.log(special.k1e(np.exp(u)))).T.copy()


_TABLE = _bessel_table()


@kernel
def _density(z: Array, theta: Array, out: Array) -> None:
    rho, zeta = theta[0], theta[1]
    rest = 1 - rho * rho
    delta, steepness, shift = math.sqrt(zeta * rest), zeta / math.sqrt(rest), rho / math.sqrt(rest)
    log_steepness = math.log(steepness)
    for t in range(z.size):
        out[4, t] = 0.5 * log(1 + (z[t] / delta + shift) ** 2)
    for t in range(z.size):
        position = (log_steepness + out[4, t] - _FIRST) / _STEP
        inside = min(max(position, 0.0), _PIECES - 1e-9)
        piece = int(inside)
        value = slope = 0.0
        for k in range(_TERMS):
            slope = slope * (inside - piece - 0.5) + value
            value = value * (inside - piece - 0.5) + _TABLE[piece, k]
        out[0, t], out[1, t] = value + slope * (position - inside), slope / _STEP
    constant = math.log(steepness / (math.pi * delta)) + zeta
    for t in range(z.size):
        x = z[t] / delta + shift
        root = math.sqrt(1 + x * x)
        decay, bessel_slope = steepness * (rho * x - root), out[1, t]
        by_x = (bessel_slope - 1) * x / root**2 + steepness * (rho - x / root)
        by_log_steepness = 1 + bessel_slope + decay
        out[0, t] += constant - out[4, t] + decay
        out[1, t] = by_x / delta
        out[2, t] = (by_log_steepness + 1 + by_x * x) * rho / rest + steepness * x + by_x / math.sqrt(rest)
        out[3, t] = 1 + (by_log_steepness - 0.5 - 0.5 * by_x * z[t] / delta) / zeta


class NormalInverseGaussian(IntegratedLaw):
    r"""The normal inverse Gaussian law (Barndorff-Nielsen, 1997), standardised.

    ``skew`` is :math:`\beta / \alpha` and ``shape`` is :math:`\delta \sqrt{\alpha^2 - \beta^2}`, in
    :math:`f(z) \propto e^{\beta z} K_1(\alpha q) / q` with :math:`q^2 = \delta^2 + (z - \mu)^2`.
    """

    parameters = (
        Parameter("skew", (-1, 1), (-0.99, 0.99), -0.1),
        Parameter("shape", (0, np.inf), (0.01, 25), 2, Scale.LOG),
    )
    density = staticmethod(_density)

    def _centre_and_width(self) -> tuple[Array, Array]:
        rho, zeta = self.params["skew"], self.params["shape"]
        return -rho * np.sqrt(zeta), np.sqrt(zeta * (1 - rho**2))

    def _sample(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        rho, zeta = self.params["skew"], self.params["shape"]
        mixing = rng.wald(1.0, zeta, shape)
        return rho * np.sqrt(zeta) * (mixing - 1) + np.sqrt((1 - rho**2) * mixing) * rng.standard_normal(
            shape
        )
