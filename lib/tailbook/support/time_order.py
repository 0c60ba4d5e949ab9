"""Recognising dates in whatever form they come, so that time never runs backwards unnoticed."""

import datetime
import re
import warnings
from typing import Any

import pandas as pd
from pandas.tseries.api import guess_datetime_format

_HAS_YEAR_AND_MORE = re.compile(r"\d{4}\W?\w|\w\W+\d{4}|\d+[-/. ]\w+[-/. ]\d\d")
_EIGHT_DIGIT_DATES = range(1800_01_01, 2200_01_01)
# pandas guesses no format for these.
_OTHER_FORMATS = ["%d/%m/%y", "%m/%d/%y", "%d.%m.%y", "%d-%m-%y", "%d-%b-%y", "%b %Y", "%b-%Y", "%m/%Y"]


def label(day: Any) -> str:
    """Write an index value as a reader would name it."""
    if isinstance(day, datetime.date) and day is not pd.NaT:
        return f"{day:%Y-%m-%d}"
    return str(day) if isinstance(day, str | pd.Period) else f"position {day}"


def _formats(text: str) -> list[str]:
    if not _HAS_YEAR_AND_MORE.search(text):
        return []
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        guesses = [guess_datetime_format(text, dayfirst) for dayfirst in (False, True)]
    # No one writes the year, then the day, then the month.
    likely = [guess for guess in guesses if guess and not re.match(r"%Y\W?%d", guess)]
    return ["ISO8601", *likely, *_OTHER_FORMATS]


def _readings(index: pd.Index) -> list[pd.Index]:
    """Each way of reading the whole index as dates: none for labels, and two for text like 01/02/2024."""
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return [index]
    if isinstance(index, pd.MultiIndex):
        levels = [index.get_level_values(i) for i in range(index.nlevels)]
        varying = [level for level in levels if level.nunique() > 1]
        return _readings(varying[0]) if len(varying) == 1 else []
    first = index[0]
    formats: list[Any] = []
    if isinstance(first, datetime.date):
        formats = [None]
    elif isinstance(first, str):
        formats = _formats(first)
    elif pd.api.types.is_integer_dtype(index) and int(first) in _EIGHT_DIGIT_DATES:
        index, formats = index.astype(str), ["%Y%m%d"]
    for_each_format = (pd.to_datetime(index, format=form, errors="coerce", utc=True) for form in formats)
    return [dates for dates in for_each_format if not dates.hasnans]


def order_problem(index: pd.Index, what: str) -> str:
    """Why the days of ``index`` are not oldest first and distinct; empty if they are, or are not dates."""
    readings = _readings(index)
    if not readings or any(dates.is_monotonic_increasing and dates.is_unique for dates in readings):
        return ""
    dates = readings[0]
    if dates.hasnans:
        return f"The {what} have a missing date. Remove that row, or give it its date."
    if dates.has_duplicates:
        return f"The {what} hold {label(dates[dates.duplicated()][0])} more than once. Keep one row for each day."
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return f"The {what} are not in time order. Sort them with .sort_index()."
    return (
        f"The {what} are not in time order. Make their dates the index with pd.to_datetime, "
        "and sort them with .sort_index()."
    )


def dated(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its column of dates as the index, if it has one and its index holds no dates."""
    if table.empty or _readings(table.index):
        return table
    for position, kind in enumerate(table.dtypes):
        # Whole numbers are dates only under a heading that says so: a profit can have eight digits too.
        may_be_dates = "date" in str(table.columns[position]).lower() or not pd.api.types.is_numeric_dtype(
            kind
        )
        column = pd.Index(table.iloc[:, position]) if may_be_dates else None
        if column is not None and column.nunique() > 1 and _readings(column):
            return table.iloc[:, [i for i in range(table.shape[1]) if i != position]].set_axis(column)
    return table
