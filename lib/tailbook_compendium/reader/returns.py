"""Reading one series from a file."""

import re
from os import PathLike
from typing import Any, NamedTuple

import pandas as pd

from tailbook.support.checks import label
from tailbook.support.errors import InputError
from tailbook_compendium.reader import conversions, headings
from tailbook_compendium.reader.cautions import warn_of_dates, warn_of_jumps
from tailbook_compendium.reader.headings import key
from tailbook_compendium.reader.kinds import KINDS, detect_kind
from tailbook_compendium.reader.table import Column, Table, naming
from tailbook_compendium.reader.units import TO_PERCENT, labelled_units

FEWEST_RETURNS = 3


class _Request(NamedTuple):
    kind: str | None
    units: str | None
    price_changes: bool
    skip_nonpositive: bool


def read_returns(
    path: str | PathLike[str],
    column: str | int | list[str] | None = None,
    *,
    kind: str | None = None,
    units: str | None = None,
    price_changes: bool = False,
    skip_nonpositive: bool = False,
    **layout: Any,
) -> Any:
    r"""Percent returns, or profit and loss, from a CSV, TSV, xlsx or xls file of up to 50 MB.

    Prices become log returns, :math:`100 \ln(P_t / P_{t-1})`, and one return spans any missing price.
    Returns are kept as they are, simple or log, and put in percent. Profit and loss stays in its
    currency. What is ambiguous is an error, and what is suspicious or guessed a warning.

    Parameters
    ----------
    path : str or Path
    column : str, int or list, optional
        A name, a ticker or a number; a list gives a DataFrame. By default the adjusted close, the
        close, or the only series there is.
    kind : {"prices", "returns", "gross", "cumulative", "pnl"}, optional
        What the column holds. A gross return is 1.01 for a gain of 1%.
    units : {"percent", "decimal", "basis-points"}, optional
        The units of the returns in the file.
    price_changes : bool
        Give :math:`P_t - P_{t-1}` in currency, which exists for prices of any sign.
    skip_nonpositive : bool
        Treat a price of zero or less as missing.
    **layout
        ``security`` (one of those in a long table); ``date_column``; ``dates`` (``"dmy"``, ``"mdy"``,
        ``"ymd"`` or a strptime format); ``decimal`` (``"."`` or ``","``); ``delimiter``; ``encoding``;
        ``sheet``; ``skip_lines``.

    Returns
    -------
    Series
        Oldest first, and named after the asset, or after the file if nothing in it names the asset.
        ``attrs["reading"]`` says what was understood. ``attrs["unit"]`` is ``"%"``, a currency or
        ``"currency units"``, and ``attrs["log"]`` is True for log returns computed from prices.
    """
    with naming(path):
        request = _checked(_Request(kind, units, price_changes, skip_nonpositive))
        table = Table(path, layout)
        if isinstance(column, list):
            chosen = [_choose(table, name) for name in column]
            each = [_read(table, one, request).rename(one.name) for one in chosen]
            return pd.concat(each, axis=1, sort=True)
        return _read(table, _choose(table, column), request)


def _checked(request: _Request) -> _Request:
    if request.kind not in (None, *KINDS):
        raise InputError(f"--kind takes one of {', '.join(KINDS)}; got {request.kind!r}.")
    if request.units not in (None, *TO_PERCENT):
        raise InputError(f"--units takes one of {', '.join(TO_PERCENT)}; got {request.units!r}.")
    if request.kind == "pnl" and request.units:
        raise InputError("--units is for returns, and --kind pnl is in currency. Leave one out.")
    if request.price_changes or request.skip_nonpositive:
        if request.kind not in (None, "prices") or request.units:
            raise InputError(
                "--price-changes and --skip-nonpositive are for prices. Leave out --kind and --units."
            )
        return request._replace(kind="prices")
    return request


