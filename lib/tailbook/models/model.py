"""A named time-series model of returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from tailbook.models.degeneracy import explain
from tailbook.models.fit import Fit
from tailbook.models.simulation import Paths, Process
from tailbook.models.specification import Specification
from tailbook.support.checks import Seed, as_returns, check_count
from tailbook.support.errors import DegenerateWarning, InputError, warn
from tailbook.support.ledger import LEDGER

SHORTEST_SAMPLE = 30


@dataclass(frozen=True)
class Model(Specification):
    r"""A conditional mean, a volatility recursion and an innovation law.

    :math:`r_t = m_t + \sigma_t z_t`, with :math:`m_t = \mu + \phi (r_{t-1} - \mu)` and independent
    :math:`z_t` of mean 0 and variance 1. The recursions and the likelihood follow rugarch (Ghalanos,
    2019); ``docs/conventions.md`` writes them out.

    Parameters
    ----------
    mean : {"zero", "constant", "ar1"}
    volatility : {"constant", "arch", "garch", "gjr", "egarch", "aparch", "fgarch"}
    innovations : str
        Any name that :func:`law` takes.
    negative_gamma : bool
        For EGARCH, lift the bound :math:`\gamma \ge 0` on the response to a shock's size, as rugarch does. It is
        for re-running others' work: below zero the recursion need not forget its start (Wintenberger, 2013),
        so fits may not converge, and may differ between machines.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> fit = Model("ar1", "gjr", "std").fit(r)
    >>> print(f"{fit.params['beta']:.2f} {fit.next_sigma:.1f}")
    0.94 2.8
    """

    def fit(self, returns: Any) -> Fit:
        r"""Estimate the model by maximum likelihood, :math:`\max \sum_t \ln f(z_t) - \ln \sigma_t`.

        Parameters
        ----------
        returns : Series or array
            In any units, oldest first, with no missing value.
        """
        series = as_returns(returns)
        if len(series) < SHORTEST_SAMPLE:
            raise InputError(f"A fit needs at least {SHORTEST_SAMPLE} returns; got {len(series)}.")
        if np.ptp(series.to_numpy()) == 0:
            raise InputError(
                "The returns are constant, so they have no volatility to model. Check the column."
            )
        fit = Fit(self, series)
        if fit.degenerate:
            LEDGER.count(degenerate={f"{self} ({fit.flag})": 1})
            warn(f"The fit of {self} is degenerate. {explain([fit.flag])}", DegenerateWarning)
        return fit

    def simulate(
        self, params: Mapping[str, float], days: int, paths: int = 1, seed: Seed = None, burn: int = 1000
    ) -> Paths:
        """Simulate from given parameters, after ``burn`` days that are thrown away.

        Parameters
        ----------
        params : mapping
            Named as in ``Fit.params``.
        days, paths : int
            The shape of the result.
        seed : int, optional

        Returns
        -------
        Paths
            ``returns``, and each day's true ``mu`` and ``sigma``.
        """
        process = Process(self._engine, params)
        days, burn = check_count(days, "days"), check_count(burn, "burn", 0)
        z = process.law.sample((days + burn, check_count(paths, "paths")), seed)
        return Paths(*(part[burn:] for part in process.run(z, process.mu, process.resting_sigma())))
