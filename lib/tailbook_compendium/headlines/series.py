"""The series on which the findings are tested: each document's own, carried on, and the panel."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
import pandas as pd

from tailbook.forecasting.aggregation import equal_weighted, factor_sum, volume_weighted
from tailbook_compendium.data.recipes import on_weekdays
from tailbook_compendium.headlines.plans import Plan

# Two weeks later IBM falls by 29%, and no second source confirms it.
_LAST_DAY = "2026-06-30"
_USED_BY_THE_DOCUMENTS = ["IBM", "JPM", "MSFT"]
_STERLING_WEIGHTS = [0.3, 0.4, 0.3, 0.4, 0.3]  # FTSE 100, S&P 500, SMI, dollar and franc


class Loader(Protocol):
    """What loads from the catalogue, and keeps a record of it: a notebook's ``Chapter``."""

    def returns(self, name: str, start: Any = None, end: Any = None) -> pd.Series: ...

    def data(self, name: str, start: Any = None, end: Any = None) -> pd.DataFrame: ...


def _joined(earlier: pd.Series, later: pd.Series, end: str) -> pd.Series:
    earlier = earlier[:end]
    return pd.concat([earlier, later[later.index > earlier.index[-1]]])


def _sterling_portfolio(load: Loader, end: str) -> pd.Series:
    """It ends with our Swiss index."""
    names = ["ftse100-extended", "sp500-extended", "smi", "gbpusd-extended", "chfusd-extended"]
    ftse, sp500, smi, pound, franc = (on_weekdays(load.returns(name, end)) for name in names)
    later = pd.concat([ftse, sp500, smi, -pound, franc - pound], axis=1, join="inner")
    return _joined(load.data("sterling-portfolio") @ _STERLING_WEIGHTS, later @ _STERLING_WEIGHTS, end)


def _aggregate(column: str) -> Callable[[Loader, str], pd.Series]:
    return lambda load, end: _joined(
        load.data("us-aggregates")[column], load.data("us-aggregates-2026")[column], end
    )


_BUILT: dict[str, Callable[[Loader, str], pd.Series]] = {
    "sterling portfolio": _sterling_portfolio,
    "weighted": _aggregate("volume-weighted"),
    "1/N": _aggregate("1/N"),
    "FF": lambda load, _: factor_sum(load.data("five-factors-extended", "2000-01-01")),
    "euro": lambda load, end: _joined(load.returns("eurusd-synthetic"), load.returns("eurusd-extended"), end),
}


def document_series(
    load: Loader, plan: Plan, start: str = "1900", most: int | None = None
) -> dict[str, pd.Series]:
    """A document's series, from its own first day to our last.

    Parameters
    ----------
    load : Chapter
    plan : Plan
        One of ``PLANS``.
    start : date
        Leave out the days before it.
    most : int, optional
        Take only the first so many series.

    Returns
    -------
    dict
        Percent log returns, by name.
    """
    first, series = max(pd.Timestamp(start), pd.Timestamp(plan.start)), {}
    for label, name in list(plan.assets.items())[:most]:
        series[label] = (
            _BUILT[name](load, plan.end)[first:] if name in _BUILT else load.returns(name, first, _LAST_DAY)
        )
    return series


def panel_series(
    load: Loader, table: str, start: str = "1900", most: int | None = None
) -> tuple[dict[str, pd.Series], dict[str, pd.Series]]:
    """The stocks of a table in the catalogue that no document studies.

    Parameters
    ----------
    load, start, most
        As for :func:`document_series`.
    table : str
        Such as ``"us-stocks"``.

    Returns
    -------
    stocks, aggregates : dict
        Percent log returns, by name. The two aggregates of Mosmann (2018) are given if the table has volumes.
    """
    panel = load.data(table, start)
    has_volumes = isinstance(panel.columns, pd.MultiIndex)
    prices = (panel["price"] if has_volumes else panel).drop(columns=_USED_BY_THE_DOCUMENTS, errors="ignore")
    prices = prices.iloc[:, :most].dropna(how="all")
    stocks = {str(name): 100 * np.log(column.dropna()).diff().iloc[1:] for name, column in prices.items()}
    if not has_volumes:
        return stocks, {}
    volumes = panel["volume"].loc[prices.index, prices.columns]
    return stocks, {"weighted": volume_weighted(prices, volumes), "1/N": equal_weighted(prices)}
