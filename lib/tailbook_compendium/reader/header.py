"""The names of a table's columns, from the rows above it."""

import re
from typing import NamedTuple

from tailbook_compendium.reader import headings
from tailbook_compendium.reader.dates import date_parts, is_unix_time
from tailbook_compendium.reader.headings import key
from tailbook_compendium.reader.rows import Row

_BINANCE = [
    *("Open time", "Open", "High", "Low", "Close", "Volume", "Close time"),
    *("Quote volume", "Trades", "Taker volume", "Taker quote volume", "Ignore"),
]
_NOTE = re.compile("units?|einheit|currency|comment|source|quelle|standvom|lastupdate|decimals|frequency")
_TICKER_ROW = ("", "ticker", "symbol", "security", "ric", "code", "name")
_BLOOMBERG_TICKER = re.compile(r"[A-Z0-9/. ]+ (Index|Equity|Curncy|Comdty|Govt|Corp)")


class Header(NamedTuple):
    """Each column's heading and ticker ('' if it has none), and the line on which they begin."""

    fields: list[str]
    tickers: list[str]
    line: int

    def names(self) -> list[str]:
        """The headings, told apart by their tickers where they repeat."""
        repeated = {field for field in self.fields if field and self.fields.count(field) > 1}
        names = []
        for field, ticker in zip(self.fields, self.tickers, strict=True):
            if field in repeated and ticker:
                names.append(f"{field} {ticker}")
            else:
                names.append(field)
        return names


def read_header(above: list[Row], first: Row, date_column: int | None) -> Header:
    """The header of the table whose first row of data is ``first``."""
    width = len(first.cells)
    filled = [row for row in above if any(row.apart_from(date_column))]
    near = [row for row in above[-3:] if row in filled]
    labelled = {key(row.cells[0]): row for row in near}
    if {"price", "ticker"} <= set(labelled):  # yfinance
        fields, tickers = labelled["price"], labelled["ticker"]
        return Header(
            ["Date", *fields.cells[1:]],
            ["", *map(tickers.at, range(1, len(fields.cells)))],
            min(fields.line, tickers.line),
        )
    if not near:
        if width == len(_BINANCE) and is_unix_time(first.at(0)) and is_unix_time(first.at(6)):
            return Header(_BINANCE, [""] * width, first.line)
        # A ticker may stand over the dates, with nothing over its values.
        return Header([""] * width, [_bloomberg_ticker(above)] * width, first.line)

    header = _row_of_names(filled, near, date_column)
    names = list(header.cells)
    if len(names) == width - 1 and first.cells[-1] and not headings.DATE.search(key(names[0])):
        names.insert(0, "Date")  # R leaves the row names without a heading
    while len(names) > width and not names[-1]:
        names.pop()
    over = next((row for row in filled if row.line == header.line - 1), None)
    if over is None or date_column is None or key(over.at(date_column)) not in _TICKER_ROW:
        return Header(names, [_bloomberg_ticker(above)] * len(names), header.line)
    # A merged cell leaves blanks over the other columns of its security.
    owners, ticker = [], ""
    for j in range(len(names)):
        if j != date_column:
            ticker = over.at(j) or ticker
        owners.append(ticker)
    return Header(names, owners, over.line)


def _row_of_names(filled: list[Row], near: list[Row], date_column: int | None) -> Row:
    """Rows of units and notes may stand between the names and the data."""

    def names_the_dates(row: Row) -> bool:
        return bool(headings.DATE.search(key(row.at(date_column)))) and not any(map(date_parts, row.cells))

    last = near[-1]
    if _NOTE.fullmatch(key(last.at(date_column))):
        for row in filled:
            if names_the_dates(row) or key(row.at(date_column)) in _TICKER_ROW:
                return row
    if len(near) > 1 and names_the_dates(near[-2]) and not names_the_dates(last):
        return near[-2]
    return last


def _bloomberg_ticker(above: list[Row]) -> str:
    found = {cell for row in above for cell in row.cells if _BLOOMBERG_TICKER.fullmatch(cell)}
    return found.pop() if len(found) == 1 else ""
