"""The columns of a file, as numbers, and the account of how they were read."""

import hashlib
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tailbook.support.checks import Array, label
from tailbook.support.errors import DataWarning, InputError
from tailbook.support.ledger import LEDGER
from tailbook_compendium.reader import headings
from tailbook_compendium.reader.codes import find_codes, is_crsp_letter
from tailbook_compendium.reader.dates import date_parts
from tailbook_compendium.reader.headings import key
from tailbook_compendium.reader.locate import holds_dates, side_by_side
from tailbook_compendium.reader.numbers import (
    PERCENT_MARK,
    decimal_mark,
    is_missing,
    is_number,
    parse_numbers,
)
from tailbook_compendium.reader.outline import Layout, Outline
from tailbook_compendium.reader.rows import Row, read_rows

EARLIER_BARS = "earlier in their day"


@contextmanager
def naming(path: str | PathLike[str]) -> Iterator[None]:
    """Put the file's name in front of any error about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{Path(path).name}: {error}") from None


@dataclass(eq=False)
class Column:
    """A column of a file. Its ``name`` may join its heading, the ``field``, to its ``ticker``."""

    name: str
    field: str
    ticker: str
    outline: Outline
    position: int

    @cached_property
    def cells(self) -> list[str]:
        cells = self.outline.cells(self.position)
        if key(self.field) in ("ret", "retx", "dlret", "dlyret", "mthret"):
            return ["" if is_crsp_letter(cell) else cell for cell in cells]
        return cells

    def is_marked_by_tailbook(self) -> bool:
        """Whether ``tailbook returns`` wrote it, and marked it as percent returns."""
        return self.name == "return" and all(cell.endswith(PERCENT_MARK) for cell in self.cells)

    def is_numeric(self) -> bool:
        """Whether it is not the dates, and its filled cells are mostly numbers."""
        filled = [cell for cell in self.cells if not is_missing(cell)][:50]
        return self.position != self.outline.date_column and sum(map(is_number, filled)) > len(filled) / 2


class Table:
    """The first table in a file, or the tables that stand side by side there."""

    def __init__(self, path: str | PathLike[str], options: dict[str, Any]) -> None:
        if unknown := set(options) - set(Layout.__dataclass_fields__):
            raise InputError(f"there is no option {unknown.pop()!r}; see help(tailbook.read_returns).")
        self.path, self._layout = Path(path), Layout(**options)
        layout = self._layout
        if layout.decimal not in (None, ".", ","):
            raise InputError(f"--decimal takes '.' or ','; got {layout.decimal!r}.")
        rows, self._format = read_rows(self.path, layout.delimiter, layout.encoding, layout.sheet)
        rows = [row for row in rows if row.line > layout.skip_lines]
        if not rows:
            raise InputError("it is empty: there are no rows.")
        LEDGER.files[self.path.name] = hashlib.sha256(repr(rows).encode()).hexdigest()
        self.notes: dict[str, str] = {}
        self._warnings: list[str] = []
        self.columns = list(_columns(rows, layout))

    def warn(self, message: str) -> None:
        """Warn once, and keep the warning for the account of the reading."""
        if message not in self._warnings:
            self._warnings.append(message)
            warnings.warn(f"{self.path.name}: {message}", DataWarning, stacklevel=4)

    def reading(self, column: Column, told: dict[str, str]) -> dict[str, str]:
        """The account of how a column was read, with what the caller has to tell."""
        security = {"security": column.outline.security} if column.outline.security else {}
        return {
            "file": f"{self.path.name} ({self._format})",
            **security,
            **told,
            "rows skipped": describe_skipped(column.outline.skipped),
            **self.notes,
            **{f"warning {i}": message for i, message in enumerate(self._warnings, 1)},
        }

    def has(self, heading: str) -> bool:
        """Whether some column's heading has this key."""
        return heading in self._keys

    @cached_property
    def _keys(self) -> set[str]:
        return {key(column.field) for column in self.columns}

    def listing(self, columns: Iterable[Column] | None = None) -> str:
        """The names of some columns, or of all, for a message."""
        names = [column.name for column in (self.columns if columns is None else columns)][:30]
        text = ", ".join(map(repr, names))
        if "assumed" in self._format and not text.isascii():
            return f"{text} (if these are garbled, give the --encoding)"
        return text

    def find(self, wanted: str | int) -> list[Column]:
        """The column with this name (in any case) or number (from 1), or else those with this ticker or heading."""
        for same in (str, key):
            matches = [i for i, column in enumerate(self.columns) if same(column.name) == same(str(wanted))]
            if len(matches) > 1:
                raise InputError(
                    f"{len(matches)} columns are called {wanted!r}. Give its number: {[i + 1 for i in matches]}."
                )
            if matches:
                return [self.columns[matches[0]]]
        if str(wanted).isdecimal() and 1 <= int(wanted) <= len(self.columns):
            return [self.columns[int(wanted) - 1]]
        owned = [
            c for c in self.columns if key(str(wanted)) in (key(c.ticker), key(c.field)) and c.is_numeric()
        ]
        if not owned:
            raise InputError(f"there is no column {wanted!r}. The columns are: {self.listing()}.")
        return owned

    def numbers(self, column: Column, scale_free: bool = False, amounts: bool = False) -> pd.DataFrame:
        """A column's ``value`` and ``line`` by date: oldest first, one row a day, NaN where missing.

        ``scale_free`` says that a factor of 1,000 on every value would not matter, and ``amounts`` that
        any value is possible, so that none is taken for a code.
        """
        outline = column.outline
        for message in outline.warnings:
            self.warn(message)
        self._warn_of_nearer_dates(column)
        values = parse_numbers(column.cells, outline.lines, self._mark(column, scale_free), column.name)
        found = pd.DataFrame(
            {"value": self._without_codes(column, values, amounts), "line": outline.lines}, outline.index
        )
        outline.skipped["that repeat a row"] = outline.skipped[EARLIER_BARS] = []
        return _one_row_a_day(found, column) if found.index.has_duplicates else found.sort_index()

    def settle_bars(self, column: Column, are_levels: bool) -> None:
        """Warn that each day's last bar was taken, or refuse if the bars are not prices or the like."""
        if not (earlier := column.outline.skipped[EARLIER_BARS]):
            return
        if not are_levels:
            raise InputError(
                f"line {earlier[0]}: {column.name!r} has several values a day, and the last is not the whole "
                "day's. Give prices, or one row for each day."
            )
        self.warn(f"there are several bars a day; each day's last was taken, and {len(earlier):,} left out.")

    def _warn_of_nearer_dates(self, column: Column) -> None:
        outline = column.outline
        if outline.date_column is None or self._layout.date_column is not None:
            return
        if column.position <= outline.date_column + 2:
            return
        beside = outline.cells(column.position - 1)
        own = outline.cells(outline.date_column)
        if holds_dates(beside) and date_parts(beside[0]) != date_parts(own[0]):
            self.warn(
                f"{column.name!r} was dated by {outline.names[outline.date_column]!r}, though it stands beside "
                f"{outline.names[column.position - 1]!r}. Choose with --date-column."
            )

    def _without_codes(self, column: Column, values: Array, amounts: bool) -> Array:
        if column.is_marked_by_tailbook():
            return values
        certain, possible = find_codes(values, self.has("permno"))
        if amounts or headings.says_pnl(column.name):
            certain, possible = np.zeros_like(certain), certain
        if key(column.field) == "prc":  # where CRSP's negative values are prices
            certain = certain & (values <= -99.99)
        if possible.any():
            self.warn(
                f"line {column.outline.lines[possible.argmax()]}: {values[possible][0]:g} in {column.name!r} "
                "was kept, but some vendors write it for a missing value. If it is that, empty the cell."
            )
        if certain.any():
            codes = ", ".join(f"{code:g}" for code in np.unique(values[certain]))
            self.notes["codes"] = f"{codes} taken for a missing value, {certain.sum():,} time(s)"
        return np.where(certain, np.nan, values)

    def _mark(self, column: Column, scale_free: bool) -> str:
        cells, outline = column.cells, column.outline
        everything = (cell for row in outline.rows[:500] for cell in row.apart_from(outline.date_column))
        mark = self._layout.decimal or decimal_mark(cells) or decimal_mark(everything)
        if mark is None and any(re.match(r"[-(]?[$£¥]", cell) for cell in cells):
            mark = "."  # as wherever these signs come first
        if mark is None:
            marked = {
                i: "," if "," in cell else "." for i, cell in enumerate(cells) if re.search(r"\d[.,]\d", cell)
            }
            mark = next(iter(marked.values()), ".")
            plain_csv = mark == "." and "comma" in self._format
            harmless = scale_free and len(marked) == sum(not is_missing(cell) for cell in cells)
            if marked and not plain_csv and not (harmless and len(set(marked.values())) == 1):
                i = next(iter(marked))
                raise InputError(
                    f"line {outline.lines[i]}: {cells[i]!r} is ambiguous: {mark!r} may mark decimals or thousands. "
                    "Say which is the decimal mark with --decimal '.' or --decimal ','."
                )
        self.notes["decimal mark"] = repr(mark)
        return mark


