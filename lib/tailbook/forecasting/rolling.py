"""Rolling and expanding one-day-ahead forecasts."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from tailbook.forecasting.base import Forecaster, Prediction, Schedule
from tailbook.forecasting.forecast import Forecast, announced
from tailbook.forecasting.own_function import OwnFunction
from tailbook.forecasting.parametric import Parametric
from tailbook.forecasting.parts import doubt_parts
from tailbook.models import Model
from tailbook.models.degeneracy import first_flags, size_flags
from tailbook.support.checks import Array, as_returns, check_count, label
from tailbook.support.errors import InputError
from tailbook.support.ledger import LEDGER
from tailbook.support.workers import worker_count


def rolling_forecast(
    returns: Any,
    model: Model | Forecaster | Callable[[pd.Series], Any],
    window: int = 1000,
    refit_every: int = 1,
    n_jobs: int | None = None,
    *,
    expanding: bool = False,
) -> Forecast:
    r"""Forecast each day's return from the days before it.

    The forecast for day :math:`t` is the law of :math:`\mu_t + \sigma_t Z`, estimated on days
    :math:`t - w, \dots, t - 1` (McNeil, Frey and Embrechts, 2015, chapter 9). Between refits the
    parameters are held, while the mean and the volatility keep following the returns.

    Parameters
    ----------
    returns : Series or array
        In any units, oldest first, with no missing value.
    model : Model, another forecaster, or a function
        A function takes a window of returns as a Series, and gives the next day's ``(mu, sigma, law)``, as in
        :meth:`Forecast.from_parts`. All three are then held until it is called again.
    window : int
        The days in each estimation sample; the first forecast is for the day after the first window.
    refit_every : int
        The days between estimations.
    n_jobs : int, optional
        The number of cores, by default ``TAILBOOK_JOBS`` or all. It never changes the result.
    expanding : bool
        Keep every past day in the sample, starting with ``window`` of them.

    Returns
    -------
    Forecast

    Warns
    -----
    DegenerateWarning
        Once, if any forecast is degenerate; ``Forecast.flags`` says which.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> f = rolling_forecast(r, tb.Model(innovations="std"), window=1000)
    >>> print(len(f), (f.returns < -f.var(0.01)).sum())
    511 18
    """
    series = as_returns(returns)
    if not callable(model) or isinstance(model, type):
        return announced(roll(series, model, window, refit_every, n_jobs, expanding))
    forecast = roll(series, OwnFunction(model, series.index), window, refit_every, n_jobs, expanding)
    doubt_parts(forecast.returns, forecast.law)
    return announced(forecast)


def roll(
    series: pd.Series,
    model: Any,
    window: int,
    refit_every: int,
    n_jobs: int | None,
    expanding: bool,
) -> Forecast:
    """:func:`rolling_forecast` on checked returns, with its flags set and no warning."""
    forecaster = Parametric(model) if isinstance(model, Model) else model
    if not isinstance(forecaster, Forecaster):
        raise InputError(
            f"model must be a tailbook.Model(...), another forecaster such as HS(), or a function; got {model!r}."
        )
    schedule = checked_schedule(series, window, refit_every, expanding, forecaster.shortest_window)

    found = forecaster._predict(series.to_numpy(copy=True), schedule, worker_count(n_jobs))
    fits, index, fit_of_day = len(schedule.last), series.index[window:], schedule.fit_of_day[:-1]
    converged = np.ones(fits, dtype=bool) if found.converged is None else found.converged
    loglik = np.full(fits, np.nan) if found.loglik is None else found.loglik
    if found.converged is not None:
        LEDGER.count(fits, (~converged).sum())
    flags = _flags(series.to_numpy(), schedule, len(series) if expanding else window + refit_every, found)
    return Forecast(
        str(forecaster),
        series.iloc[window:],
        found.law.take(slice(-1)),
        found.law.take(-1),
        pd.DataFrame({name: values[fit_of_day] for name, values in found.params.items()}, index),
        pd.Series(loglik[fit_of_day], index, name="loglik"),
        pd.Series(converged[fit_of_day], index, name="converged"),
        {name: float(values[-1]) for name, values in found.params.items()},
        pd.Series(flags[:-1], index, dtype=object, name="flag"),
        flags[-1],
    )


def checked_schedule(
    series: pd.Series, window: int, refit_every: int, expanding: bool, shortest: int
) -> Schedule:
    """The windows of a rolling forecast, if they leave a day to forecast and none is constant."""
    if check_count(window, "window", shortest) >= len(series):
        raise InputError(
            f"A window of {window} days leaves nothing to forecast in {len(series)} returns. "
            "Use a shorter window or a longer series."
        )
    schedule = Schedule.build(len(series), int(window), check_count(refit_every, "refit_every"), expanding)
    _refuse_constant_windows(series, schedule)
    return schedule


def _flags(returns: Array, schedule: Schedule, memory: int, found: Prediction) -> Any:
    """The flag of each forecast day and of the day after: that of its fit, or else that of its size."""
    fits, fit_of_day = len(schedule.last), schedule.fit_of_day
    shock_var = np.broadcast_to(found.law.innovations.take(schedule.refit_days).var(0.01), fits)
    by_size = size_flags(returns, memory, found.law.mu, found.law.sigma, shock_var[fit_of_day])
    return first_flags(np.broadcast_to(np.asarray(found.flags, dtype=object), fits)[fit_of_day], by_size)


def _refuse_constant_windows(series: pd.Series, schedule: Schedule) -> None:
    changes = np.concatenate([[0], np.cumsum(np.diff(series.to_numpy()) != 0)])
    constant = np.flatnonzero(changes[schedule.last - 1] == changes[schedule.first])
    if constant.size:
        first, last = series.index[[schedule.first[constant[0]], schedule.last[constant[0]] - 1]]
        raise InputError(
            f"The returns are constant from {label(first)} to {label(last)}, so that window has no "
            "volatility to model. Remove the stale days or use a longer window."
        )
