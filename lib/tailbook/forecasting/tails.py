"""Rolling VaR and ES as plain arrays, for simulations with too many paths to make a ``Forecast`` of each."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from tailbook.forecasting.base import Forecaster
from tailbook.forecasting.parametric import fit_schedule
from tailbook.forecasting.rolling import checked_schedule
from tailbook.forecasting.simple import HS
from tailbook.laws import Law
from tailbook.laws.empirical import Empirical, ParetoTailed
from tailbook.models import Model
from tailbook.support.checks import Array, Seed, as_returns, check_count, check_levels, check_seed
from tailbook.support.errors import InputError
from tailbook.support.jit import kernel
from tailbook.support.ledger import LEDGER

Tails = dict[float, Array]


@kernel
def _resampled(ordered: Array, rows: Any, edges: Array, count: int, rng: np.random.Generator) -> Array:
    """Each day's VaR and ES among ``count`` draws of its sorted row: one at ``edges``, the rest uniform below it."""
    result, size = np.empty((2, rows.size)), ordered.shape[1]
    for day in range(rows.size):
        row, edge = ordered[rows[day]], min(edges[day] * size, size - 0.5)
        last = total = row[int(edge)]
        for _ in range(count - 1):
            total += row[np.uint64(np.int64(edge * rng.random()))]
        result[0, day], result[1, day] = -last, -min(total / count, last)
    return result


def _bootstrapped(ordered: Array, rows: Any, alpha: float, draws: int, rng: np.random.Generator) -> Array:
    count = math.ceil(draws * alpha * (1 - 1e-12))
    return _resampled(ordered, rows, rng.beta(count, draws + 1 - count, rows.size), count, rng)


def _of_each_fit(law: Law, alpha: float, fits: int) -> Array:
    return np.broadcast_to(np.reshape([law.var(alpha), law.es(alpha)], (2, -1)), (2, fits))


def filtered_tails(
    returns: Any,
    model: Model,
    alpha: float | Sequence[float],
    window: int = 1000,
    refit_every: int = 1,
    *,
    tail: float = 0.1,
    draws: int | None = None,
    seed: Seed = 0,
    thorough: bool = True,
) -> dict[str, Tails]:
    r"""The rolling VaR and ES of a model, of its ``EVT`` and of its ``FHS``, from one set of fits.

    The numbers are those of :func:`rolling_forecast`, with no flag on a degenerate one. With ``draws``, FHS
    resamples the residuals afresh on each day (Barone-Adesi, Giannopoulos and Vosper, 1999). Among N draws, VaR is
    the k-th worst, with :math:`k = \lceil N \alpha \rceil`, and ES is the mean of the k worst. Only those are
    drawn, which is exact: the k-th lowest of N uniforms follows Beta(k, N + 1 - k), and the others below it are
    uniform (Devroye, 1986, chapter 5). Each level has a resample of its own.

    Parameters
    ----------
    returns, model, window, refit_every
        As for :func:`rolling_forecast`; the model must be a ``Model``.
    alpha : float or list of float
        The tail probabilities.
    tail : float
        The share of the residuals to which EVT fits its tail.
    draws : int, optional
        The size of FHS's resample; by default it takes the residuals as they are.
    seed : int, optional
        For the resamples.
    thorough : bool
        If false, later windows are climbed only from the last estimates and from the first window's. That is
        several times quicker with rare refits, and can miss a higher peak of the likelihood.

    Returns
    -------
    dict
        ``found[method][level]``, for the methods ``"FP"`` (the fitted law), ``"EVT"`` and ``"FHS"``, has two rows,
        VaR and ES, for the days after the first window.
    """
    if not isinstance(model, Model):
        raise InputError(f"The filter must be a tailbook.Model(...); got {model!r}.")
    series, levels, rng = as_returns(returns), check_levels(alpha), check_seed(seed)
    draws = draws if draws is None else check_count(draws, "draws")
    schedule = checked_schedule(series, window, refit_every, False, Forecaster.shortest_window)
    fits = fit_schedule(model, series.to_numpy(), schedule, None, residuals=True, thorough=thorough)
    count, day, ordered = len(schedule.last), schedule.fit_of_day[:-1], fits["residuals"]
    LEDGER.count(count, (fits["converged"] <= 0).sum())
    ordered.sort(axis=1)
    body = Empirical(ordered, schedule.sizes, np.arange(count))
    laws = {"FP": model._engine.law(fits["theta"]), "EVT": ParetoTailed.fitted(body, tail), "FHS": body}

    def risks(method: str, level: float) -> Array:
        if method == "FHS" and draws:
            shocks = _bootstrapped(ordered, day, level, draws, rng)
        else:
            shocks = _of_each_fit(laws[method], level, count).take(day, axis=1)
        return fits["sigma"][:-1] * shocks - fits["mu"][:-1]

    return {method: {level: risks(method, level) for level in levels} for method in laws}


@kernel
def _sliding(r: Array, ordered: Array, levels: Array) -> Array:
    """VaR and ES by level and day. ``ordered`` starts as the first window, sorted, and is kept in order."""
    n = ordered.size
    result = np.empty((levels.size, 2, r.size - n))
    for day in range(r.size - n):
        for i in range(levels.size):
            position = levels[i] * (n - 1)
            below = min(int(position + 1e-9), n - 2)
            edge = ordered[below] + max(position - below, 0.0) * (ordered[below + 1] - ordered[below])
            count, total = below + 1, 0.0
            while count < n and ordered[count] <= edge:
                count += 1
            for j in range(count):
                total += ordered[j]
            result[i, 0, day], result[i, 1, day] = -edge, -min(total / count, edge)
        leaving, entering = r[day], r[day + n]
        old = new = 0
        for j in range(n):
            old, new = old + (ordered[j] < leaving), new + (ordered[j] < entering)
        if new > old:
            moved = ordered[old:new]
            for j in range(moved.size - 1):
                moved[j] = moved[j + 1]
            moved[moved.size - 1] = entering
        else:
            for j in range(old, new, -1):
                ordered[np.uint64(j)] = ordered[np.uint64(j - 1)]
            ordered[new] = entering
    return result


def historical_tails(returns: Any, alpha: float | Sequence[float], window: int = 1000) -> Tails:
    """The VaR and ES of ``HS()``, with a window that moves daily and is never sorted again.

    VaR is minus the interpolated sample quantile, and ES minus the mean of the returns at or below it
    (McNeil, Frey and Embrechts, 2015, section 9.2).

    Parameters
    ----------
    returns, window
        As for :func:`rolling_forecast`.
    alpha : float or list of float
        The tail probabilities.

    Returns
    -------
    dict
        For each level two rows, VaR and ES, for the days after the first window.
    """
    series, levels = as_returns(returns), check_levels(alpha)
    checked_schedule(series, window, 1, False, HS.shortest_window)
    r = series.to_numpy(copy=True)
    return dict(zip(levels, _sliding(r, np.sort(r[:window]), np.array(levels)), strict=True))