def _choose(table: Table, wanted: str | int | None) -> Column:
    candidates = table.columns if wanted is None else table.find(wanted)
    if wanted is not None and len(candidates) == 1:
        return candidates[0]
    numeric = [column for column in candidates if column.is_numeric()]
    for pattern in headings.PREFERRED:
        # A preferred column with damaged cells must give an error, not give way to another column.
        likely = [column for column in candidates if re.fullmatch(pattern, headings.plain(column.field))]
        likely = likely or [c for c in numeric if re.fullmatch(pattern, key(c.field.rpartition(".")[2]))]
        if likely:
            break
    else:
        likely = list(filter(_could_be_a_series, numeric)) or [c for c in numeric if key(c.name) == "index"]
    if len(likely) == 1:
        return likely[0]
    problem = "several columns could be the series" if likely else "no column holds prices or returns"
    raise InputError(f"{problem}: {table.listing(likely or candidates)}. Choose one with --column.")


def _could_be_a_series(column: Column) -> bool:
    counter = [str(i) for i in range(len(column.cells) + 1)]
    is_a_label = (
        headings.NOT_A_SERIES.fullmatch(key(column.name)) or key(column.name) in headings.SECURITY_CODES
    )
    return not is_a_label and column.cells not in (counter[1:], counter[:-1])


def _read(table: Table, column: Column, request: _Request) -> pd.Series:
    values, lines = _values(table, column, request)
    kind = request.kind
    if kind is None and request.units:
        kind = "cumulative" if headings.says_cumulative(column.name) else "returns"
    if len(values) >= FEWEST_RETURNS:
        kind = kind or detect_kind(table, column, values.to_numpy())
    are_levels = kind in ("prices", "cumulative")
    table.settle_bars(column, are_levels or kind is None)
    if len(values) < FEWEST_RETURNS + are_levels:
        raise InputError(
            f"too few rows: {column.name!r} has {len(values)} value(s) up to line {column.outline.lines[-1]}, and "
            f"at least {FEWEST_RETURNS} returns are needed."
        )

    result = _convert(table, column, values, lines, request._replace(kind=kind))
    series = result.values.rename(_asset(table, column))
    if kind != "prices" and request.kind != "returns" and headings.says_losses(column.name):
        series = 0 - series  # unlike -series, this leaves no negative zero
        table.warn(f"{column.name!r} was taken to show losses as positive, so its sign was reversed.")
    if result.unit == "%":
        warn_of_jumps(table, column, series, lines, result.log)
    warn_of_dates(table, lines)

    told = {
        "column": repr(column.name),
        "holds": result.how,
        "dates": column.outline.date_style,
        "returns": f"{len(series):,}, {label(series.index[0])} to {label(series.index[-1])}",
    }
    series.attrs = {"reading": table.reading(column, told), "unit": result.unit, "log": result.log}
    return series


def _convert(
    table: Table, column: Column, values: pd.Series, lines: pd.Series, request: _Request
) -> conversions.Converted:
    kind, units = request.kind, request.units
    in_currency = headings.says_pnl(column.name) and not (units or labelled_units(column))
    if request.price_changes or (kind == "cumulative" and in_currency):
        return conversions.from_amounts(table, column, values, are_levels=True)
    if kind == "pnl":
        return conversions.from_amounts(table, column, values, are_levels=False)
    if kind == "prices":
        return conversions.from_prices(column, values, lines)
    if kind == "cumulative":
        return conversions.from_cumulative(table, column, values, units)
    if kind == "gross":
        return conversions.from_gross(column, values, units)
    return conversions.from_returns(table, column, values, units)


def _values(table: Table, column: Column, request: _Request) -> tuple[pd.Series, pd.Series]:
    """The values that a column has, and their lines."""
    are_prices = request.kind == "prices" or (request.kind is None and headings.says_prices(column.name))
    found = table.numbers(
        column, scale_free=are_prices and not request.price_changes, amounts=request.kind == "pnl"
    )
    skipped = column.outline.skipped
    skipped["with no value"] = sorted(found["line"][found["value"].isna()])
    found = found.dropna()
    if key(column.field) == "prc" and table.has("permno"):
        found["value"] = found["value"].abs()
        table.notes["signs"] = "dropped, since CRSP marks the mean of bid and ask with a minus"
    if request.skip_nonpositive:
        skipped["with a price of zero or less"] = sorted(found["line"][found["value"] <= 0])
        found = found[found["value"] > 0]
    return found["value"], found["line"]


def _asset(table: Table, column: Column) -> str:
    """The best name that the file has for the asset."""
    if column.outline.security:
        return column.outline.security
    if not headings.is_generic(column.field):
        return column.field if headings.is_generic(column.ticker) else column.name
    return column.ticker or table.path.stem
