"""Warnings about a series that was read: its jumps and its dates."""

import numpy as np
import pandas as pd

from tailbook.support.checks import label
from tailbook_compendium.reader.table import Column, Table

_SPLITS = np.log([1.5, 2, 3, 4, 5])


def warn_of_jumps(
    table: Table, column: Column, returns: pd.Series, lines: pd.Series, from_prices: bool
) -> None:
    """Warn of a percent return that looks like a split or a wrong value."""
    size = returns.abs() / 100
    if from_prices and "adj" in f"{column.name} {table.path.stem}".casefold().replace("unadj", ""):
        # Splits are gone, and stocks do halve in a day: a wrong value is undone the next day, or is vast.
        undone = (returns + returns.shift(-1)).abs() < 0.1 * returns.abs()
        suspect = (size > _SPLITS[-1]) | ((size > 0.6) & undone)
        cause, remedy = "a wrong value", "check it"
    else:
        suspect = (size > 0.6) | (np.abs(size.to_numpy()[:, None] - _SPLITS).min(axis=1) < 0.04)
        cause = "an unadjusted split or a wrong value"
        remedy = "if it is a split, use adjusted prices" if from_prices else "check it"
    jumps = returns[suspect & (size > 10 * size.median())]
    if len(jumps):
        change = np.expm1(jumps.iloc[0] / 100) if from_prices else jumps.iloc[0] / 100
        table.warn(
            f"line {lines[jumps.index[0]]}: a change of {change:+.0%} on {label(jumps.index[0])} looks like "
            f"{cause} ({len(jumps)} such jump(s) in all). It was kept; {remedy}."
        )


def warn_of_dates(table: Table, lines: pd.Series) -> None:
    """Warn of dates that were out of order, are far apart, or leave a gap."""
    if not isinstance(lines.index, pd.DatetimeIndex):
        return
    steps, gaps = np.sign(np.diff(lines)), np.diff(lines.index).astype("timedelta64[D]").astype(int)
    if abs(steps.sum()) < len(steps):
        stray = lines.iloc[np.argmax(steps != np.sign(steps.sum() + 0.5))]
        table.warn(
            f"the dates are out of order near line {stray}. They were sorted; check for a mistyped date."
        )
    if np.median(gaps) > 4:
        table.warn(
            f"the rows are about {np.median(gaps):.0f} days apart, so a 'day' in the results is that long."
        )
    elif gaps.max() > 14:
        table.warn(f"line {lines.iloc[gaps.argmax() + 1]} follows a gap of {gaps.max()} days.")
