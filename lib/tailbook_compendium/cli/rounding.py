"""Whether two runs' tables differ by more than another processor's rounding explains.

Rounding moves the few fits whose likelihood is flat or kinked. Most numbers made from such a fit move
a little, and now and then one jumps: a count of exceedances, a simulated p-value. A fault moves many
numbers together, or one where no fit moved. docs/reproducing.md states the rule, and how it was measured.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from tailbook_compendium import paths

# Moves, as shares of a number's size.
MOVED = 1e-6  # the tables hold eight digits
NUDGED = 5e-4  # a sign that a fit moved
SHIFTED = 0.005  # large, if most of a row, column or table moves so far
JUMPED = 0.02  # large by itself
# A table may have this share of large moves, or two.
STRAY_SHARE = 0.02
# A change is none if it is this small, or this small a share of its neighbours: an estimate of zero.
_NO_CHANGE, _NO_SHARE = 1e-12, 1e-9


@dataclass
class Differences:
    """How a run differs from another, as lines of text.

    Attributes
    ----------
    values : int
        How many values were compared.
    moved : list of (float, str)
        Each value that moved at all, with the move as a share of its size.
    verdicts, conclusions : list of str
        The verdicts on printed numbers, and on the document's conclusions, that changed.
    material : list of str
        The changes to tables that rounding does not explain.
    """

    values: int = 0
    moved: list[tuple[float, str]] = field(default_factory=list)
    verdicts: list[str] = field(default_factory=list)
    conclusions: list[str] = field(default_factory=list)
    material: list[str] = field(default_factory=list)

    @property
    def same(self) -> bool:
        """Whether the results are the same, apart from rounding."""
        return not self.material and not self.conclusions


def read_text_table(path: Path) -> pd.DataFrame:
    """A CSV file with every cell as it is written."""
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def _numbers(table: pd.DataFrame) -> pd.DataFrame:
    """The finite numbers of a table of text, with NaN for every other cell."""
    numbers = table.apply(pd.to_numeric, errors="coerce").astype(float)
    return numbers.where(np.isfinite(numbers))


def _moves(new: pd.DataFrame, old: pd.DataFrame) -> np.ndarray:
    """Each cell's move as a share of its size; infinite if it involves a word or a blank."""
    after, before = _numbers(new), _numbers(old)
    # A number near zero, such as a skewness, is measured against a tenth of its neighbours.
    magnitude = before.abs().where(before != 0)
    neighbours = np.fmin.outer(magnitude.median(axis=1).to_numpy(), magnitude.median(axis=0).to_numpy())
    size = np.fmax(before.abs().to_numpy(), neighbours / 10)
    change = (after - before).abs().to_numpy()
    moves = np.divide(change, size, out=np.full(size.shape, np.inf), where=(size > 0) & np.isfinite(change))
    moves[new.to_numpy() == old.to_numpy()] = 0
    moves[change <= np.fmax(_NO_CHANGE, _NO_SHARE * neighbours)] = 0
    return moves


def _p_value_columns(numbers: pd.DataFrame) -> np.ndarray:
    """Which columns are named p-values, or look so: between 0 and 1, over more than three powers of ten."""
    smallest, largest = numbers.where(numbers > 0).min(), numbers.max()
    look_so = (numbers.min() >= 0) & (largest <= 1) & (largest > 1000 * smallest)
    return look_so.to_numpy() | numbers.columns.str.contains("p-value")


def _most(cells: np.ndarray, among: np.ndarray) -> bool:
    return bool((cells & among).sum() > among.sum() / 2)


def _material(new: pd.DataFrame, old: pd.DataFrame, moves: np.ndarray, sensitive: np.ndarray) -> np.ndarray:
    """Which cells have a move that rounding does not explain."""
    after, before = _numbers(new).to_numpy(), _numbers(old).to_numpy()
    can_shift = np.isfinite(before) & (before != 0)
    shifted = can_shift & (moves > SHIFTED)
    grew = np.abs(after) > np.abs(before)
    if _most(shifted & grew, can_shift) or _most(shifted & ~grew, can_shift):
        return shifted

    change = np.abs(after - before)
    count_off_by_one = (before % 1 == 0) & (change == 1)
    # A small p-value magnifies any move of its statistic, so it is measured against 1.
    steady_p_value = _p_value_columns(_numbers(old)) & (change <= JUMPED)
    large = (moves > JUMPED) & ~count_off_by_one & ~steady_p_value
    if _most(large, sensitive):
        return large
    for axis in (0, 1):
        in_line = shifted.sum(axis, keepdims=True)
        large |= shifted & (in_line >= 3) & (in_line > can_shift.sum(axis, keepdims=True) / 2)
    large &= ~sensitive
    if large.sum() > max(2, STRAY_SHARE * _count_values(old)):
        return large

    # The few that remain are strays, if another number in their row or column shows that a fit moved.
    nudged = moves > NUDGED
    has_company = (nudged.sum(axis=1, keepdims=True) > 1) | (nudged.sum(axis=0, keepdims=True) > 1)
    return large & ~has_company


def _count_values(table: pd.DataFrame) -> int:
    return int((table.to_numpy() != "").sum())


def sensitive_words(study: str) -> list[str]:
    """The words that name a study's values which rounding alone moves far."""
    path = paths.NOTEBOOKS / "rounding.yml"
    return yaml.safe_load(path.read_text(encoding="utf-8")).get(study, []) if path.is_file() else []


def compare_table(
    found: Differences, name: str, new: pd.DataFrame, old: pd.DataFrame, sensitive: Sequence[str] = ()
) -> None:
    """Add to ``found`` how two tables of text differ.

    Parameters
    ----------
    found : Differences
    name : str
    new, old : DataFrame
        Tables of text, indexed by the labels of their rows.
    sensitive : sequence of str
        A value with one of these words in its table's, row's or column's name may move far, unless most do.
    """
    if list(new.columns) != list(old.columns) or sorted(new.index) != sorted(old.index):
        found.material.append(f"{name}: its rows or columns are not the same")
        return
    if old.index.is_unique:
        new = new.loc[old.index]  # a ranking may put two near ties in the other order
    found.values += _count_values(old)
    if new.equals(old):
        return
    labels = [[f"{name}: {row} / {column}" for column in old.columns] for row in old.index]
    is_sensitive = np.array([[any(word in label for word in sensitive) for label in row] for row in labels])
    moves = _moves(new, old)
    material = _material(new, old, moves, is_sensitive)
    for row, column in np.argwhere(moves > MOVED):
        before, after = (table.iloc[row, column] or "blank" for table in (old, new))
        line = f"{labels[row][column]}: {before} -> {after}"
        found.moved.append((moves[row, column], line))
        if material[row, column]:
            found.material.append(line)


def table_names(new: Path, old: Path, skip: Sequence[str]) -> list[str]:
    """The CSV files that either folder has, apart from those to ``skip``."""
    return sorted({path.name for folder in (new, old) for path in folder.glob("*.csv")}.difference(skip))


def compare_folders(
    new: Path, old: Path, sensitive: Sequence[str] = (), skip: Sequence[str] = ()
) -> Differences:
    """How the CSV tables of two folders differ, apart from those to ``skip``; see ``compare_table``."""
    found = Differences()
    for name in table_names(new, old, skip):
        if not (new / name).is_file():
            found.material.append(f"{name}: missing")
        elif not (old / name).is_file():
            found.material.append(f"{name}: new")
        else:
            after, before = read_text_table(new / name), read_text_table(old / name)
            after, before = after.set_index(after.columns[0]), before.set_index(before.columns[0])
            compare_table(found, name, after, before, sensitive)
    return found
