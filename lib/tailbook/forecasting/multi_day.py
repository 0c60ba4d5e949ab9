"""Forecasts of the return over several days, by simulating paths."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tailbook.forecasting.filtered import Filtered
from tailbook.forecasting.forecast import Forecast, announced
from tailbook.forecasting.rolling import roll
from tailbook.laws.empirical import Empirical
from tailbook.laws.predictive import Predictive
from tailbook.models import Model
from tailbook.models.degeneracy import EXPLODED, NO_FINITE_ES, first_flags, flag_where
from tailbook.models.simulation import Process
from tailbook.support.checks import Array, as_returns, check_count
from tailbook.support.errors import InputError
from tailbook.support.workers import run_tasks

# The paths have exploded if their standard deviation is this many times the scale of their central 98%.
_EXPLODED_SPREAD = 20
_NORMAL_CENTRAL_RANGE = 4.65


@dataclass(frozen=True, eq=False, repr=False)
class _PathSums(Empirical):
    """The law of simulated sums, some of whose rows are drawn from a law with no mean."""

    has_mean: Any

    def _if_finite(self, measure: Any) -> Any:
        return np.where(self.has_mean[self.rows], measure, np.inf)[()]

    def es(self, alpha: float) -> Any:
        return self._if_finite(super().es(alpha))

    def tail_sd(self, alpha: float) -> Any:
        return self._if_finite(super().tail_sd(alpha))

    def expectile(self, alpha: float) -> Any:
        return self._if_finite(super().expectile(alpha))


def _law_of_sums(sums: Array, has_mean: Any) -> tuple[Predictive, Any]:
    """The law of each sorted row, and whether a few of its paths have exploded."""
    paths = sums.shape[1]
    low, median, high = sums[:, [paths // 100, paths // 2, -1 - paths // 100]].T
    mean, sd, spread = sums.mean(axis=1), sums.std(axis=1), (high - low) / _NORMAL_CENTRAL_RANGE
    exploded = (sd > _EXPLODED_SPREAD * spread) & (spread > 0)
    # Taking off a mean that a few vast paths have set would leave no digits of the other paths.
    centre, scale = np.where(exploded | ~has_mean, [median, spread], [mean, sd])
    standard = (sums - centre[:, None]) / scale[:, None]
    shocks = _PathSums(standard, np.full(len(sums), paths), np.arange(len(sums)), has_mean)
    return Predictive(centre, scale, shocks), exploded


def multi_day_forecast(
    returns: Any,
    model: Model | Filtered,
    horizon: int = 10,
    window: int = 1000,
    refit_every: int = 1,
    n_jobs: int | None = None,
    *,
    expanding: bool = False,
    paths: int = 5000,
    seed: int = 0,
) -> Forecast:
    r"""Forecast the sum of the next ``horizon`` log returns, for periods that do not overlap.

    Each path feeds random shocks through the fitted recursions, :math:`r^* = \mu^* + \sigma^* z^*`, and the
    forecast is the empirical law of the paths' sums (Barone-Adesi, Giannopoulos and Vosper, 1999). The
    shocks come from the fitted law for a ``Model``, from the residuals for ``FHS``, and from the residuals
    with a generalised Pareto tail for ``EVT``.

    Under EGARCH with heavy-tailed shocks, such as Student's t, the sum over two or more days has no mean.
    Its VaR is given, its ES is infinite, and the forecast is flagged. There, and where a few paths explode,
    ``mu`` and ``sigma`` are the median and the scale of the central 98% of the paths.

    Parameters
    ----------
    returns, model, window, refit_every, n_jobs, expanding
        As for :func:`rolling_forecast`.
    horizon, paths, seed : int

    Returns
    -------
    Forecast
        Indexed by the first day of each period; days left over after the last whole period are not
        forecast. ``tomorrow`` is for the period that follows the data.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> f = multi_day_forecast(r, tb.Model(), horizon=10, refit_every=250)
    >>> print(len(f), f"{f.tomorrow.var(0.01):.0f}")
    51 19
    """
    filter_model = model.model if isinstance(model, Filtered) else model
    if not isinstance(filter_model, Model):
        raise InputError(f"Paths need a Model, or FHS, EVT or TwoStep on one; got {model!r}.")
    horizon, paths = check_count(horizon, "horizon"), check_count(paths, "paths", 100)
    daily = roll(as_returns(returns), model, window, refit_every, n_jobs, expanding)
    origins = np.arange(0, len(daily) - horizon + 1, horizon)
    if not origins.size:
        raise InputError(f"The {len(daily)} days after the first window hold no period of {horizon} days.")
    engine = filter_model._engine
    estimates = [*daily.params.iloc[origins].to_dict("records"), daily._next_params]
    first_days = [*(daily.law.take(day) for day in origins), daily.tomorrow]
    names = engine.parameter_names

    def simulate(task: tuple[int, dict[str, float], Predictive]) -> Array:
        day, params, start = task
        shocks = start.innovations.sample((horizon, paths), np.random.SeedSequence(seed, spawn_key=(day,)))
        if horizon == 1:
            return np.sort(start.mu + start.sigma * shocks[0])
        process = Process(engine, {name: params[name] for name in names})
        return np.sort(process.run(shocks, start.mu, start.sigma, may_explode=True).returns.sum(axis=0))

    tasks = zip([*origins.tolist(), len(daily)], estimates, first_days, strict=True)
    sums = np.array(run_tasks(simulate, tasks, f"{horizon}-day paths", n_jobs))
    has_mean = np.ones(len(sums), dtype=bool)
    if horizon > 1:
        has_mean[:] = [
            engine.dynamics.has_moment(p, day.innovations, 1)
            for p, day in zip(estimates, first_days, strict=True)
        ]
    law, exploded = _law_of_sums(sums, has_mean)
    flags = first_flags(
        np.array([*daily.flags.iloc[origins], daily.tomorrow_flag], dtype=object),
        flag_where(~has_mean, NO_FINITE_ES),
        flag_where(exploded, EXPLODED),
    )
    realised = daily.returns.to_numpy()[: origins.size * horizon].reshape(-1, horizon).sum(axis=1)
    forecast = Forecast(
        f"{daily.name}, {horizon}-day",
        pd.Series(realised, daily.returns.index[origins], name=daily.returns.name),
        law.take(slice(-1)),
        law.take(-1),
        daily.params.iloc[origins],
        daily.loglik.iloc[origins],
        daily.converged.iloc[origins],
        flags=pd.Series(flags[:-1], daily.returns.index[origins], dtype=object, name="flag"),
        tomorrow_flag=flags[-1],
    )
    return announced(forecast)
