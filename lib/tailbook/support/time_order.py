"""Recognising dates in whatever form they come, so that time never runs backwards unnoticed."""

import datetime
import math
import re
import warnings
from collections.abc import Iterator
from typing import Any

import pandas as pd
from pandas.api.types import is_integer_dtype, is_numeric_dtype
from pandas.tseries.api import guess_datetime_format

_LIKE_A_DATE = re.compile(r"\d{4}\W?\w|\w\W+\d{4}|\d+[-/. ]\w+[-/. ]\d\d|\d[A-Za-z]{3}\d\d")
_DATE_HEADING = re.compile(r"date|datum|day|month|time|^dt$")
_NUMBERED_DATES = {"%Y%m%d": range(1800_01_01, 2200_01_01), "%Y%m": range(1800_01, 2200_01)}
# Text in no standard format is slow to read, so only this many labels are, spread over the index.
_SAMPLED_LABELS = 60


def label(day: Any) -> str:
    """Write an index value as a reader would name it."""
    if isinstance(day, datetime.date) and day is not pd.NaT:
        return f"{day:%Y-%m-%d}"
    return str(day) if isinstance(day, str | pd.Period) else f"position {day}"


def _text_readings(text: pd.Index) -> Iterator[pd.Index]:
    if not _LIKE_A_DATE.search(text[0]):
        return
    yield pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        guesses = [guess_datetime_format(text[0], dayfirst) for dayfirst in (False, True)]
    # No one writes the year, then the day, then the month.
    formats = [guess for guess in guesses if guess and not re.match(r"%Y\W?%d", guess)]
    whole = [pd.to_datetime(text, format=form, errors="coerce", utc=True) for form in formats]
    if not all(dates.hasnans for dates in whole):
        yield from whole
        return
    sample = (
        text[:: math.ceil(len(text) / _SAMPLED_LABELS)]
        .str.replace("[年月]", "-", regex=True)
        .str.rstrip("日")
    )
    for order in ({}, {"dayfirst": True}, {"yearfirst": True}):
        dates = pd.to_datetime(sample, format="mixed", errors="coerce", utc=True, **order)
        # A year of two digits that lies well ahead is of the last century.
        yield dates.where(dates.year <= datetime.date.today().year + 1, dates - pd.DateOffset(years=100))


def _candidates(index: pd.Index) -> Iterator[pd.Index]:
    if isinstance(index, pd.MultiIndex):
        levels = [index.get_level_values(i) for i in range(index.nlevels)]
        varying = [level for level in levels if level.nunique() > 1]
        if len(levels) <= 3 and all(map(is_integer_dtype, levels)) and 1800 <= levels[0][0] < 2200:
            parts = {"day": 1} | dict(zip(("year", "month", "day"), levels, strict=False))
            yield pd.Index(pd.to_datetime(pd.DataFrame(parts), errors="coerce"))
        elif len(varying) == 1:
            yield from _candidates(varying[0])
    elif isinstance(index[0], datetime.date | pd.Period):
        yield index if isinstance(index[0], pd.Period) else pd.to_datetime(index, errors="coerce", utc=True)
    elif isinstance(index[0], str):
        yield from _text_readings(index.astype(str))
    elif is_numeric_dtype(index) and float(index[0]).is_integer():
        for form, numbers in _NUMBERED_DATES.items():
            if int(index[0]) in numbers:
                yield pd.to_datetime(index.astype(int).astype(str), format=form, errors="coerce")


def _readings(index: pd.Index) -> Iterator[pd.Index]:
    """Each way of reading the index as dates: none for labels, and several for text like 01/02/24."""
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        yield index
    elif len(filled := index.dropna()):
        yield from (dates for dates in _candidates(filled) if not dates.hasnans)


def as_dates(index: pd.Index) -> pd.DatetimeIndex | None:
    """The index as timestamps that run forwards, if all of it can be read so."""
    whole = (
        dates
        for dates in _readings(index)
        if isinstance(dates, pd.DatetimeIndex) and len(dates) == len(index)
    )
    return next((dates for dates in whole if dates.is_monotonic_increasing), None)


def _runs_forwards(index: pd.Index) -> bool | None:
    """Whether no date is before the one above it; None if these are not dates."""
    answer = None
    for dates in _readings(index):
        if answer := dates.is_monotonic_increasing:
            break
    return answer


def order_problem(index: pd.Index, what: str) -> str:
    """Why the days of ``index`` are not oldest first and distinct; empty if they are, or are not dates."""
    runs_forwards = _runs_forwards(index)
    if runs_forwards is None:
        return ""
    is_pandas_dates = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)
    if is_pandas_dates and index.hasnans:
        return f"The {what} have a missing date. Remove that row, or give it its date."
    if index.has_duplicates and len(repeats := index[index.duplicated()].dropna()):
        day = label(repeats[0]).removeprefix("position ")
        return f"The {what} hold {day} more than once. Keep one row for each day."
    if runs_forwards:
        return ""
    if is_pandas_dates:
        return f"The {what} are not in time order. Sort them with .sort_index()."
    return (
        f"The {what} are not in time order. Make their dates the index with pd.to_datetime, "
        "and sort them with .sort_index()."
    )


def dated(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its column of dates as the index, if it has one and its index holds no dates.

    A column that runs forwards with repeats, such as the month, dates nothing and is left where it is.
    """
    if table.empty or _runs_forwards(table.index) is not None:
        return table
    in_order, out_of_order = [], []
    for position, (name, column) in enumerate(table.items()):
        # Whole numbers are dates only under a heading that says so: a profit can have eight digits too.
        if is_numeric_dtype(column) and not _DATE_HEADING.search(str(name).lower()):
            continue
        runs_forwards = _runs_forwards(pd.Index(column))
        if runs_forwards and column.is_unique:
            in_order.append(position)
        elif runs_forwards is False:
            out_of_order.append(position)
    if not in_order and not out_of_order:
        return table
    chosen = (in_order or out_of_order)[0]
    others = [position for position in range(table.shape[1]) if position != chosen]
    return table.iloc[:, others].set_axis(pd.Index(table.iloc[:, chosen]))
