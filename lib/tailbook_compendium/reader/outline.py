"""From rows of cells to one table: its header, its extent and its dates."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

import pandas as pd

from tailbook.support.errors import InputError
from tailbook_compendium.reader import headings
from tailbook_compendium.reader.dates import is_unix_time, settle_dates, time_of_day
from tailbook_compendium.reader.header import read_header
from tailbook_compendium.reader.headings import key
from tailbook_compendium.reader.locate import Parser, find_start, join_split_dates
from tailbook_compendium.reader.numbers import is_missing, is_number
from tailbook_compendium.reader.rows import Row
from tailbook_compendium.reader.securities import choose_security


@dataclass(frozen=True)
class Layout:
    """The user's overrides of what is otherwise detected; ``read_returns`` documents them."""

    date_column: str | int | None = None
    dates: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    skip_lines: int = 0
    security: str | int | None = None


class Outline:
    """The first table among some rows: its ``names``, its ``rows`` of data, and their ``index``."""

    def __init__(self, rows: list[Row], layout: Layout) -> None:
        self._layout = layout
        self.skipped: dict[str, list[int]] = {}
        self.warnings: list[str] = []
        self.date_column: int | None = None
        self.security = ""
        self.rows: list[Row] = []
        start = find_start(rows, layout.dates, layout.date_column)
        joined = None if start else join_split_dates(rows)
        if joined and (start := find_start(joined, layout.dates, layout.date_column)):
            rows = joined
        if start is None:
            self._read_undated(rows)
        else:
            self.date_column = start.column
            self._read_dated(rows, start.row, start.parse)
        if joined and start:
            self.date_style = "joined from the columns of year, month and any day"

    @property
    def lines(self) -> list[int]:
        """The line of each row in the file."""
        return [row.line for row in self.rows]

    def cells(self, column: int | None) -> list[str]:
        """The text of a column."""
        return [row.at(column) for row in self.rows]

    @cached_property
    def times(self) -> list[float]:
        """Each row's time of day in seconds, from its date or a column beside it; 0 if it has none."""
        cells = self.cells(self.date_column)
        times = [time_of_day(cell, self._layout.dates) for cell in cells]
        if any(times):
            return times
        for j, name in enumerate(self.names):
            clock = self.cells(j)
            if key(name) == "time" and all(re.fullmatch(r"\d{1,6}", cell) for cell in clock):
                return [float(cell) for cell in clock]  # HHMMSS is not in seconds, but sorts as they do
            if all(re.match(r"\d\d?:\d\d", cell) for cell in clock):
                return [time_of_day(cell) for cell in clock]
        return times

    def _read_header(self, above: list[Row], first: Row) -> None:
        header = read_header(above, first, self.date_column)
        self.names, self.fields, self.tickers = header.names(), header.fields, header.tickers
        self.skipped["above the table"] = [row.line for row in above if row.line < header.line]

    def _choose_security(self, days: list[object]) -> None:
        self.rows, self.security, caution = choose_security(
            self.rows, days, self.names, self._layout.security
        )
        if caution:
            self.warnings.append(caution)

    def _read_dated(self, rows: list[Row], first: int, parse: Parser) -> None:
        if (
            first
            and self._has_numbers(last := rows[first - 1])
            and re.search(r"\d", last.at(self.date_column))
        ):
            self._refuse_undated(last)
        self._read_header(rows[:first], rows[first])
        self.rows = self._body(rows[first:], parse)
        self._choose_security([tuple(parse(cell).values()) for cell in self.cells(self.date_column)])
        cells = self.cells(self.date_column)
        order = None if "%" in (self._layout.dates or "") else self._layout.dates
        days, self.date_style = settle_dates(list(map(parse, cells)), cells, self.lines, order)
        if is_unix_time(cells[0]) and not self._layout.dates:
            self.date_style = "Unix times, as days in UTC"
        self.index: pd.Index = pd.DatetimeIndex(days, name="date").as_unit("ns")

    def _read_undated(self, rows: list[Row]) -> None:
        first = next((i for i, row in enumerate(rows) if any(map(is_number, row.cells))), None)
        if first is None or self._layout.date_column is not None or self._layout.dates:
            self._refuse_file(rows)
        if first == 0 and len(rows) > 1 and not rows[0].at(0) and rows[1].at(0) == "0":
            first = 1  # pandas heads unnamed columns with numbers
        while first > 1 and all(is_missing(cell) or cell[0].isdigit() for cell in rows[first - 1].cells):
            first -= 1  # a first value that is missing or damaged is not a heading
        self._read_header(rows[:first], rows[first])
        end = len(rows)
        while is_number(rows[first].at(0)) and _is_words(rows[end - 1].at(0)):
            end -= 1
        self.rows, self.skipped["below the table"] = rows[first:end], [row.line for row in rows[end:]]
        if len(self.names) > 1:
            self._look_for_row_numbers(rows)
        for row in self.rows:
            self._check_width(row)
        self._choose_security(list(self.cells(self.date_column)))
        self.date_style = "none"
        self.index = (
            pd.RangeIndex(1, len(self.rows) + 1)
            if self.date_column is None
            else pd.Index([int(cell) for cell in self.cells(self.date_column)])
        )
        self.warnings.append(
            "there are no dates, so the rows are numbered and taken to run from oldest to newest."
        )

    def _look_for_row_numbers(self, rows: list[Row]) -> None:
        """Take small whole numbers under a heading such as 'date' as the index; refuse dates that were not understood."""
        for j, name in enumerate(self.names):
            cells = self.cells(j)
            called_dates = headings.DATE.search(key(name)) or key(name) in ("year", "row", "t")
            if called_dates and all(re.fullmatch(r"0|[1-9]\d{0,6}", cell) for cell in cells):
                if min(map(int, cells)) >= 10_000:
                    self._refuse_file(rows)
                self.date_column = j
            elif called_dates or (re.search(r"\d\D+\d", cells[0]) and not is_number(cells[0])):
                self._refuse_file(rows)

    def _refuse_file(self, rows: list[Row]) -> NoReturn:
        if len(rows) < 3:
            raise InputError(
                f"line {rows[-1].line}: there are too few rows, and none with a date and a number."
            )
        wanted = self._layout.date_column
        where = "" if wanted is None else f" in column {wanted!r}"
        raise InputError(
            f"no row has both a date{where} and a number; line {rows[1].line} reads {' | '.join(rows[1].cells)[:60]!r}. "
            "See --dates, --date-column and --delimiter."
        )

    def _has_numbers(self, row: Row) -> bool:
        return any(map(is_number, row.apart_from(self.date_column)))

    def _refuse_undated(self, row: Row) -> NoReturn:
        raise InputError(
            f"line {row.line}: {row.at(self.date_column)[:40]!r} is not a date. Correct it, or see --dates."
        )

    def _body(self, rows: list[Row], parse: Parser) -> list[Row]:
        """The dated rows, up to a footer or a second table."""
        body: list[Row] = []
        seen, pending = set(), list[Row]()
        own_header = [key(field) for field in self.fields]
        for row in rows:
            cell = row.at(self.date_column)
            if not parse(cell):
                pending.append(row)
                continue
            if pending:
                text = [r for r in pending if not self._has_numbers(r)]
                headers = [
                    [key(c) for c in r.cells] for r in text if sum(map(bool, r.cells)) > 1 or not r.cells[0]
                ]
                if text and (cell in seen or any(header != own_header for header in headers)):
                    if self._damaged(pending[0]):
                        self._refuse_undated(pending[0])
                    self.skipped["in a second table"] = [r.line for r in rows if r.line >= pending[0].line]
                    return body
                for undated in (r for r in pending if r not in text or self._damaged(r)):
                    self._refuse_undated(undated)
                self.skipped.setdefault("of text inside the table", []).extend(r.line for r in pending)
                pending = []
            self._check_width(row)
            seen.add(cell)
            body.append(row)
        if pending and self._damaged(pending[0]):
            self._refuse_undated(pending[0])
        self.skipped["below the table"] = [row.line for row in pending]
        return body

    def _damaged(self, row: Row) -> bool:
        """Whether a row with no date looks like data, and not like a total or a note."""
        cell = row.at(self.date_column)
        return bool(re.match(r"\d+[-/.]\d", cell)) or (
            self._has_numbers(row) and not re.match(r"[^\W\d]\D*$", cell)
        )

    def _check_width(self, row: Row) -> None:
        width = len(self.names)
        if any(row.cells[width:]) or (len(row.cells) > 1 and any(self.names[len(row.cells) :])):
            raise InputError(
                f"line {row.line} has {len(row.cells)} cells where the header has {width}. The line may be cut "
                "off, or a number may hold an unquoted comma."
            )


def _is_words(cell: str) -> bool:
    return bool(re.match(r"[^\W\d]{2}", cell)) and not is_missing(cell) and not is_number(cell)
