"""Finding the dates among rows of cells."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from tailbook_compendium.reader import headings
from tailbook_compendium.reader.dates import Parts, counted_date, date_parts, formatted_date, is_unix_time
from tailbook_compendium.reader.headings import key
from tailbook_compendium.reader.numbers import is_missing, is_number
from tailbook_compendium.reader.rows import Row

Parser = Callable[[str], Parts]
SEARCHED_ROWS = 300
_SEARCHED_COLUMNS = 50
_DATE_PARTS = ("year|yr|yyyy|jahr|年", "month|mon?|mm|monat|月", "day|dd|dayofmonth|tag|日")


class Start(NamedTuple):
    """The first row of data, its column of dates, and the function that reads them."""

    row: int
    column: int
    parse: Parser


def find_start(rows: list[Row], dates: str | None, wanted: str | int | None) -> Start | None:
    """Where the first dated table begins, if there is one."""
    head = rows[:SEARCHED_ROWS]
    patterned = dates is not None and "%" in dates
    parsers: list[Parser] = (
        [partial(formatted_date, pattern=str(dates))] if patterned else [date_parts, counted_date]
    )
    for parse in parsers:
        for column in _dated_columns(head, parse, wanted):
            for i, row in enumerate(head):
                others = row.apart_from(column)
                has_values = any(map(is_number, others)) or (others and all(map(is_missing, others)))
                if parse(row.at(column)) and has_values:
                    following = head[i + 1 : i + (3 if i else 2)]
                    if not following or any(parse(later.at(column)) for later in following):
                        return Start(_with_damaged_rows_above(head, i, column, parse), column, parse)
    return None


def _dated_columns(head: list[Row], parse: Parser, wanted: str | int | None) -> Iterator[int]:
    width = min(max(len(row.cells) for row in head), _SEARCHED_COLUMNS)
    counts = [sum(bool(parse(row.at(j))) for row in head) for j in range(width)]
    for column, count in enumerate(counts):
        if count < max(1, max(counts) / 2):
            continue
        titles = [key(row.at(column)) for row in head if not parse(row.at(column))]
        if wanted is not None:
            accepted = key(str(wanted)) in titles or str(wanted) == str(column + 1)
        elif parse is counted_date:
            # Bare numbers are dates only under a heading that says so, or in a first column that has none:
            # French's months, or an exchange's Unix times.
            unnamed = "" in titles or (not titles and is_unix_time(head[0].at(0)))
            accepted = any(map(headings.DATE.search, titles)) or (column == 0 and unnamed)
        else:
            accepted = True
        if accepted:
            yield column


def _with_damaged_rows_above(rows: list[Row], first: int, column: int, parse: Parser) -> int:
    """A dated row just above the first good one is data with a bad value, not a heading."""
    while (
        first and len(rows[first - 1].cells) == len(rows[first].cells) and parse(rows[first - 1].at(column))
    ):
        first -= 1
    return first


def join_split_dates(rows: list[Row]) -> list[Row] | None:
    """The rows with the year, month and any day joined in the year's column; None if there are no such columns."""
    for top, header in enumerate(rows[:SEARCHED_ROWS]):
        year, month, day = (
            next((j for j, cell in enumerate(header.cells) if re.fullmatch(part, key(cell))), None)
            for part in _DATE_PARTS
        )
        if year is None or month is None:
            continue
        joined = rows[: top + 1]
        for row in rows[top + 1 :]:
            cells = list(row.cells)
            if row.at(month) and len(cells) > max(year, day or 0):
                parts = [cells[year], cells[month], "1" if day is None else cells[day]]
                cells = ["" if j in (month, day) else cell for j, cell in enumerate(cells)]
                cells[year] = "-".join(part.removesuffix(".0") for part in parts)
            joined.append(Row(row.line, cells))
        return joined
    return None


def side_by_side(rows: list[Row], wanted: str | int | None) -> list[int]:
    """The first column of each table, where each security has its own dates; otherwise just [0]."""
    head = rows[:SEARCHED_ROWS]
    columns = [[row.at(j) for row in head] for j in range(max(len(row.cells) for row in head))]
    dated = [j for j, cells in enumerate(columns) if holds_dates(cells)]
    if len(dated) < 2:
        return [0]
    # A copy of a heading may have been numbered, as in Date.1.
    titles = [re.sub(r"\d", "", _title(cells)) for cells in columns]
    first, starts = dated[0], [0]
    if wanted is not None and key(str(wanted)) != titles[first]:
        return [0]
    for j in dated[1:]:
        if j - 1 in dated or j + 1 in dated or j + 1 == len(columns):
            continue
        same_heading = titles[j] == titles[first]
        after_a_gap = not any(columns[j - 1])
        security = headings.DATE.sub("", titles[j])  # the AAA of 'Date AAA'
        names_its_values = not titles[j + 1] or (security and security in titles[j + 1])
        if same_heading or after_a_gap or names_its_values:
            ticker_comes_first = first > 0 and titles[j - 1] and titles[j - 1] == titles[first - 1]
            starts.append(j - 1 if ticker_comes_first else j)
    return starts


def _title(cells: list[str]) -> str:
    """The key of the cell above a column's first date or number."""
    first = next((i for i, cell in enumerate(cells) if is_number(cell) or date_parts(cell)), 0)
    return key(cells[first - 1]) if first else ""


def holds_dates(cells: list[str]) -> bool:
    """Whether a column runs through dates, unlike one that repeats a date of expiry."""
    filled = [cell for cell in cells if not is_missing(cell)]
    if not filled:
        return False
    middle = filled[len(filled) // 2]
    dated = date_parts(middle) or (counted_date(middle) and headings.DATE.search(_title(cells)))
    return bool(dated) and len(set(filled)) > len(filled) / 2
