"""How far rounding can move each result, and the rule by which two runs have the same results.

A number's *spread* is the furthest that it has moved on nudged copies of the data; that of a word which turned is
infinite. docs/reproducing.md states the rule, and how it scores.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from tailbook_compendium.cli.entries import LABELS
from tailbook_compendium.files import read_text_table, write_csv
from tailbook_compendium.reporting.borderline import BORDERLINE

EXACT, TIGHT = 1e-6, 0.001  # as shares of a number; the tables hold eight digits
SPREADS = 8  # any number may move by this many times its spread
# A few numbers of a table may jump, as when a day crosses its VaR: by this share at most, and this share of them or two.
JUMP, FEW = 0.15, 0.03
_ZERO = 1e-12  # what rounding leaves of a zero


def _numbers(text: pd.Series) -> pd.Series:
    """The finite numbers, with NaN for every other entry."""
    numbers = pd.to_numeric(text, errors="coerce").astype(float)
    return numbers.where(np.isfinite(numbers))


def _moves(new: pd.Series, old: pd.Series) -> pd.Series:
    """How far each old entry has moved; infinitely far if it is gone, or if a word is involved."""
    new = new.reindex(old.index)
    after, before = _numbers(new), _numbers(old)
    moves = (after - before).abs().fillna(np.inf)
    return moves.mask((new == old) | (((after == 0) | (before == 0)) & (moves <= _ZERO)), 0.0)


def spreads(old: pd.Series, copies: Sequence[pd.Series], known: pd.Series) -> pd.Series:
    """The spread of each entry that comes near the tight bound, over the copies and what was ``known`` before."""
    moves = [known.reindex(old.index, fill_value=0.0), *(_moves(copy, old) for copy in copies)]
    furthest, size = pd.concat(moves, axis=1).max(axis=1), _numbers(old).abs().fillna(0)
    # An unsteady number that is all but zero, such as a p-value of 1e-90, moves by powers of ten.
    furthest = furthest.mask(SPREADS * furthest > JUMP * size, furthest.clip(lower=_ZERO))
    return furthest[SPREADS * furthest > TIGHT * size].rename("spread")


def store_spreads(measured: pd.Series, path: Path) -> None:
    """Write the spreads as CSV."""
    path.parent.mkdir(parents=True, exist_ok=True)
    write_csv(measured.astype(object).mask(np.isinf(measured), BORDERLINE).reset_index(), path, digits=2)


def stored_spreads(path: Path) -> pd.Series:
    """The spreads in a file; none, if there is no such file."""
    table = read_text_table(path) if path.is_file() else pd.DataFrame(columns=[*LABELS, "spread"], dtype=str)
    return table.set_index(LABELS)["spread"].replace(BORDERLINE, "inf").astype(float)


def _lines(new: pd.Series, old: pd.Series, is_wrong: pd.Series) -> list[str]:
    """A line for each entry that is wrong, gone or new; the furthest come first."""
    is_wrong = is_wrong | ~old.index.isin(new.index)
    distance = (_moves(new, old) / _numbers(old).abs()).fillna(np.inf)[is_wrong]
    labels = [*distance.sort_values(ascending=False, kind="stable").index, *new.index.difference(old.index)]
    was, now = (entries.replace("", "blank").to_dict() for entries in (old, new))
    return [
        f"{at[0]}: {at[1]} / {at[2]}: {was.get(at, 'absent')} -> {now.get(at, 'absent')}" for at in labels
    ]


def beyond_tolerance(new: pd.Series, old: pd.Series, tolerance: float) -> list[str]:
    """The numbers that moved by more than this share, and every word that changed."""
    return _lines(new, old, _moves(new, old) > tolerance * _numbers(old).abs().fillna(0))


def _follows_its_value(has_changed: pd.Series) -> pd.Series:
    """Which entries are the verdict on a printed number for which one of our values has changed."""
    table, row, column = (has_changed.index.get_level_values(name) for name in LABELS)
    is_ours = column.str.endswith((": reproduced", ": as_published"))
    printed_number = [table, row, column.str.rpartition(": ").get_level_values(0)]
    return (has_changed & is_ours).groupby(printed_number).transform("any") & column.str.endswith(": verdict")


def beyond_rounding(new: pd.Series, old: pd.Series, measured: pd.Series) -> list[str]:
    """The entries that have changed by more than rounding explains, given their ``measured`` spreads."""
    if new.equals(old):
        return []
    moves, size = _moves(new, old), _numbers(old).abs().fillna(0)
    spread = measured.reindex(old.index, fill_value=0.0)
    has_jumped = (moves > np.maximum(TIGHT * size, SPREADS * spread)) & ~_follows_its_value(moves > 0)

    def in_its_table(values: pd.Series, how: str) -> pd.Series:
        return values.groupby("table").transform(how)

    roughness = in_its_table((spread / size).fillna(0), "max")
    is_short = moves <= np.minimum(SPREADS * roughness, JUMP) * size
    are_few = in_its_table(has_jumped, "sum") <= np.maximum(FEW * in_its_table(size > 0, "sum"), 2)
    return _lines(new, old, has_jumped & ~(is_short & are_few))
