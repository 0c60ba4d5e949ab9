"""Running a model with known parameters forwards from given innovations."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from tailbook.laws import LAWS
from tailbook.models.engine import Engine
from tailbook.support.checks import Array
from tailbook.support.errors import InputError
from tailbook.support.jit import kernel

# A state that overflows gives a sigma of only 1e77 at the highest power.
_EXPLODED = 1e50


class Paths(NamedTuple):
    """Simulated returns with their conditional means and standard deviations, each days by paths."""

    returns: Array
    mu: Array
    sigma: Array


@kernel
def _autoregress(mu: float, ar1: float, first_mean: Array, sigma: Array, z: Array) -> tuple[Array, Array]:
    """The returns and their conditional means, days by paths."""
    returns, means = np.empty(z.shape), np.empty(z.shape)
    for t in range(len(z)):
        for i in range(z.shape[1]):
            means[t, i] = mu + ar1 * (returns[t - 1, i] - mu) if t else first_mean[i]
        for i in range(z.shape[1]):
            returns[t, i] = means[t, i] + sigma[t, i] * z[t, i]
    return returns, means


class Process:
    """A model with values for its parameters."""

    def __init__(self, engine: Engine, params: Mapping[str, float]) -> None:
        params, names = dict(params), engine.parameter_names
        if set(params) != set(names) or not np.isfinite(list(params.values())).all():
            raise InputError(f"This model needs finite values for exactly {names}; got {params}.")
        law = LAWS[engine.innovations]
        self.law = law(**{parameter.name: params[parameter.name] for parameter in law.parameters})
        self.mu, self.ar1 = params.get("mu", 0.0), params.get("ar1", 0.0)
        self._volatility = engine.dynamics
        self._coefficients = self._volatility.coefficients(params, self.law)

    def resting_sigma(self) -> float:
        """Where sigma settles under a long run of mild shocks: a start for the burn-in, in any units."""
        mild = np.resize([0.5, -0.5], (20_000, 1))
        return float(self._volatility.simulate(self._coefficients, mild, np.ones(1))[-1, 0])

    def run(self, z: Array, first_mean: Any, first_sigma: Any, *, may_explode: bool = False) -> Paths:
        """The paths driven by innovations ``z`` (days by paths), from the first day's mean and sigma.

        A volatility that explodes is an error, unless it ``may_explode``: it is then held at a vast value.
        """
        z = np.ascontiguousarray(z)
        sigma = self._volatility.simulate(
            self._coefficients, z, np.full(z.shape[1], first_sigma, dtype=float)
        )
        if may_explode:
            sigma = np.fmin(sigma, _EXPLODED)
        elif not sigma[-1].max() < _EXPLODED:
            raise InputError("The simulated volatility explodes. Use parameters with a persistence below 1.")
        first = np.full(z.shape[1], first_mean, dtype=float)
        returns, means = _autoregress(float(self.mu), float(self.ar1), first, sigma, z)
        return Paths(returns, means, sigma)
