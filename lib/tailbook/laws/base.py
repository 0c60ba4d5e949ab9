"""What every probability law offers, and the base of the standardised innovation laws."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from tailbook.support.checks import Array, Seed, check_alpha, check_seed
from tailbook.support.errors import InputError
from tailbook.support.jit import DENSITY, MATRIX, VECTOR, entry_point

_FAR_OUT = 1e20


class Law(ABC):
    """The law of a return, or one law for each of many days.

    Parameters may be arrays with one entry a day; arguments then broadcast against them.
    """

    @abstractmethod
    def _cdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _quantile(self, p: Array) -> Array: ...

    @abstractmethod
    def _partial_mean(self, x: Array) -> Array: ...

    @abstractmethod
    def take(self, days: Any) -> Self:
        """The laws of the days at the given positions."""

    @property
    @abstractmethod
    def batch(self) -> tuple[int, ...]:
        """The shape of the parameters: ``()`` for one law, ``(days,)`` for one a day."""

    def mean(self) -> Any:
        """The expected value."""
        return np.zeros(self.batch)[()]

    def cdf(self, x: Any) -> Any:
        r"""The distribution function, :math:`F(x) = P(X \le x)`."""
        return self._cdf(real_points(x))[()]

    def quantile(self, p: Any) -> Any:
        """The quantile :math:`F^{-1}(p)`, a signed return, for ``p`` strictly between 0 and 1."""
        p = np.asarray(p, dtype=float)
        if not np.all((p > 0) & (p < 1)):
            raise InputError("A quantile needs probabilities strictly between 0 and 1.")
        return self._quantile(p)[()]

    def partial_mean(self, x: Any) -> Any:
        r"""The mean below a point, :math:`E[X 1(X \le x)]`."""
        return self._partial_mean(real_points(x))[()]

    def pit(self, x: Any) -> Any:
        """The probability integral transform of an outcome; the cdf, for a continuous law."""
        return self.cdf(x)

    def draw(self, uniforms: Any) -> Any:
        """The random draws that correspond to uniform ones; the quantile, for a continuous law."""
        return self.quantile(uniforms)

    def var(self, alpha: float) -> Any:
        r"""Value at Risk as a positive loss, :math:`-F^{-1}(\alpha)`."""
        return -self.quantile(check_alpha(alpha))

    def es(self, alpha: float) -> Any:
        r"""Expected Shortfall as a positive loss, :math:`-E[X \mid X \le F^{-1}(\alpha)]`.

        Acerbi and Tasche (2002).
        """
        edge = -self.var(alpha)
        # The second term is zero for a continuous law, and splits an atom at the quantile otherwise.
        return -(self.partial_mean(edge) + edge * (alpha - self.cdf(edge))) / alpha

    def expectile(self, alpha: float) -> Any:
        r"""The expectile as a positive loss (EVaR).

        Minus the :math:`e` that solves :math:`\alpha E(X - e)^+ = (1 - \alpha) E(e - X)^+`
        (Newey and Powell, 1987).
        """
        alpha, mean = check_alpha(alpha), self.mean()
        point, moving = np.array(mean), np.ones(self.batch, dtype=bool)
        # Newton's method, which is monotone here. Each day stops on its own, whatever later days do.
        while moving.any():
            weighted = alpha * mean + (1 - 2 * alpha) * self._partial_mean(point)
            following = weighted / (alpha + (1 - 2 * alpha) * self._cdf(point))
            step, point = point - following, np.where(moving, following, point)
            moving = moving & (step > 1e-8 * (mean - following))
        return -point[()]

    def tail_sd(self, alpha: float) -> Any:
        """The standard deviation of the return given that VaR is exceeded (Righi and Ceretta, 2015)."""
        nodes, weights = np.polynomial.legendre.leggauss(12)
        t, es = (nodes + 1) / 2, self.es(alpha)
        # The substitution p = alpha t^5 tames the quantile's growth at zero.
        terms = (
            2.5 * w * x**4 * (self.quantile(alpha * x**5) + es) ** 2 for x, w in zip(t, weights, strict=True)
        )
        return np.sqrt(sum(terms))

    def mirrored(self) -> "Law":
        """The law of minus the return, which is what a short position earns."""
        return _Mirrored(self)

    def _by_fit(self, measure: Callable[["Law"], Any]) -> Any:
        """``measure(self)``, computed only once for each run of days that share their parameters."""
        return measure(self)

    def _decay_rate(self, side: int) -> float:
        """How fast ln f falls far out in the lower (-1) or upper (1) tail: 0 for a power law."""
        return np.inf

    def sample(self, size: int | tuple[int, ...] = (), seed: Seed = None) -> Array:
        """Independent draws, of shape ``size`` followed by the shape of the parameters."""
        shape = (*np.atleast_1d(size).astype(int), *self.batch)
        return self._sample(shape, check_seed(seed))

    def _sample(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        return self.draw(rng.uniform(2.0**-53, 1, shape))


@dataclass(frozen=True, eq=False)
class _Mirrored(Law):
    """The law of -X, for a continuous law of X."""

    original: Law

    @property
    def batch(self) -> tuple[int, ...]:
        return self.original.batch

    def take(self, days: Any) -> Self:
        return type(self)(self.original.take(days))

    def _cdf(self, x: Array) -> Array:
        return 1 - self.original._cdf(-x)

    def _quantile(self, p: Array) -> Array:
        return -self.original._quantile(np.minimum(1 - p, np.nextafter(1, 0)))

    def _partial_mean(self, x: Array) -> Array:
        return self.original._partial_mean(-x) + self.mean()

    def mean(self) -> Any:
        return -self.original.mean()

    def pit(self, x: Any) -> Any:
        return 1 - self.original.pit(-real_points(x))

    def mirrored(self) -> Law:
        return self.original


def real_points(x: Any) -> Array:
    """Points at which to evaluate a law, with infinity made a very large number."""
    x = np.asarray(x, dtype=float)
    if np.isnan(x).any():
        raise InputError("A law cannot be evaluated at NaN. Remove or fill the missing values.")
    return np.clip(x, -1e60, 1e60)


class Scale(IntEnum):
    """The scale on which the optimiser moves a parameter: the one where ln L is nearest a parabola."""

    LINEAR = 0
    LOG = 1
    RECIPROCAL = 2


@dataclass(frozen=True)
class Parameter:
    """A parameter of a law: the open range where it is defined, and how it is estimated."""

    name: str
    domain: tuple[float, float]
    bounds: tuple[float, float]
    start: float
    scale: Scale = Scale.LINEAR

    def free(self, value: float) -> float:
        """``value`` on the optimiser's scale."""
        if self.scale == Scale.LINEAR:
            return value
        return float(np.log(value)) if self.scale == Scale.LOG else 1 / value


