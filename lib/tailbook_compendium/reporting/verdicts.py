"""When a recomputed number agrees with a printed one. The tolerances are fixed: see docs/scorecard.md."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tailbook.support.errors import look_up


@dataclass(frozen=True)
class Estimate:
    """A table of simulated values, with what the tolerance for such values needs.

    Attributes
    ----------
    value : DataFrame
    error : DataFrame, optional
        For a Monte Carlo mean: the standard error of its difference from the printed one.
    low, high : DataFrame, optional
        For a number from one unpublished sample: the central 95% of our replications.
    """

    value: pd.DataFrame
    error: pd.DataFrame | None = None
    low: pd.DataFrame | None = None
    high: pd.DataFrame | None = None


class Misprint(NamedTuple):
    """A printed number that the document's other numbers contradict.

    Attributes
    ----------
    evidence : str
    corrected : str, optional
        The value that they imply, as it would be printed. The cell is explained only if ours agrees with it.
    """

    evidence: str
    corrected: str = ""


class Cell(NamedTuple):
    """One entry of an ``Estimate``."""

    value: Any
    error: float | None = None
    low: float | None = None
    high: float | None = None


def last_digit(printed: str) -> float:
    """One unit in the last printed digit."""
    return 10.0 ** int(Decimal(printed).as_tuple().exponent)


def with_dropped_zeros(printed: pd.DataFrame) -> pd.Series:
    """Each printed number to the finest digit that its column gives like numbers: "1" among shares is "1.000".

    Like numbers are of one kind and, unless they are whole, in one panel. A digit that only one of them has
    is taken for a slip. A number with four figures, or an exponent, was rounded to figures and stays as it is.
    """
    text = printed["published"]
    is_plain = text.str.fullmatch(r"-?\d+(\.\d+)?")
    decimals = text.str.partition(".")[2].str.len().where(is_plain)
    panel = printed["row"].str.extract(r"^(.*?) \| ", expand=False).fillna("")

    def finest(counts: pd.Series) -> float:
        return counts[counts.duplicated()].max()

    column = [printed[name] for name in ("table", "column", "kind")]
    in_column, in_panel = (decimals.groupby(by).transform(finest) for by in (column, [*column, panel]))
    wanted = in_panel.where(decimals > 0, in_column)
    figures = text.str.replace(r"\D", "", regex=True).str.lstrip("0").str.len()
    is_short = (wanted > decimals) & (figures < 4) & (printed["kind"] != "label")
    restored = text.copy()
    for i in text.index[is_short]:
        restored[i] = f"{Decimal(text[i]):.{int(wanted[i])}f}"
    return restored


def _within(printed: str, value: float, tolerance: float) -> bool:
    return abs(value - float(printed)) <= tolerance * (1 + 1e-9)


def _market(printed: str, cell: Cell) -> bool:
    return _within(printed, cell.value, max(0.05 * abs(float(printed)), last_digit(printed) / 2))


def _p_value(printed: str, cell: Cell) -> bool:
    return (cell.value < 0.05) == (float(printed) < 0.05) and _within(printed, cell.value, 0.15)


def _monte_carlo(printed: str, cell: Cell) -> bool:
    if cell.error is None and cell.low is None:
        raise ValueError("A Monte Carlo mean needs an Estimate with its standard error.")
    # Notebooks of version 0.1.0 give some means a range in place of an error. That earns no allowance.
    return _within(printed, cell.value, max(3 * (cell.error or 0), 0.05 * abs(float(printed))))


def _one_sample(printed: str, cell: Cell) -> bool:
    if cell.low is None or cell.high is None:
        raise ValueError("A number from one sample needs an Estimate with the range of the replications.")
    return cell.low <= float(printed) <= cell.high


_RULES = {
    "closed-form": lambda text, cell: _within(text, cell.value, last_digit(text)),
    "market": _market,
    "count": lambda text, cell: _within(text, cell.value, max(0.1 * abs(float(text)), 1)),
    "p-value": _p_value,
    "label": lambda text, cell: str(cell.value) == text,
    "date": lambda text, cell: abs(np.busday_count(text, str(cell.value)[:10])) <= 5,
    "monte-carlo": _monte_carlo,
    "one-sample": _one_sample,
}


def agrees(kind: str, printed: str, cell: Cell | None) -> bool:
    """Whether there is a ``cell``, and it lands within the tolerance for its kind of number."""
    rule = look_up(_RULES, kind, "kind of number")
    if cell is None:
        return False
    if kind != "label" and printed[0] in "<>":
        bound = float(printed[1:])
        return bool(cell.value > bound if printed[0] == ">" else cell.value < bound)
    return bool(rule(printed, cell))
