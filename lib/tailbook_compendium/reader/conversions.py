"""From the values of a column to each day's return, or its profit and loss."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tailbook.support.errors import InputError
from tailbook_compendium.reader import headings
from tailbook_compendium.reader.kinds import look_like_returns, starts_from_zero, wanders
from tailbook_compendium.reader.table import Column, Table
from tailbook_compendium.reader.units import TO_PERCENT, currency, detect_units, labelled_units


class Converted(NamedTuple):
    """Daily values, how they were made, their unit, and whether they are log returns that we computed."""

    values: pd.Series
    how: str
    unit: str = "%"
    log: bool = False


def from_prices(column: Column, prices: pd.Series, lines: pd.Series) -> Converted:
    """Percent log returns."""
    if (bad := prices <= 0).any():
        values = prices.to_numpy()
        if look_like_returns(values):
            other = " If these are returns, use --kind returns."
        elif wanders(values) and starts_from_zero(values):
            other = " If these are cumulative returns, use --kind cumulative."
        else:
            other = ""
        raise InputError(
            f"line {lines[bad].iloc[0]}: the price {prices[bad].iloc[0]:g} in {column.name!r} is zero or negative, "
            f"so it has no log return. Use --price-changes to work in currency, or --skip-nonpositive to leave out "
            f"such days ({bad.sum():,} in all).{other}"
        )
    returns = 100 * np.log(prices).diff().iloc[1:]
    return Converted(returns, "prices, turned into percent log returns", log=True)


def from_amounts(table: Table, column: Column, amounts: pd.Series, are_levels: bool) -> Converted:
    """Profit and loss as it stands, or the changes in a price or a running total."""
    unit = currency(table, column) or headings.UNNAMED_CURRENCY
    if are_levels:
        return Converted(amounts.diff().iloc[1:], f"levels, turned into daily changes in {unit}", unit)
    return Converted(amounts, f"profit and loss in {unit}", unit)


def from_returns(table: Table, column: Column, returns: pd.Series, units: str | None) -> Converted:
    """The same returns, in percent."""
    units, why = (units, "as requested") if units else detect_units(table, column, returns.to_numpy())
    how = f"returns in {units} units ({why})"
    if units != "percent":
        how += f", multiplied by {TO_PERCENT[units]:g}"
    return Converted(returns * TO_PERCENT[units], how)


def from_gross(column: Column, gross: pd.Series, units: str | None) -> Converted:
    """Simple percent returns from ratios such as 1.01, or 101 in percent."""
    units = units or ("percent" if gross.median() > 10 else "decimal")
    returns = gross * TO_PERCENT[units] - 100
    if abs(returns.median()) > 25:
        raise InputError(
            f"{column.name!r} has a median of {gross.median():g}, but gross returns lie near 1, or near 100 in "
            "percent. Check --kind and --units."
        )
    return Converted(returns, f"gross returns in {units} units, turned into percent net returns")


def from_cumulative(table: Table, column: Column, totals: pd.Series, units: str | None) -> Converted:
    """Percent returns from a return since the start, or from the growth of a round sum such as 1 or 100."""
    values = totals.to_numpy()
    from_zero = starts_from_zero(values)
    base = next((base for base in (1, 100, 1000, 10_000) if abs(values[0] / base - 1) < 0.05), None)
    logs = "log" in headings.words(column.name)
    if base and not from_zero and not logs:
        wealth, how = totals, f"the growth of {base}"
    else:
        # Early on, the steps of a running total are the size of the daily returns.
        units, why = (units, "as requested") if units else detect_units(table, column, np.diff(values[:250]))
        percent = totals * TO_PERCENT[units]
        if logs:
            return Converted(
                percent.diff().iloc[1:], f"cumulative log returns in {units} units ({why}), differenced"
            )
        if not from_zero and not labelled_units(column):
            table.warn(
                f"{column.name!r} starts at {values[0]:g}, which was taken as a gain of {percent.iloc[0]:.4g}%. "
                "If it is the value of an investment, use --kind prices."
            )
        wealth, how = 100 + percent, f"compounded cumulative returns in {units} units ({why})"
    if wealth.min() <= 0:
        raise InputError(
            f"read as {how}, {column.name!r} loses 100% or more. Check --units; for a running total of profit "
            "and loss, use --price-changes."
        )
    return Converted(
        100 * wealth.pct_change().iloc[1:], f"{how}, turned into daily simple returns in percent"
    )
