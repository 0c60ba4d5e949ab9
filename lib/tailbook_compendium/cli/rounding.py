"""How far rounding can move each result, and the rule by which two runs have the same results.

Runs on nudged copies of the data measure each number's *spread*, and which words turn. A table is *rough* if any
of its numbers spreads by more than ``TIGHT``. docs/reproducing.md states the rule, and how it scores.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from tailbook_compendium.cli.entries import LABELS
from tailbook_compendium.files import read_text_table, write_csv
from tailbook_compendium.reporting.borderline import BORDERLINE

# As shares of a number's size.
EXACT = 1e-6  # the tables hold eight digits
TIGHT = 0.001
LOOSE = 0.15  # in a rough table
SPREADS = 5  # any number may move by this many times its own spread
_ZERO = 1e-12  # a smaller change is none


def _numbers(text: pd.Series) -> pd.Series:
    """The finite numbers, with NaN for every other entry."""
    numbers = pd.to_numeric(text, errors="coerce").astype(float)
    return numbers.where(np.isfinite(numbers))


def spreads(runs: Sequence[pd.Series]) -> pd.Series:
    """The range over the runs of each entry that comes near the tight bound; infinite for a word that turns."""
    texts = pd.concat(runs, axis=1, ignore_index=True)
    numbers = texts.apply(_numbers)
    spread = numbers.max(axis=1) - numbers.min(axis=1)
    turns = numbers.isna().any(axis=1) & texts.ne(texts[0], axis=0).any(axis=1)
    matters = SPREADS * spread > np.maximum(TIGHT * numbers.abs().min(axis=1), _ZERO)
    return spread.mask(turns, np.inf)[turns | matters].rename("spread")


def store_spreads(measured: pd.Series, path: Path) -> None:
    """Write the spreads as CSV."""
    path.parent.mkdir(parents=True, exist_ok=True)
    write_csv(measured.astype(object).mask(np.isinf(measured), BORDERLINE).reset_index(), path, digits=2)


def stored_spreads(path: Path) -> pd.Series:
    """The spreads in a file; none, if there is no such file."""
    table = read_text_table(path) if path.is_file() else pd.DataFrame(columns=[*LABELS, "spread"], dtype=str)
    return (
        table.set_index(LABELS)["spread"]
        .map(lambda text: np.inf if text == BORDERLINE else float(text))
        .astype(float)
    )


def allowances(old: pd.Series, measured: pd.Series) -> pd.Series:
    """How far each entry may move. A word may change only if this is infinite."""
    size, spread = _numbers(old).abs().fillna(0), measured.reindex(old.index, fill_value=0.0)
    is_rough = (spread > TIGHT * size).groupby("table").transform("any")
    return np.maximum(size * np.where(is_rough, LOOSE, TIGHT), SPREADS * spread)


def flat_allowances(old: pd.Series, tolerance: float) -> pd.Series:
    """The same share of every number, and no change to any word."""
    return tolerance * _numbers(old).abs().fillna(0)


def changes(new: pd.Series, old: pd.Series, allowed: pd.Series) -> list[str]:
    """A line for each entry that is missing, is new, or has moved too far; the furthest come first."""
    both = pd.concat({"old": old, "new": new}, axis=1)
    allowed = allowed.reindex(both.index, fill_value=0.0)
    before, after = _numbers(both["old"]), _numbers(both["new"])
    move = (after - before).abs().fillna(np.inf).mask(both["old"] == both["new"], 0.0)
    is_too_far = (move > np.maximum(allowed, _ZERO)) | both.isna().any(axis=1)
    excess = (move / before.abs())[is_too_far].fillna(np.inf)
    shown = (
        both.loc[excess.sort_values(ascending=False, kind="stable").index]
        .replace("", "blank")
        .fillna("absent")
    )
    return [
        f"{table}: {row} / {column}: {was} -> {now}" for (table, row, column), was, now in shown.itertuples()
    ]
