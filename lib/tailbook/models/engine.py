"""The bridge between a named model and the kernels: bounds, starting points, scale and the cache."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from tailbook.laws import LAWS
from tailbook.laws.base import Innovations
from tailbook.models import likelihood, search
from tailbook.models.volatility import VOLATILITIES, egarch
from tailbook.models.volatility.base import COEFFICIENTS, Volatility
from tailbook.support.cache import Arrays, cached, source_digest
from tailbook.support.checks import Array
from tailbook.support.errors import look_up
from tailbook.support.nudge import nudged

MEANS = {"zero": (), "constant": ("mu",), "ar1": ("mu", "ar1")}
_MEAN_LIMITS = {"mu": 10.0, "ar1": 0.9999}


class Pass(NamedTuple):
    """What one pass over standardised returns gives; ``mu`` and ``sigma`` run on to tomorrow."""

    loglik: float
    gradient: Array
    theta: Array
    coefficients: Array
    mu: Array
    sigma: Array


def rounded(standardised: Array) -> Array:
    """Values rounded to a billionth of a standard deviation.

    Percent and decimal returns then send the search down the same path, even where the likelihood has kinks.
    """
    return np.round(standardised * 2.0**30) / 2.0**30


def standardise(returns: Array, sample: slice = slice(None)) -> tuple[Array, float, float]:
    """The returns divided by the standard deviation of ``sample``, and rounded; that scale; and the scaled mean."""
    scale = float(returns[sample].std())
    data = rounded(returns / scale)
    return data, scale, float(data[sample].mean())


@dataclass(frozen=True)
class Engine:
    """A model as the kernels see it. Its methods take returns of about unit variance."""

    mean: str
    volatility: str
    innovations: str
    # Holds omega at 1, so that only the shape of a law is fitted to residuals.
    unit_variance: bool = False
    negative_gamma: bool = False

    def __post_init__(self) -> None:
        look_up(MEANS, self.mean, "mean")
        look_up(VOLATILITIES, self.volatility, "volatility model")
        look_up(LAWS, self.innovations, "innovation law")

    @property
    def dynamics(self) -> Volatility:
        """What the volatility model declares."""
        return egarch.EITHER_SIGN if self.negative_gamma else VOLATILITIES[self.volatility]

    @property
    def _kernels(self) -> tuple[Any, Any, Any]:
        law = LAWS[self.innovations]
        scales = np.array([parameter.scale for parameter in law.parameters], dtype=np.int64)
        return self.dynamics.recursion, law.density, scales

    @property
    def free_names(self) -> list[str]:
        """The name of each entry of the free vector."""
        law = [parameter.name for parameter in LAWS[self.innovations].parameters]
        return [*_MEAN_LIMITS, *self.dynamics.bounds, *law]

    @property
    def parameter_names(self) -> list[str]:
        """The names of the usual parameters."""
        theta = np.array([parameter.start for parameter in LAWS[self.innovations].parameters], dtype=float)
        return list(self.report(np.zeros(2), theta, np.ones(COEFFICIENTS), 1.0))

    def box(self, centre: float) -> Array:
        """The lower and upper bounds of the free vector, for returns with mean ``centre``."""
        bounds: list[Any] = [
            (middle - limit, middle + limit) if name in MEANS[self.mean] else (0.0, 0.0)
            for (name, limit), middle in zip(_MEAN_LIMITS.items(), (centre, 0.0), strict=True)
        ]
        bounds += [(1.0, 1.0)] if self.unit_variance else self.dynamics.bounds.values()
        bounds += [sorted(map(p.free, p.bounds)) for p in LAWS[self.innovations].parameters]
        return np.array(bounds).T.copy()

    def boxes(self, centre: float) -> Array:
        """The box, followed by the narrower box of each retreat."""
        boxes = np.array([self.box(centre)] * (1 + len(self.dynamics.retreats)))
        for box, narrower in zip(boxes[1:], self.dynamics.retreats, strict=True):
            for name, bounds in narrower.items():
                box[:, self.free_names.index(name)] = bounds
        return boxes

    def starts(self, centre: float) -> Array:
        """The fresh starting points."""
        law = [parameter.free(parameter.start) for parameter in LAWS[self.innovations].parameters]
        mu = centre if MEANS[self.mean] else 0.0
        starts = np.array([[mu, 0.0, *start, *law] for start in self.dynamics.starts])
        return np.clip(starts, *self.box(centre))

    def evaluate(self, r: Array, free: Array) -> Pass:
        """One pass at the given free vector."""
        return Pass(*likelihood.evaluate(*self._kernels, np.array(r), np.array(free)))

    def residuals(self, r: Array, free: Array, windows: Any) -> Array:
        """Each window's standardised residuals as a row, padded on the right with infinity."""
        edges = np.array(windows, dtype=np.int64, order="C")
        return likelihood.residuals(*self._kernels, r, np.array(free, order="C"), edges)

    def fit_windows(
        self, r: Array, centre: float, windows: Any, starts: Array | None = None, *, forecasts: bool = True
    ) -> Arrays:
        """Fit windows given as rows (first, last, until), through the cache; ``r`` ends before the last day."""
        starts = self.starts(centre) if starts is None else starts
        edges = np.array(windows, dtype=np.int64, order="C")

        def compute() -> Arrays:
            named = search.fit_windows(
                *self._kernels, np.append(r, 0.0), self.boxes(centre), starts, edges
            )._asdict()
            if not forecasts:
                del named["mu"], named["sigma"]
            return named

        return cached(compute, source_digest("models"), self, r, centre, edges, starts, forecasts)

    def fit_sample(self, r: Array, centre: float) -> Arrays:
        """Fit all of ``r``, starting also from each nested model's optimum, so never fitting worse."""
        r = nudged(r)
        fitted: dict[Engine, Arrays] = {}

        def fit(engine: Engine) -> Arrays:
            if engine not in fitted:
                starts = list(engine.starts(centre))
                for smaller, extra_volatility, fixed in engine._nested():
                    inner = fit(smaller)
                    volatility = inner["free"][0, : inner["free"].shape[1] - inner["theta"].shape[1]]
                    values = smaller.law(inner["theta"][0]).params | fixed
                    law = [p.free(float(values[p.name])) for p in LAWS[engine.innovations].parameters]
                    starts.append(np.array([*volatility, *extra_volatility, *law]))
                fitted[engine] = engine.fit_windows(r, centre, [(0, len(r), len(r) + 1)], np.array(starts))
            return fitted[engine]

        return fit(self)

    def _nested(self) -> Iterator[tuple["Engine", tuple[float, ...], dict[str, Any]]]:
        if nests := self.dynamics.nests:
            yield Engine(self.mean, nests[0], self.innovations), nests[1], {}
        for name, fixed in LAWS[self.innovations].nests.items():
            yield Engine(self.mean, self.volatility, name, negative_gamma=self.negative_gamma), (), fixed
        if self.negative_gamma:
            yield replace(self, negative_gamma=False), (), {}

    def law(self, theta: Array) -> Innovations:
        """The innovation law for one row of parameters, or for one row a day."""
        law = LAWS[self.innovations]
        return law(**{p.name: values for p, values in zip(law.parameters, theta.T, strict=True)})

    def report(self, free: Array, theta: Array, coefficients: Array, scale: Any) -> dict[str, Array]:
        """The usual parameters, in the units of the data."""
        law, mean = self.law(theta), {"mu": free.T[0] * scale, "ar1": free.T[1]}
        volatility = self.dynamics.report(coefficients, scale, law)
        return {name: mean[name] for name in MEANS[self.mean]} | volatility | law.params
