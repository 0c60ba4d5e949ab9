"""The law of a cubic in a standard normal variate, whether or not the cubic is monotone."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from tailbook.laws.base import Law
from tailbook.support.bisection import bisect
from tailbook.support.checks import Array
from tailbook.support.jit import exact_kernel

_REACH = 9.0
_BLOCK = 256


@exact_kernel
def _crossings(a0: Array, a1: Array, a2: Array, a3: Array, low: Array, high: Array, rising: Any) -> Array:
    """Where each cubic changes sign between ``low`` and ``high``, or the nearer end; by bisection in SIMD lanes."""
    z, step = (low + high) / 2, (high - low) / 4
    for first in range(0, z.size, _BLOCK):
        for _ in range(50):
            for i in range(np.uint64(first), np.uint64(min(first + _BLOCK, z.size))):
                below = a0[i] + z[i] * (a1[i] + z[i] * (a2[i] + z[i] * a3[i])) <= 0
                z[i] += step[i] if below == rising[i] else -step[i]
                step[i] /= 2
    return z


@dataclass(frozen=True, eq=False)
class CubicOfNormal(Law):
    """The law of ``sum(powers[k] * Z**k)``, which must have mean zero."""

    powers: Array

    @property
    def batch(self) -> tuple[int, ...]:
        return self.powers.shape[1:]

    def take(self, days: Any) -> Self:
        return type(self)(self.powers[:, days])

    def _at(self, z: Any) -> Array:
        return polyval(z, self.powers, tensor=False)

    def rises_between(self, low: float, high: float) -> Any:
        """Whether the cubic rises all the way between the normal quantiles at two levels."""
        _, a1, a2, a3 = self.powers
        start, end = special.ndtri([low, high])
        flattest = np.clip(-a2 / (3 * np.where(a3 > 0, a3, np.inf)), start, end)
        return np.all([a1 + 2 * a2 * z + 3 * a3 * z**2 > 0 for z in (start, flattest, end)], axis=0)

    def _below(self, x: Array) -> tuple[Array, Array]:
        """The starts and ends of the (up to three) intervals of z on which the cubic is at most ``x``."""
        _, a1, a2, a3 = np.broadcast_arrays(*self.powers, x)[:4]
        with np.errstate(divide="ignore", invalid="ignore"):
            root = -a2 - np.copysign(np.sqrt(a2**2 - 3 * a1 * a3), a2)
            turns = np.clip(np.nan_to_num([root / (3 * a3), a1 / root], nan=_REACH), -_REACH, _REACH)
        edges = np.sort([np.full(a1.shape, -_REACH), *turns, np.full(a1.shape, _REACH)], axis=0)
        start, end = edges[:-1], edges[1:]
        rising = self._at(end) >= self._at(start)
        flat = [
            np.broadcast_to(a, start.shape).flatten() for a in (self.powers[0] - x, a1, a2, a3, start, end)
        ]
        crossing = _crossings(*flat, rising.flatten()).reshape(start.shape)
        return np.where(rising, start, crossing), np.where(rising, crossing, end)

    def _cdf(self, x: Array) -> Array:
        start, end = self._below(x)
        return np.clip((special.ndtr(end) - special.ndtr(start)).sum(axis=0), 0, 1)

    def _partial_mean(self, x: Array) -> Array:
        _, a1, a2, a3 = self.powers

        def integral(z: Array) -> Array:
            return -(a1 + a2 * z + a3 * (z * z + 2)) * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)

        start, end = self._below(x)
        return (integral(end) - integral(start)).sum(axis=0)

    def _quantile(self, p: Array) -> Array:
        x = np.array(self._at(special.ndtri(p)))
        folded = np.abs(self._cdf(x) - p) > 1e-9 * p + 1e-14
        if folded.any():
            part = CubicOfNormal(np.array([np.broadcast_to(a, x.shape)[folded] for a in self.powers]))
            target, reach = np.broadcast_to(p, x.shape)[folded], polyval(_REACH, np.abs(part.powers))
            x[folded] = bisect(lambda middle: part._cdf(middle) < target, -reach, reach)
        return x

    def _sample(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        return self._at(rng.standard_normal(shape))
