"""Dates as people write them. The order of day and month is settled for a whole column at once."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import pairwise

from tailbook.support.errors import InputError

# How the names of the months begin in English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = [
    "jan jän ene gen",
    "feb fév fev",
    "mar mär mrz mrt",
    "apr avr abr",
    "may mai mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug aoû aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez déc dic",
]
_TIME = re.compile(
    r"(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]M)? ?(?:Z|[A-Z]{3,4})? ?(?:[-+]\d\d:?(?:\d\d)?)?$",
    re.I,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +", re.I)
_NUMERIC = re.compile(r"(\d{1,4}) ?[-/.–‐年 ] ?(\d{1,2}) ?[-/.–‐月 ] ?(\d{1,4})[.日]?")
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([AP]M)?", re.I)
_STAMP = re.compile(r"(\d{4})(\d\d)(\d\d)[ T]?(\d\d)(\d\d)(\d\d)")
# Seconds, then any milliseconds, microseconds and nanoseconds. Twelve digits could be YYYYMMDDHHMM.
_UNIX_TIME = re.compile(r"(?:(\d{10})((?:\d{3}){0,3})|(\d{9})((?:000){0,3}))(?:\.\d+)?")
_SERIAL = re.compile(r"([0-7]\d{4})([.,]\d+)?")
_ORDERS = {"ymd": "year first", "dmy": "day first", "mdy": "month first"}

Parts = dict[str, date]


def _make(year: str, month: str | int, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    full = int(year)
    if len(year) == 2:
        full += 2000 if 2000 + full <= date.today().year + 1 else 1900
    try:
        return date(full, int(month), int(day)) if 1700 <= full <= 2200 else None
    except ValueError:
        return None


def _certain(day: date | None) -> Parts:
    return dict.fromkeys(_ORDERS, day) if day else {}


def _with_month_name(text: str) -> Parts:
    found = re.fullmatch(r"(\d*)[-/., ]*([^\W\d]{3,10})[-/., ]*(\d+)(?:[-/., ]+(\d+))?", text)
    if not found:
        return {}
    month = next(
        (i for i, names in enumerate(_MONTHS, 1) if found[2].lower().startswith(tuple(names.split()))), 0
    )
    numbers = [part for part in (found[1], found[3], found[4]) if part]
    if len(numbers) != 2:
        return {}
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _certain(_make(year, month, day))


@lru_cache(maxsize=4096)
def date_parts(cell: str) -> Parts:
    """The date that the cell stands for under each order in which it is valid. Any time of day is ignored."""
    if not 5 <= len(cell) <= 50:
        return {}
    text = _WEEKDAY.sub("", _TIME.sub("", cell))
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0)?", text):
        return _certain(_make(*compact.groups()))
    if not text.isdecimal() and (stamp := _STAMP.fullmatch(text)):
        return _certain(_make(stamp[1], stamp[2], stamp[3]))
    if not (found := _NUMERIC.fullmatch(text)):
        return _with_month_name(re.sub(r"(?<=\d)(?:st|nd|rd|th)\b| de\b| of\b", "", text))
    a, b, c = found.groups()
    if len(a) == 4:
        return _certain(_make(a, b, c))
    readings = {"ymd": _make(a, b, c), "dmy": _make(c, b, a), "mdy": _make(c, a, b)}
    return {order: day for order, day in readings.items() if day}


def is_unix_time(cell: str) -> bool:
    """Whether the cell could count seconds, or their thousandths and so on, since 1970."""
    return _unix_seconds(cell) is not None


def _unix_seconds(cell: str) -> float | None:
    found = _UNIX_TIME.fullmatch(cell)
    return float(f"{found[1] or found[3]}.{found[2] or 0}") if found else None


def counted_date(cell: str) -> Parts:
    """A spreadsheet's day number, a Unix time, YYYYMMDDHHMMSS, or a month as YYYYMM or YYYY-MM."""
    if month := re.fullmatch(r"(\d{4})-?(\d\d)", cell):
        return _certain(_make(month[1], month[2], "1"))
    if serial := _SERIAL.fullmatch(cell):
        return _certain(date(1899, 12, 30) + timedelta(int(serial[1])))
    if stamp := _STAMP.fullmatch(cell):
        return _certain(_make(stamp[1], stamp[2], stamp[3]))
    if (seconds := _unix_seconds(cell)) is not None:
        day = date(1970, 1, 1) + timedelta(seconds // 86400)
        return _certain(day if day.year <= 2200 else None)
    return {}


def time_of_day(cell: str, pattern: str | None = None) -> float:
    """The seconds since midnight on the clock of a date or a time; 0 if it has none."""
    if pattern and "%" in pattern:
        moment = datetime.strptime(cell, pattern)
        return 3600 * moment.hour + 60 * moment.minute + moment.second
    if clock := _CLOCK.search(cell):
        hour = int(clock[1])
        if clock[4]:
            hour = hour % 12 + (12 if clock[4].upper() == "PM" else 0)
        return 3600 * hour + 60 * int(clock[2]) + float(clock[3] or 0)
    if stamp := _STAMP.fullmatch(cell):
        return 3600 * int(stamp[4]) + 60 * int(stamp[5]) + int(stamp[6])
    if serial := _SERIAL.fullmatch(cell):
        return 86400 * float((serial[2] or "0").replace(",", "."))
    return (_unix_seconds(cell) or 0) % 86400


def formatted_date(cell: str, pattern: str) -> Parts:
    """The date in a cell that follows a strptime pattern."""
    try:
        return _certain(datetime.strptime(cell, pattern).date())
    except (ValueError, re.error):
        return {}


def _steady(days: list[date]) -> bool:
    return all(a <= b for a, b in pairwise(days)) or all(a >= b for a, b in pairwise(days))


def settle_dates(
    parts: list[Parts], cells: list[str], lines: list[int], order: str | None
) -> tuple[list[date], str]:
    """One date a row, all read in the same order, and the name of that order."""
    if order is not None and order not in _ORDERS:
        raise InputError(f"--dates takes dmy, mdy, ymd or a format such as %d%m%Y; got {order!r}.")
    possible = [order] if order else list(_ORDERS)
    for readings, cell, line in zip(parts, cells, lines, strict=True):
        if not (left := [name for name in possible if name in readings]):
            expected = " or ".join(_ORDERS[name] for name in possible)
            raise InputError(
                f"line {line}: the date {cell!r} cannot be read {expected}, as the others are. Correct it."
            )
        possible = left
    columns = {name: [readings[name] for readings in parts] for name in possible}
    if len(possible) == 3 and columns["ymd"] == columns["dmy"] == columns["mdy"]:
        return columns["ymd"], f"written as {cells[0]!r}"
    # With two-digit years, only one end of the date can be the year if the rows are to be in order.
    if "ymd" in possible and (steady := [name for name in possible if _steady(columns[name])]):
        possible = [name for name in possible if name in steady or (name != "ymd" and steady != ["ymd"])]
    for other in possible[1:]:
        for i, (one, two) in enumerate(zip(columns[possible[0]], columns[other], strict=True)):
            if one != two:
                raise InputError(
                    f"line {lines[i]}: the date {cells[i]!r} is ambiguous: {one} if {_ORDERS[possible[0]]}, {two} if "
                    f"{_ORDERS[other]}. Say which with --dates {possible[0]} or --dates {other}."
                )
    days = columns[possible[0]]
    mixed = [
        line for line, cell in zip(lines, cells, strict=True) if cell[:4].isdigit() != cells[0][:4].isdigit()
    ]
    if mixed and not _steady(days):
        raise InputError(
            f"line {mixed[0]}: the dates are written in two ways and are out of order; a spreadsheet may have "
            "swapped day and month in some. Write them all one way."
        )
    return days, _ORDERS[possible[0]]
