"""Aggregation functions: from the stocks of an economy to one series of returns (Mosmann, 2018).

A panel has one row a day and one column a stock, with NaN while a stock is not listed or not traded. By
default each day's return compares the same stocks on both days, so a listing or a delisting is not a gain
or a loss. Returns are percent log returns.
"""

from typing import Any

import numpy as np
import pandas as pd

from tailbook.support.checks import Array, as_series, as_table, check_returns, label
from tailbook.support.errors import InputError


def _values(panel: pd.DataFrame, what: str, zero_allowed: bool = False) -> Array:
    if not isinstance(panel, pd.DataFrame) or len(panel) < 2 or not panel.shape[1]:
        raise InputError(
            f"The {what} must be a DataFrame with at least two days (rows) and one stock (column)."
        )
    as_series(pd.Series(0.0, panel.index), what)
    try:
        values = panel.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"The {what} must be numbers ({error}).") from None
    if (bad := np.isinf(values) | (values < 0 if zero_allowed else values <= 0)).any():
        day, stock = np.argwhere(bad)[0]
        raise InputError(
            f"The {what} of {panel.columns[stock]} hold {values[day, stock]:g} at {label(panel.index[day])}. "
            "Use NaN for a day with no value."
        )
    return values


def _prices_and_volumes(prices: pd.DataFrame, volumes: pd.DataFrame) -> tuple[Array, Array]:
    values, weights = _values(prices, "prices"), _values(volumes, "volumes", zero_allowed=True)
    if not (prices.index.equals(volumes.index) and prices.columns.equals(volumes.columns)):
        raise InputError("Prices and volumes must have the same days and the same stocks, in the same order.")
    return values, weights


def _pairs(present: Any, matched: bool, index: pd.Index) -> tuple[Any, Any]:
    """Which stocks count on the earlier and on the later day of each return."""
    before, after = (present[:-1] & present[1:],) * 2 if matched else (present[:-1], present[1:])
    if (empty := ~(before.any(axis=1) & after.any(axis=1))).any():
        raise InputError(
            f"No stock has a value both on {label(index[1:][empty][0])} and the day before. Drop empty days."
        )
    return before, after


def _log_change(before: Array, after: Array, index: pd.Index, name: str) -> pd.Series:
    return pd.Series(100 * np.log(after / before), index[1:], name=name)


def sum_of_prices(prices: pd.DataFrame, matched: bool = True) -> pd.Series:
    r"""The return of :math:`\Lambda_t = \sum_i P_{it}`, one share of everything (equation 3.1).

    With ``matched=False`` the sum runs over whatever is listed each day, and jumps when that changes.

    Examples
    --------
    >>> prices = pd.DataFrame({"A": [90, 99], "B": [10, 10]})
    >>> print(sum_of_prices(prices).round(2).tolist())
    [8.62]
    """
    values = _values(prices, "prices")
    before, after = _pairs(~np.isnan(values), matched, prices.index)
    return _log_change(
        values[:-1].sum(axis=1, where=before), values[1:].sum(axis=1, where=after), prices.index, "sum"
    )


def volume_weighted(prices: pd.DataFrame, volumes: pd.DataFrame, matched: bool = True) -> pd.Series:
    r"""The change in :math:`\Lambda_t = \sum_i P_{it} V_{it} / \sum_i V_{it}`, the mean price paid (equation 3.2).

    The weights change daily, so this moves when trading shifts between cheap and dear stocks; it is not
    the return of any portfolio. ``matched`` is as for :func:`sum_of_prices`.
    """
    values, weights = _prices_and_volumes(prices, volumes)
    before, after = _pairs(~np.isnan(values) & (weights > 0), matched, prices.index)
    turnover = values * weights
    levels = [
        turnover[days].sum(axis=1, where=counted) / weights[days].sum(axis=1, where=counted)
        for days, counted in ((slice(-1), before), (slice(1, None), after))
    ]
    return _log_change(levels[0], levels[1], prices.index, "volume-weighted")


def traded_value(prices: pd.DataFrame, volumes: pd.DataFrame, matched: bool = True) -> pd.Series:
    r"""The change in :math:`\sum_i P_{it} V_{it}`, the money that changes hands: equation 3.2 without its divisor.

    It follows the amount of trading far more than the prices. ``matched`` is as for :func:`sum_of_prices`;
    a stock with a volume of zero is present, and one with no volume is not.
    """
    turnover = np.multiply(*_prices_and_volumes(prices, volumes))
    before, after = _pairs(~np.isnan(turnover), matched, prices.index)
    earlier, later = turnover[:-1].sum(axis=1, where=before), turnover[1:].sum(axis=1, where=after)
    if (idle := (earlier == 0) | (later == 0)).any():
        raise InputError(
            f"Nothing was traded on {label(prices.index[1:][idle][0])} or the day before. Drop such days."
        )
    return _log_change(earlier, later, prices.index, "traded value")


def equal_weighted(prices: pd.DataFrame) -> pd.Series:
    r"""The 1/N aggregate: the mean log return, :math:`\sum_i \ln(P_{it} / P_{i,t-1}) / N_t`, of the listed stocks.

    Examples
    --------
    >>> prices = pd.DataFrame({"A": [90, 99], "B": [10, 10]})
    >>> print(equal_weighted(prices).round(2).tolist())
    [4.77]
    """
    values = np.log(_values(prices, "prices"))
    both, _ = _pairs(~np.isnan(values), True, prices.index)
    return pd.Series(100 * np.diff(values, axis=0).mean(axis=1, where=both), prices.index[1:], name="1/N")


def daily_aggregates(prices: pd.DataFrame, volumes: pd.DataFrame) -> pd.DataFrame:
    r"""Each day's totals over a panel, from which the aggregates' returns follow with no single stock's prices.

    Returns
    -------
    DataFrame
        Over the stocks that have a price that day: their number, ``stocks``; ``sum_price``, :math:`\sum_i P_{it}`;
        ``sum_price_volume``, :math:`\sum_i P_{it} V_{it}`; and ``sum_volume``. Then ``mean_log_return`` and
        ``matched_sum_log_return``, which are :func:`equal_weighted` and :func:`sum_of_prices` in decimals, and NaN
        on the first day.
    """
    values, weights = _prices_and_volumes(prices, volumes)
    is_priced = ~np.isnan(values)
    columns = {
        "stocks": is_priced.sum(axis=1),
        "sum_price": np.nansum(values, axis=1),
        "sum_price_volume": np.nansum(values * weights, axis=1),
        "sum_volume": np.nansum(weights, axis=1, where=is_priced),
        "mean_log_return": equal_weighted(prices) / 100,
        "matched_sum_log_return": sum_of_prices(prices) / 100,
    }
    return pd.DataFrame(columns, prices.index).rename_axis("date")


def factor_sum(factors: pd.DataFrame) -> pd.Series:
    r"""One unit of each long-short factor (Fama and French, 2015), :math:`\sum_k f_{kt}`, in their own units."""
    factors = as_table(factors, "returns", order_matters=False)
    for name, column in factors.items():
        check_returns(column, f"returns of {name}")
    return factors.sum(axis=1).rename("factors")
