"""Simulating many long paths, a few at a time."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from tailbook.laws.lookup import QuantileTable
from tailbook.models.model import Model
from tailbook.models.simulation import Process
from tailbook.support.checks import Array, Seed, check_count, check_seed

# Few enough to stay in the processor's cache. It sets the order of the draws, so it must not depend on the machine.
_PATHS_AT_ONCE = 16


class Batch(NamedTuple):
    """Simulated returns, with their conditional standard deviations and their shocks. Each has a row for each path."""

    returns: Array
    sigma: Array
    shocks: Array


def simulate_batches(
    model: Model, params: Mapping[str, float], days: int, paths: int, seed: Seed = None, burn: int = 1000
) -> Iterator[Batch]:
    r"""Simulate as :meth:`Model.simulate` does, but several times faster, and with only a few paths in memory.

    The shocks are drawn by inversion, :math:`z = F^{-1}(U)` (Devroye, 1986, chapter 2), from a table of the
    law's quantiles that is good to about 1e-4. So a seed gives other paths than it does there.

    Parameters
    ----------
    model : Model
    params : mapping
        Named as in ``Fit.params``.
    days : int
        The length of each path.
    paths : int
        Their number, over all the batches.
    seed : int, optional
    burn : int
        The days that are simulated first, and thrown away.

    Returns
    -------
    iterator of Batch
        ``returns``, ``sigma`` and ``shocks``, each paths by days.

    Examples
    --------
    >>> params = {"omega": 0.1, "alpha": 0.1, "beta": 0.8}
    >>> batches = simulate_batches(Model("zero", "garch"), params, days=250, paths=100, seed=0)
    >>> np.concatenate([batch.returns.min(axis=1) for batch in batches]).shape
    (100,)
    """
    process, rng = Process(model._engine, params), check_seed(seed)
    days, paths, burn = check_count(days, "days"), check_count(paths, "paths"), check_count(burn, "burn", 0)
    table, first_sigma = QuantileTable(process.law), process.resting_sigma()

    def batch(done: int) -> Batch:
        z = table.sample((days + burn, min(_PATHS_AT_ONCE, paths - done)), rng)
        returns, _, sigma = process.run(z, process.mu, first_sigma)
        return Batch(np.ascontiguousarray(returns[burn:].T), sigma[burn:].T, z[burn:].T)

    return map(batch, range(0, paths, _PATHS_AT_ONCE))