class Innovations(Law):
    """A parametric law with mean 0 and variance 1."""

    parameters: ClassVar[tuple[Parameter, ...]] = ()
    density: ClassVar[Any]
    # Each law that is a special case of this one, with the values that make it so.
    nests: ClassVar[dict[str, dict[str, float]]] = {}

    def __init__(self, **values: Any) -> None:
        names = [parameter.name for parameter in self.parameters]
        if set(values) != set(names):
            raise InputError(f"{type(self).__name__} takes the parameters {names}; got {list(values)}.")
        arrays = np.broadcast_arrays(*(np.asarray(values[name], dtype=float) for name in names))
        # The days of any parameter that came as a Series, so that a forecast can check them.
        self._days = [value.index for value in values.values() if isinstance(value, pd.Series)]
        self.params: dict[str, Array] = dict(zip(names, arrays, strict=True))
        for parameter in self.parameters:
            low, high = parameter.domain
            if not np.all((self.params[parameter.name] > low) & (self.params[parameter.name] < high)):
                raise InputError(
                    f"The {parameter.name} of {type(self).__name__} must lie strictly between "
                    f"{low:g} and {high:g}."
                )

    def __repr__(self) -> str:
        if self.batch:
            return f"{type(self).__name__}(one law for each of {self.batch[0]} days)"
        return f"{type(self).__name__}({', '.join(f'{k}={v:.4g}' for k, v in self.params.items())})"

    @property
    def batch(self) -> tuple[int, ...]:
        return next(iter(self.params.values())).shape if self.params else ()

    def take(self, days: Any) -> Self:
        return type(self)(**{k: v[days] for k, v in self.params.items()}) if self.batch else self

    def _by_fit(self, measure: Callable[[Law], Any]) -> Any:
        if len(self.batch) != 1 or self.batch[0] < 2:
            return measure(self)
        is_new = np.append(True, np.any([np.diff(values) != 0 for values in self.params.values()], axis=0))
        return measure(self.take(is_new))[np.cumsum(is_new) - 1]

    def logpdf(self, x: Any) -> Any:
        """The logarithm of the density."""
        shape, theta, (points,) = self._flatten(real_points(x))
        return _log_density(self.density, theta, points).reshape(shape)[()]

    def pdf(self, x: Any) -> Any:
        """The density."""
        return np.exp(self.logpdf(x))

    def _decay_rate(self, side: int) -> float:
        near, far = self.logpdf(side * _FAR_OUT * np.array([1, 2]))
        has_vanished = near == -np.inf or near == far
        return np.inf if has_vanished else (near - far) / _FAR_OUT

    def _flatten(self, *arrays: Array) -> tuple[tuple[int, ...], Array, list[Array]]:
        """Broadcast arrays against the parameters, as the rows and vectors that kernels take."""
        shape = np.broadcast_shapes(self.batch, *(np.shape(array) for array in arrays))
        theta = np.empty((*shape, len(self.params)))
        for column, values in enumerate(self.params.values()):
            theta[..., column] = values
        flat = [np.broadcast_to(array, shape).flatten() for array in arrays]
        return shape, theta.reshape(flat[0].size, len(self.params)), flat


@entry_point(DENSITY, MATRIX, VECTOR)
def _log_density(density: Any, theta: Array, x: Array) -> Array:
    result, work = np.empty(x.size), np.empty((theta.shape[1] + 3, 512))
    first = 0
    for last in range(1, x.size + 1):
        # Neighbours with the same parameters share one call.
        same = last < x.size and last - first < work.shape[1]
        for j in range(theta.shape[1]):
            same = same and theta[last, j] == theta[first, j]
        if not same:
            density(x[first:last], theta[first], work)
            for i in range(first, last):
                result[i] = work[0, i - first]
            first = last
    return result
