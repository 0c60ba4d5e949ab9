"""The average of several forecasts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailbook.forecasting.forecast import Forecast
from tailbook.forecasting.parts import NoTomorrow
from tailbook.laws.average import QuantileAverage
from tailbook.laws.predictive import Predictive
from tailbook.models.degeneracy import first_flags
from tailbook.support.checks import Array, as_shares, label
from tailbook.support.errors import InputError


def by_name(forecasts: Any) -> dict[Any, Any]:
    """A mapping of forecasts as it is, or a list of them under their own names."""
    if isinstance(forecasts, list | tuple) and all(isinstance(f, Forecast) for f in forecasts):
        names = [f.name for f in forecasts]
        if len(set(names)) < len(names):
            raise InputError(f"Some of the forecasts {names} share a name. Name them in a dictionary.")
        forecasts = dict(zip(names, forecasts, strict=True))
    if not isinstance(forecasts, Mapping) or not forecasts:
        raise InputError(
            "Give one or more forecasts by name, as in {'a': f, 'b': g}; or a list of Forecasts."
        )
    return dict(forecasts)


def check_same_returns(returns: Mapping[Any, pd.Series]) -> None:
    """Refuse forecasts, given by the returns that each is for, that are not of one series on the same days."""
    (first_name, first), *others = returns.items()
    for name, other in others:
        if not other.index.equals(first.index):
            spans = [
                f"{len(r):,} days from {label(r.index[0])} to {label(r.index[-1])}" for r in (first, other)
            ]
            raise InputError(
                f"{first_name} covers {spans[0]}, and {name} {spans[1]}. "
                "Cut them to the same days, as with .between(start, end), and use one kind of dates."
            )
        if not np.allclose(other, first, rtol=0, atol=1e-3 * first.abs().mean()):
            raise InputError(
                f"{first_name} and {name} forecast different returns. Use one series, in one unit."
            )


def _average_law(laws: list[Predictive], weights: Array) -> Predictive:
    mu = sum(weight * law.mu for weight, law in zip(weights, laws, strict=True))
    sigma = sum(weight * law.sigma for weight, law in zip(weights, laws, strict=True))
    shocks = [Predictive(0 * law.mu, law.sigma / sigma, law.innovations) for law in laws]
    return Predictive(mu, sigma, QuantileAverage(shocks, weights))


def average(
    forecasts: Mapping[str, Forecast] | Sequence[Forecast], weights: Any = None, name: str = "average"
) -> Forecast:
    r"""The forecast whose quantiles are the weighted means of those of others (Vincent, 1912).

    :math:`q_t(p) = \sum_i w_i\, q_{it}(p)` at every level, so its VaR and ES are the means of theirs. So are
    its ``mu`` and ``sigma``; the latter is a little above its standard deviation where the laws differ in shape.

    Parameters
    ----------
    forecasts : mapping or list of Forecast
        Of the same returns, on the same days.
    weights : sequence or mapping, optional
        Non-negative, summing to one; equal by default.
    name : str

    Returns
    -------
    Forecast
        A day is flagged if it is in any forecast that has some weight.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> parts = [tb.rolling_forecast(r, method) for method in (tb.HS(), tb.EWMA())]
    >>> print([f"{f.tomorrow.var(0.01):.1f}" for f in [*parts, average(parts)]])
    ['5.2', '7.3', '6.2']
    """
    is_list = isinstance(forecasts, list | tuple) and not isinstance(weights, Mapping | pd.Series)
    named = by_name({f"forecast {i}": f for i, f in enumerate(forecasts, 1)} if is_list else forecasts)
    if others := [key for key, f in named.items() if not isinstance(f, Forecast)]:
        raise InputError(
            f"Only a Forecast can be averaged, and {others[0]} is not one. See Forecast.from_parts."
        )
    check_same_returns({key: f.returns for key, f in named.items()})
    shares = as_shares(weights, pd.Index(list(named)))
    members = [f for f, share in zip(named.values(), shares, strict=True) if share > 0]
    shares, days = shares[shares > 0], members[0].returns.index
    tomorrows: Any = [f.tomorrow for f in members]
    unknown = [tomorrow for tomorrow in tomorrows if isinstance(tomorrow, NoTomorrow)]
    tomorrow: Any = unknown[0] if unknown else _average_law(tomorrows, shares)
    return Forecast(
        name,
        members[0].returns,
        _average_law([f.law for f in members], shares),
        tomorrow,
        pd.DataFrame(index=days),
        pd.Series(np.nan, days, name="loglik"),
        pd.Series(np.all([f.converged for f in members], axis=0), days, name="converged"),
        flags=pd.Series(first_flags(*(f.flags.to_numpy() for f in members)), days, object, "flag"),
        tomorrow_flag=next((f.tomorrow_flag for f in members if f.tomorrow_flag), ""),
    )
