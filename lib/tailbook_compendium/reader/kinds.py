"""What a column holds: prices, returns of some sort, or profit and loss."""

import re

import numpy as np

from tailbook.support.checks import Array
from tailbook.support.errors import InputError
from tailbook_compendium.reader import headings
from tailbook_compendium.reader.table import Column, Table
from tailbook_compendium.reader.units import currency, labelled_units, typical_size

KINDS = ("prices", "returns", "gross", "cumulative", "pnl")
_ENOUGH_TO_JUDGE = 30
_TOO_LARGE_FOR_PERCENT = 30


def wanders(values: Array) -> bool:
    """Whether successive values lie close together compared with their spread, as prices do and returns do not."""
    if len(values) < _ENOUGH_TO_JUDGE:
        return False
    return bool(np.diff(values).var() < 0.5 * values.var())


def look_like_returns(values: Array) -> bool:
    """Whether the values scatter round zero."""
    return bool((values <= 0).mean() >= 0.2) and not wanders(values)


def starts_from_zero(values: Array) -> bool:
    """Whether the first value is no more than a day's move, as in a running total."""
    return bool(abs(values[0]) <= 4 * np.abs(np.diff(values[:_ENOUGH_TO_JUDGE])).mean())


def detect_kind(table: Table, column: Column, values: Array) -> str:
    """One of ``KINDS``. A guess that could be wrong warns, and no good guess is an error."""
    name = column.name
    if column.is_marked_by_tailbook():
        return "returns"
    if re.fullmatch(r"pnl \(.+\)", name) and currency(table, column):  # as tailbook writes it
        return "pnl"
    called_returns = headings.says_returns(name)
    if headings.says_cumulative(name) and (
        called_returns or headings.says_pnl(name) or starts_from_zero(values)
    ):
        return "cumulative"
    if headings.says_prices(name):
        return "prices"
    if headings.says_pnl(name) and not labelled_units(column):
        return _kind_of_pnl(table, column, values)
    if look_like_returns(values):
        return _returns_or_amounts(table, column, values)

    called_gross = "gross" in name.casefold()
    about_one = abs(np.median(values) - 1) < 0.02 and not wanders(values)
    running_total = wanders(values) and starts_from_zero(values)
    if (called_returns or called_gross) and about_one and "%" not in name:
        if not called_gross:
            table.warn(
                f"{name!r} stays near 1, so it was taken as gross returns. Confirm it with --kind gross."
            )
        return "gross"
    if called_returns and np.abs(values).mean() < 0.9:
        if wanders(values) and not table.has("mktrf"):  # French's risk-free rate does wander
            table.warn(
                f"{name!r} was taken as each day's return, but it drifts as a running total does. Confirm it "
                "with --kind returns, or use --kind cumulative."
            )
        return "returns"
    erratic = np.median(np.abs(np.diff(values))) > 0.25 * np.median(np.abs(values))
    if called_returns or erratic or (about_one and len(values) >= _ENOUGH_TO_JUDGE):
        raise InputError(
            f"the values of {name!r} look like neither prices nor net returns. Say what they are with --kind: "
            "prices, returns, gross (1.01 for a gain of 1%), cumulative or pnl."
        )
    if running_total and values.min() > 0:
        table.warn(
            f"{name!r} was taken as prices, but it starts from about zero. Confirm it with --kind prices, or use "
            "--kind cumulative."
        )
    return "prices"


def _kind_of_pnl(table: Table, column: Column, values: Array) -> str:
    if wanders(values) or values.min() > 0:  # PL and GAIN are tickers too
        kind = "prices" if values.min() > 0 and not starts_from_zero(values) else "pnl"
        table.warn(
            f"{column.name!r} looks like a level, and was read as with --kind {kind}. Confirm that, or use "
            "--price-changes if it is a running total of profit and loss."
        )
        return kind
    if typical_size(values) < _TOO_LARGE_FOR_PERCENT and not currency(table, column):
        table.warn(
            f"{column.name!r} was taken as amounts of money, though they are small. Confirm it with --kind pnl, "
            "or use --kind returns."
        )
    return "pnl"


def _returns_or_amounts(table: Table, column: Column, values: Array) -> str:
    if labelled_units(column):
        return "returns"
    # A currency alone in a heading may be that of a return, but one with a scale, as in 'USD m', is not.
    scaled = " " in (headings.currency_in(column.name) or "")
    if scaled or any(map(headings.currency_in, column.cells[:50])):
        return "pnl"
    if (size := typical_size(values)) > _TOO_LARGE_FOR_PERCENT:
        table.warn(
            f"the values of {column.name!r} have a typical size of {size:,.0f}, so they were taken as profit and "
            "loss in currency. Confirm it with --kind pnl, or use --units basis-points."
        )
        return "pnl"
    if re.search("(?<!pct )change", headings.words(column.name)):
        table.warn(
            f"{column.name!r} was taken as returns. Confirm it with --kind returns; for changes in a price, "
            "use --kind pnl."
        )
    return "returns"
