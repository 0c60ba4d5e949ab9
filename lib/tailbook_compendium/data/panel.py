"""A panel of prices and volumes from a folder with one file for each stock."""

import re
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from tailbook.support.checks import label
from tailbook.support.errors import InputError, warn
from tailbook_compendium.reader.headings import key
from tailbook_compendium.reader.table import Table, describe_skipped, naming

_MOST_NAMED = 10


def _some(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")


def _ticker(name: str) -> str:
    return re.sub(r"[-.]", "_", name.upper())


def _files(folder: Path, stocks: Iterable[str] | None) -> list[Path]:
    """The files to read, in the order of their tickers."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give one that holds a CSV file for each stock.")
    entries = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    wanted = None if stocks is None else {_ticker(stock): stock for stock in stocks}
    found: dict[str, Path] = {}
    others = []
    for path in entries:
        ticker = _ticker(path.stem)
        if path.suffix.lower() != ".csv" or not path.is_file():
            others.append(path.name)
        elif ticker in found:
            raise InputError(f"{found[ticker].name} and {path.name} name the same stock. Remove one.")
        elif wanted is None or ticker in wanted:
            found[ticker] = path
    if not found:
        raise InputError(f"{folder} holds no CSV file{'' if wanted is None else ' of the stocks asked for'}.")
    if others:
        warn(f"Not read, as they are not CSV files: {_some(others)}.")
    if absent := [stock for ticker, stock in (wanted or {}).items() if ticker not in found]:
        warn(f"There is no file for {_some(absent)}.")
    return [found[ticker] for ticker in sorted(found)]


def _column(table: Table, heading: str) -> pd.Series:
    column, *others = table.find(heading)
    if others:
        raise InputError(
            f"it holds several stocks: {table.listing([column, *others])}. Give each its own file."
        )
    if not isinstance(column.outline.index, pd.DatetimeIndex):
        raise InputError("it has no column of dates.")
    values = table.numbers(column)["value"]
    # One row a day is required: the last bar's volume would not be the day's.
    table.settle_bars(column, are_levels=False)
    skipped = {why: lines for why, lines in column.outline.skipped.items() if why != "above the table"}
    if any(skipped.values()):
        table.warn(f"rows were skipped: {describe_skipped(skipped)}.")
    if codes := table.notes.pop("codes", ""):
        table.warn(f"in {heading!r}, {codes}.")
    return values


def _stock(
    path: Path, price: Sequence[str], volume: str, layout: dict[str, Any]
) -> tuple[pd.Series, pd.Series]:
    with naming(path):
        table = Table(path, layout)
        heading = next((heading for heading in price if table.has(key(heading))), None)
        if heading is None:
            raise InputError(
                f"there is no column {' or '.join(map(repr, price))}. It has: {table.listing()}."
            )
        prices = _column(table, heading)
        if (bad := prices <= 0).any():
            table.warn(
                f"{bad.sum():,} price(s) of zero or less were left out, first at {label(bad.idxmax())}."
            )
        if not (prices > 0).any():
            table.warn("it has no price, so the stock counts on no day.")
        if not table.has(key(volume)):
            table.warn(f"there is no column {volume!r}, so the stock has no volumes.")
            return prices.mask(bad), pd.Series(float("nan"), prices.index)
        volumes = _column(table, volume)
        if (volumes < 0).any():
            raise InputError(
                f"the volume is negative at {label((volumes < 0).idxmax())}. Correct or empty it."
            )
        return prices.mask(bad), volumes


def read_panel(
    folder: str | PathLike[str],
    price: str | Sequence[str] = "Adj Close",
    volume: str = "Volume",
    stocks: Iterable[str] | None = None,
    **layout: Any,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The prices and the volumes in a folder that holds one CSV file for each stock.

    Parameters
    ----------
    folder : path
        Each file is named after its stock, as in ``IBM.csv``, and has one row a day.
    price : str or sequence of str
        The heading of the prices. Of several, each file uses the first that it has.
    volume : str
        The heading of the volumes.
    stocks : iterable of str, optional
        Read only these. Case does not matter, and ``BRK-A``, ``BRK.A`` and ``BRK_A`` are one stock.
    **layout
        As for :func:`read_returns`.

    Returns
    -------
    prices, volumes : DataFrame
        A row for each day that any file has, oldest first, and a column for each file; NaN where it has no value.

    Warns
    -----
    DataWarning
        Of all that is left out: files of other kinds, ``stocks`` with no file, rows that are not data,
        vendors' codes for a missing value, and prices of zero or less. Also of a file with no prices or no volumes.
    """
    files = _files(Path(folder), [stocks] if isinstance(stocks, str) else stocks)
    headings = [price] if isinstance(price, str) else price
    read = {path.stem: _stock(path, headings, volume, layout) for path in files}
    prices = pd.concat({name: pair[0] for name, pair in read.items()}, axis=1, sort=True)
    volumes = pd.concat({name: pair[1] for name, pair in read.items()}, axis=1, sort=True)
    return prices, volumes