def _columns(rows: list[Row], layout: Layout) -> Iterator[Column]:
    starts = side_by_side(rows, layout.date_column)
    if len(starts) == 1:
        outline = Outline(rows, layout)
        for j, name in enumerate(outline.names):
            yield Column(name or f"column {j + 1}", outline.fields[j], outline.tickers[j], outline, j)
        return
    for start, stop in pairwise([*starts, max(len(row.cells) for row in rows)]):
        part = [Row(row.line, [row.at(j) for j in range(start, stop)]) for row in rows]
        part = [row for row in part if not all(map(is_missing, row.cells))]  # histories differ in length
        outline = Outline(part, replace(layout, date_column=None))
        titles = [row.at(0) for row in part if row.line in outline.skipped["above the table"]]
        owner = outline.security or (titles[-1] if titles else "")
        for j, field in enumerate(outline.fields):
            ticker = outline.tickers[j] or owner
            name = f"{field} {ticker}" if field and ticker else field
            yield Column(name or f"column {start + j + 1}", field, ticker, outline, j)


def _one_row_a_day(found: pd.DataFrame, column: Column) -> pd.DataFrame:
    """Each day's last value. Two different values at that same moment are an error."""
    found = found.assign(time=column.outline.times, filled=found["value"].notna())
    found = found.sort_values(["filled", "time", "line"], ascending=[True, True, False]).sort_index(
        kind="stable"
    )
    kept = found[~found.index.duplicated(keep="last")]
    last = kept.reindex(found.index)
    differs = found["filled"] & (found["value"] != last["value"])
    if (clash := differs & (found["time"] == last["time"])).any():
        one, two = last.iloc[clash.argmax()], found.iloc[clash.argmax()]
        raise InputError(
            f"lines {one.line} and {two.line}: the date {label(two.name)} is a duplicate with conflicting values of "
            f"{column.name!r}, {one.value:g} and {two.value:g}. Keep one row for each day; if the file holds "
            "several assets, choose one with --security."
        )
    column.outline.skipped[EARLIER_BARS] = sorted(found["line"][differs])
    column.outline.skipped["that repeat a row"] = sorted(set(found["line"][~differs]) - set(kept["line"]))
    return kept[["value", "line"]]


def describe_skipped(skipped: dict[str, list[int]]) -> str:
    """The lines that were not used, by reason."""
    parts = []
    for why, lines in skipped.items():
        if lines:
            listed = ", ".join(map(str, lines[:5])) + (", ..." if len(lines) > 5 else "")
            parts.append(f"{len(lines)} {why} ({'lines' if len(lines) > 1 else 'line'} {listed})")
    return "; ".join(parts) or "none"
