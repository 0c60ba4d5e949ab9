"""A forecast of the next several days from every day, by paths through an APARCH model."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from tailbook.forecasting.forecast import Forecast
from tailbook.forecasting.parts import NoTomorrow
from tailbook.laws.empirical import Empirical, ParetoTailed
from tailbook.laws.predictive import Predictive
from tailbook.support.checks import Array, check_count
from tailbook.support.errors import InputError
from tailbook.support.jit import kernel
from tailbook.support.special import exp, log

_APARCH = ["omega", "alpha", "beta", "gamma", "delta"]
_SMALLEST_POOL = 50_000


@kernel
def _growth(shocks: Array, aparch: Array) -> Array:
    """What each shock multiplies sigma ** delta by."""
    _, alpha, beta, gamma, delta = aparch
    factors = np.empty(shocks.size)
    for i in range(shocks.size):
        factors[i] = beta + alpha * exp(delta * log(abs(shocks[i]) - gamma * shocks[i]))
    return factors


@kernel
def _add_surprises(
    sums: Array, pool: Array, growth: Array, picks: Any, weights: Array, sigma: float, aparch: Array
) -> None:
    """Add each path's weighted surprises to ``sums``; ``picks`` are positions in the pool, days by paths."""
    omega, delta = aparch[0], aparch[4]
    state, sigmas = np.full(sums.size, sigma**delta), np.full(sums.size, sigma)
    for t in range(weights.size):
        for i in range(sums.size):
            sums[i] += weights[t] * sigmas[i] * pool[picks[t, i]]
        if t + 1 < weights.size:
            for i in range(sums.size):
                state[i] = omega + state[i] * growth[picks[t, i]]
            for i in range(sums.size):
                sigmas[i] = exp(log(state[i]) / delta)


def _draws(daily: Forecast, shape: tuple[int, int], rng: np.random.Generator) -> Iterator[tuple[Array, Any]]:
    """For each day a pool of shocks, and the positions in it that the paths draw."""
    estimates = daily.params.to_numpy()
    is_refit = np.append(True, (estimates[1:] != estimates[:-1]).any(axis=1))
    for day in range(len(daily)):
        law = daily.shocks.take(day)
        body = law.body if isinstance(law, ParetoTailed) else law
        if isinstance(body, Empirical):
            pool = body.ordered[body.rows, : body.sizes[body.rows]]
        elif is_refit[day]:
            pool = law.sample(max(shape[0] * shape[1], _SMALLEST_POOL), rng)
        picks = rng.integers(pool.size, size=shape, dtype=np.uint32)
        if isinstance(law, ParetoTailed):
            beyond = np.flatnonzero(picks < round(law.share * pool.size))
            picks.ravel()[beyond] = pool.size + np.arange(beyond.size)
            pool = np.append(pool, law._tail_quantile(law.share * (1 - rng.random(beyond.size))))
        yield pool, picks


def overlapping_forecast(daily: Forecast, horizon: int = 10, *, paths: int = 5000, seed: int = 0) -> Forecast:
    r"""Extend each one-day forecast of an APARCH model to the sum of the next ``horizon`` log returns.

    Each path starts from the day's mean and volatility, and feeds random shocks through
    :math:`\sigma_{t+1}^\delta = \omega + \sigma_t^\delta (\beta + \alpha (|z_t| - \gamma z_t)^\delta)` and the
    AR(1) mean (Barone-Adesi, Giannopoulos and Vosper, 1999; García Jorcano, 2020, section 3.3.4). ``FHS`` draws
    residuals, and ``EVT`` replaces each that lies beyond its threshold by a generalised Pareto draw. A fitted
    law gives a pool of at least 50,000 draws at each refit, and the paths draw from that.

    Neighbouring outcomes share all but one day, so **a backtest of them rejects too often**.
    :func:`multi_day_forecast` takes any model, and its periods do not overlap.

    Parameters
    ----------
    daily : Forecast
        From :func:`rolling_forecast`, with an APARCH ``Model``, or ``FHS`` or ``EVT`` on one.
    horizon, paths, seed : int

    Returns
    -------
    Forecast
        Indexed by the first day of each period that ends within the data. It has no ``tomorrow``.
    """
    is_aparch = isinstance(daily, Forecast) and {*_APARCH} <= {*daily.params} and "shift" not in daily.params
    if not is_aparch or isinstance(daily.shocks, Predictive):
        raise InputError(
            f"Give the rolling forecast of an APARCH Model, or of FHS or EVT on one; got {daily!r}."
        )
    horizon, paths = check_count(horizon, "horizon"), check_count(paths, "paths", 100)
    periods = len(daily) - horizon + 1
    if periods < 1:
        raise InputError(f"The {len(daily)} days that were forecast hold no period of {horizon} days.")

    aparch = np.array(daily.params[_APARCH], order="C")
    level, ar1 = daily.params.reindex(columns=["mu", "ar1"], fill_value=0.0).to_numpy().T
    # A surprise also moves the mean of each later day of its path.
    weights = np.cumsum(ar1[:, None] ** np.arange(horizon), axis=1)[:, ::-1].copy()
    expected = horizon * level + weights[:, 0] * (daily.law.mu - level)

    rng = np.random.default_rng(check_count(seed, "seed", 0))
    sums, means, sds = np.zeros((periods, paths)), np.empty(periods), np.empty(periods)
    growth, known = np.empty(0), None
    for day, (pool, picks) in zip(range(periods), _draws(daily, (horizon, paths), rng), strict=False):
        if horizon > 1 and pool is not known:
            growth, known = _growth(pool, aparch[day]), pool
        row = sums[day]
        _add_surprises(row, pool, growth, picks, weights[day], daily.law.sigma[day], aparch[day])
        row.sort()
        means[day] = row.sum() / paths
        row -= means[day]
        sds[day] = np.sqrt(row @ row / paths)
        row /= sds[day]

    shocks = Empirical(sums, np.full(periods, paths), np.arange(periods))
    realised = np.convolve(daily.returns, np.ones(horizon), "valid")
    no_tomorrow: Any = NoTomorrow()
    return Forecast(
        f"{daily.name}, {horizon}-day",
        pd.Series(realised, daily.returns.index[:periods], name=daily.returns.name),
        Predictive(expected[:periods] + means, sds, shocks),
        no_tomorrow,
        daily.params.iloc[:periods],
        daily.loglik.iloc[:periods],
        daily.converged.iloc[:periods],
        flags=daily.flags.iloc[:periods],
    )
