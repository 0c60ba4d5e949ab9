"""Loading from the catalogue."""

from typing import Any

import pandas as pd

from tailbook.support.checks import check_count
from tailbook.support.errors import InputError, look_up
from tailbook.support.nudge import nudged
from tailbook_compendium.data.extended import EXTENDED
from tailbook_compendium.data.recipes import Source, on_weekdays
from tailbook_compendium.data.series import SERIES
from tailbook_compendium.data.tables import TABLES
from tailbook_compendium.data.vendors import from_another_vendor

RETURNS = SERIES | EXTENDED
_CALENDARS = {"trading": lambda returns: returns, "weekdays": on_weekdays}


def _available(sources: tuple[Source, ...]) -> Source:
    return next(source for source in sources if not source.missing())


def _choose(sources: tuple[Source, ...], name: str, stand_in: bool) -> tuple[Source, Source]:
    source = _available(sources)
    if source is not sources[0] and source.grade == "stand-in" and not stand_in:
        raise InputError(
            f"{name} needs the download {sources[0].missing()[0]}. Run `make data` (or `tailbook data`), point "
            f"TAILBOOK_DATA at a folder that has it, or pass stand_in=True to get {source.title} instead."
        )
    return source, sources[0]


def _load(source: Source, name: str, vendor_draw: int) -> Any:
    if check_count(vendor_draw, "vendor_draw", 0) == 0:
        return nudged(source.load())
    return from_another_vendor(source.load(), name, source.grade, vendor_draw)


def _cut(data: Any, name: str, source: Source, best: Source, start: Any, end: Any) -> Any:
    try:
        data = data.loc[start:end].copy()
    except (TypeError, ValueError, KeyError):
        raise InputError(
            f"start and end must be dates such as '2001-01-31'; got {start!r} and {end!r}."
        ) from None
    if data.empty:
        raise InputError(
            f"{name} runs from {source.first} to {source.last}: nothing lies in {start} to {end}."
        )
    data.attrs = {"name": name, "title": source.title, "grade": source.grade, "best_source": source is best}
    return data


def load_returns(
    name: str,
    start: Any = None,
    end: Any = None,
    *,
    calendar: str = "trading",
    stand_in: bool = False,
    bundled: bool = False,
    vendor_draw: int = 0,
) -> pd.Series:
    r"""Daily percent log returns, :math:`100 \ln(P_t / P_{t-1})`, of a series in the catalogue.

    Parameters
    ----------
    name : str
        See :func:`catalogue`.
    start, end : date, optional
        The first and last day, both included.
    calendar : {"trading", "weekdays"}
        Trading days only, or every Monday to Friday with zero on holidays.
    stand_in : bool
        If the series has not been downloaded, accept another asset in its place.
    bundled : bool
        Ignore the downloads, so that every machine gets the same numbers.
    vendor_draw : int
        Zero gives the series itself. Each other number gives it as another vendor might have it, with a few
        days missing and small errors in its prices; an even one also takes our second copy, if we have one.

    Returns
    -------
    Series
        Its ``attrs`` give the ``title`` and ``grade`` of the source used.
    """
    sources = look_up(RETURNS, name, "name")
    if bundled:
        sources = tuple(source for source in sources if source.bundled)
        if sources[0].grade == "stand-in" and not stand_in:
            raise InputError(f"{name} is not bundled. Pass stand_in=True to get {sources[0].title} instead.")
    source, best = _choose(sources, name, stand_in)
    returns = look_up(_CALENDARS, calendar, "calendar")(_load(source, name, vendor_draw)).rename(name)
    return _cut(returns, name, source, best, start, end)


def load_table(
    name: str, start: Any = None, end: Any = None, *, stand_in: bool = False, vendor_draw: int = 0
) -> pd.DataFrame:
    """A table of rates, factors or stocks from the catalogue; arguments as for :func:`load_returns`."""
    source, best = _choose(look_up(TABLES, name, "name"), name, stand_in)
    return _cut(_load(source, name, vendor_draw), name, source, best, start, end)


def catalogue() -> pd.DataFrame:
    """Every source of every series and table, with its dates, grade, publisher and licence.

    ``in_use`` marks the source that is loaded, given the files present.
    """
    rows = []
    for kind, entries in {"returns": RETURNS, "table": TABLES}.items():
        for name, sources in entries.items():
            for source in sources:
                publishers, licences = zip(*(file.credit for file in source.files), strict=True)
                rows.append(
                    {
                        "name": name,
                        "kind": kind,
                        "title": source.title,
                        "tier": "bundled" if source.bundled else "download",
                        "grade": source.grade,
                        "first": source.first,
                        "last": source.last,
                        "in_use": source is _available(sources),
                        "source": "; ".join(dict.fromkeys(publishers)),
                        "licence": "; ".join(dict.fromkeys(licences)),
                    }
                )
    return pd.DataFrame(rows)
