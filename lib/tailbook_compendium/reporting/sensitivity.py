"""The range of each of our values when only the data change, as they do between vendors."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tailbook_compendium import paths
from tailbook_compendium.reporting.verdicts import Cell, agrees, last_digit

# A simulated number has noise of its own, which its tolerance allows for.
KINDS = ["market", "count", "p-value", "label", "date"]
# A table cannot be expected to reach the 90% of `reproduced` if the data alone move more of it than this.
FRAGILE = 0.1

_WHERE = ["table", "row", "column", "method"]
_UNORDERED = ["label", "date"]  # the days between two peaks are no likelier for lying between them
_BETWEEN = " ; "


class Range(NamedTuple):
    """One value of ours, on the data as they are and after each change.

    Attributes
    ----------
    value : str
        On the data as they are.
    low, high : float
        The least and the greatest, for a number.
    seen : str
        Every value, for a label or a date.
    moved : float
        The share of the changes that take it beyond the scorecard's tolerance of ``value``.
    """

    value: str
    low: float
    high: float
    seen: str
    moved: float

    def is_for(self, kind: str, ours: Any) -> bool:
        """Whether it was measured around this value, to within rounding on another processor."""
        if kind in _UNORDERED:
            return agrees(kind, self.value, Cell(ours))
        return bool(np.isclose(float(self.value), float(ours), rtol=0.01, atol=1e-6))

    def holds(self, kind: str, printed: str) -> bool:
        """Whether a printed number lies in the range. Its rounding is allowed for, and no tolerance."""
        if kind in _UNORDERED:
            return any(agrees(kind, printed, Cell(value)) for value in self.seen.split(_BETWEEN))
        if printed[0] in "<>":
            return any(agrees(kind, printed, Cell(end)) for end in (self.low, self.high))
        rounding = last_digit(printed) / 2
        return self.low - rounding <= float(printed) <= self.high + rounding


def _range(kind: str, printed: str, values: Sequence[str]) -> Range:
    """The range of a cell's ``values``, of which the first is on unchanged data."""
    if kind in _UNORDERED:
        values = [value[:10] if kind == "date" else value for value in values]
        stays = [agrees(kind, values[0], Cell(value)) for value in values[1:]]
        return Range(values[0], np.nan, np.nan, _BETWEEN.join(sorted(set(values))), 1 - np.mean(stays).item())
    numbers = [float(value) for value in values]
    # Our own value stands in for the print, with as many decimals.
    decimals = max(0, round(-np.log10(last_digit(printed.lstrip("<> ")))))
    as_printed = f"{numbers[0]:.{decimals}f}"
    stays = [n == numbers[0] or agrees(kind, as_printed, Cell(n)) for n in numbers[1:]]
    return Range(f"{numbers[0]:.6g}", min(numbers), max(numbers), "", 1 - np.mean(stays).item())


def ranges_of(
    printed: pd.DataFrame, unchanged: pd.DataFrame, changed: Sequence[pd.DataFrame]
) -> pd.DataFrame:
    """The range of each value over a study's runs.

    Parameters
    ----------
    printed : DataFrame
        The cells to measure, with their ``kind`` and ``published`` text.
    unchanged : DataFrame
        ``values.csv`` of the run on the data as they are, as text.
    changed : sequence of DataFrame
        The same of each run on changed data. A value that one of them lacks has a range without it.
    """
    runs = [run.set_index(_WHERE)["value"].to_dict() for run in changed]
    rows = []
    for cell in unchanged.merge(printed[[*_WHERE[:3], "kind", "published"]]).itertuples():
        where = tuple(getattr(cell, name) for name in _WHERE)
        if others := [run[where] for run in runs if where in run]:
            rows.append([*where, *_range(cell.kind, cell.published, [cell.value, *others]), len(others)])
    return pd.DataFrame(rows, columns=[*_WHERE, *Range._fields, "changes"])


def ranges_path(study: str) -> Path:
    """Where a study's committed ranges are."""
    return paths.DERIVED / "sensitivity" / f"{study}.csv"


def committed_ranges(study: str) -> dict[tuple[str, ...], Range]:
    """A study's ranges by table, row, column and method. A study need have none."""
    if not ranges_path(study).is_file():
        return {}
    stored = pd.read_csv(ranges_path(study), dtype=str, keep_default_na=False)
    numbers = stored[["low", "high", "moved"]].apply(pd.to_numeric, errors="coerce")
    entries = stored.assign(**numbers)[[*_WHERE, *Range._fields]].to_numpy()
    return {tuple(entry[:4]): Range(*entry[4:]) for entry in entries}
