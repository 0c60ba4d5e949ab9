"""How a series changes from one vendor to the next: the real pairs of copies, and random changes of their size."""

import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tailbook_compendium.data.extended import EXTENDED
from tailbook_compendium.data.files import File
from tailbook_compendium.data.recipes import Piece, on_weekdays
from tailbook_compendium.data.series import BLOOMBERG_TREASURY, SERIES, bond_price
from tailbook_compendium.data.tables import TABLES

_SOURCES = SERIES | EXTENDED | TABLES


class Gap(NamedTuple):
    """How far apart two copies of a series are.

    Attributes
    ----------
    missing : float
        The share of days that only one of them has.
    noise : float
        The SD of normal errors in one copy's log prices that would give their mean absolute gap in
        returns, as a share of the returns' SD. The mean gap is little moved by a few false jumps.
    """

    missing: float
    noise: float


def _source(name: str, which: int = 0) -> Callable[[], Any]:
    return _SOURCES[name][which].load


def _piece(file: str, column: Any, **mends: Any) -> Callable[[], pd.Series]:
    return Piece(File(file), column, **mends).returns


def _portfolio_at_noon_rates() -> pd.DataFrame:
    portfolio = TABLES["sterling-portfolio"][0].load()
    pound, franc = (on_weekdays(SERIES[name][0].load())[portfolio.index] for name in ("gbpusd", "chfusd"))
    return portfolio.assign(usd=-pound, chf=franc - pound)


# A second copy that the document might as well have used.
COPIES: dict[str, Callable[[], Any]] = {
    "sp500": _piece("QRM/sp500.df.RData", "SP500"),
    "ftse100": _piece("QRM/ftse100.df.RData", "FTSE100", filled=True),
    "nikkei225": _piece("yahoo/N225.csv", "Close"),
    "ibex35": Piece(File("yahoo/IBEX-2025.csv", skip=(1,)), "IBEX").returns,
    "djia": _piece("yahoo/DJI.csv", "Close"),
    "jpm": _piece("yahoo/JPM-adjusted.csv", "Close"),
    "msft": _piece("yahoo/MSFT-adjusted.csv", "Close"),
    "barclays": lambda: EXTENDED["barclays-extended"][0].load()["2003":],
    "barclays-extended": lambda: SERIES["barclays"][0].load()["2003":],
    "us10y": _piece("qrmdata/ZCB_USD.rda", bond_price("10y", 10)),
    "us-treasury-index": lambda: BLOOMBERG_TREASURY.returns()["2000":],
    "five-factors": _source("five-factors-extended"),
    "us-aggregates": _source("us-aggregates-2024"),
    # These are fixed at another hour of the day.
    "gold": _piece("lbma/LBMA-GOLD.csv", "USD (AM)"),
    "eurusd-synthetic": _source("eurusd"),
    "sterling-portfolio": _portfolio_at_noon_rates,
    **{f"{currency}usd": _source(f"{currency}usd", 1) for currency in ("eur", "gbp", "jpy", "aud", "chf")},
}
# The pairs that size the changes, by the grade that they serve. Another hour is no small change, so it sizes none.
PAIRS = {
    "same": ["sp500", "ftse100", "nikkei225", "ibex35"],
    "near": [
        "djia",
        "jpm",
        "msft",
        "barclays",
        "us10y",
        "us-treasury-index",
        "five-factors",
        "us-aggregates",
    ],
}
SIZES = {"same": Gap(0.0008, 0.001), "near": Gap(0.0045, 0.03)}  # the means of `measured_gaps`

_KEEPS_HOLIDAYS = {"sterling-portfolio"}
_NOT_RETURNS = ("dollar-rates", "us-stocks", "twenty-stocks")


def gap_between(one: pd.Series, other: pd.Series) -> Gap:
    """The gap between two copies of a series of returns, on the years that both cover."""
    first, last = max(one.index[0], other.index[0]), min(one.index[-1], other.index[-1])
    one, other = one[first:last], other[first:last]
    shared = one.index.intersection(other.index)
    # A filled holiday is no missing price.
    unshared = sum((copy.drop(shared) != 0).sum() for copy in (one, other))
    ours, theirs = (copy.cumsum()[shared].diff() for copy in (one, other))
    # Price errors of SD s give returns a mean absolute error of 2 s / sqrt(pi).
    noise = (ours - theirs).abs().mean() * np.sqrt(np.pi) / 2
    return Gap(unshared / len(shared), noise / ours.std())


def measured_gaps() -> pd.DataFrame:
    """The gap within each real pair of copies, by grade and series. It needs the downloads."""

    def one_series(data: Any) -> pd.Series:
        return data if data.ndim == 1 else data.filter(["Mkt-RF", "1/N"]).squeeze(axis=1)

    gaps = {
        (grade, name): gap_between(one_series(_SOURCES[name][0].load()), one_series(COPIES[name]()))
        for grade, names in PAIRS.items()
        for name in names
    }
    return pd.DataFrame(gaps.values(), pd.MultiIndex.from_tuples(gaps, names=["grade", "series"]))


def _overlaid(data: Any, copy: Any) -> Any:
    """The data with the copy in their place, on the years that it covers."""
    copy = copy.loc[data.index[0] : data.index[-1]]
    return pd.concat([data[data.index < copy.index[0]], copy, data[data.index > copy.index[-1]]])


def with_errors(returns: pd.DataFrame, size: Gap, rng: np.random.Generator) -> pd.DataFrame:
    """Returns from prices that have errors, and of which some are missing, so that one return spans them."""
    errors = size.noise * returns.std().to_numpy() * rng.standard_normal(returns.shape)
    # A price that was repeated, as on a holiday, is repeated still.
    errors = pd.DataFrame(errors, returns.index, returns.columns).where(returns != 0).ffill().fillna(0)
    is_kept = rng.random(len(returns)) >= size.missing
    is_kept[[0, -1]] = True
    prices = (returns.cumsum() + errors)[is_kept]
    return prices - prices.shift(fill_value=0)


def from_another_vendor(data: Any, name: str, grade: str, draw: int) -> Any:
    """A whole series or table of the catalogue as another vendor might have it; ``docs/scorecard.md`` says how."""
    if name.startswith(_NOT_RETURNS):
        return data
    if draw % 2 == 0 and name in COPIES:
        data = _overlaid(data, COPIES[name]())
    table = pd.DataFrame(data)
    rng = np.random.default_rng([draw, zlib.crc32(name.encode())])
    changed = with_errors(
        table.drop(columns="variance", errors="ignore"), SIZES.get(grade, SIZES["near"]), rng
    )
    if name in _KEEPS_HOLIDAYS:
        changed = changed.reindex(table.index, fill_value=0.0)
    if "variance" in table:
        changed["variance"] = table["variance"]
    return changed if data.ndim == 2 else changed.squeeze(axis=1)
