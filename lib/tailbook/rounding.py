"""Whether two runs' tables differ by more than another processor's rounding explains.

Rounding moves the few fits whose likelihood is flat or kinked. Most numbers made from such a fit move
a little, and now and then one jumps: a count of exceedances, a simulated p-value. A fault moves many
numbers together, or one where no fit moved. docs/reproducing.md states the rule, and how it was measured.
"""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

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


def _material(moves: np.ndarray, after: np.ndarray, before: np.ndarray, values: int) -> np.ndarray:
    """Which cells have a move that rounding does not explain."""
    can_shift = np.isfinite(before) & (before != 0)
    shifted = can_shift & (moves > SHIFTED)
    count_off_by_one = (before % 1 == 0) & (np.abs(after - before) == 1)
    large = (moves > JUMPED) & ~count_off_by_one
    if shifted.sum() > can_shift.sum() / 2:
        return large | shifted
    for axis in (0, 1):
        in_line = shifted.sum(axis, keepdims=True)
        large |= shifted & (in_line >= 3) & (in_line > can_shift.sum(axis, keepdims=True) / 2)
    if large.sum() > max(2, STRAY_SHARE * values):
        return large
    # The few that remain are strays, if another number in their row or column shows that a fit moved.
    nudged = moves > NUDGED
    has_company = (nudged.sum(axis=1, keepdims=True) > 1) | (nudged.sum(axis=0, keepdims=True) > 1)
    return large & ~has_company


def compare_table(found: Differences, name: str, new: pd.DataFrame, old: pd.DataFrame) -> None:
    """Add to ``found`` how two tables of text differ. Their indexes hold the labels of their rows."""
    if list(new.columns) != list(old.columns) or sorted(new.index) != sorted(old.index):
        found.material.append(f"{name}: its rows or columns are not the same")
        return
    if old.index.is_unique:
        new = new.loc[old.index]  # a ranking may put two near ties in the other order
    values = int((old.to_numpy() != "").sum())
    found.values += values
    if new.equals(old):
        return
    moves = _moves(new, old)
    material = _material(moves, _numbers(new).to_numpy(), _numbers(old).to_numpy(), values)
    for row, column in np.argwhere(moves > MOVED):
        before, after = (table.iloc[row, column] or "blank" for table in (old, new))
        line = f"{name}: {old.index[row]} / {old.columns[column]}: {before} -> {after}"
        found.moved.append((moves[row, column], line))
        if material[row, column]:
            found.material.append(line)


def compare_folders(new: Path, old: Path) -> Differences:
    """How the CSV tables of two folders differ."""
    found = Differences()
    for name in sorted({path.name for folder in (new, old) for path in folder.glob("*.csv")}):
        if not (new / name).is_file():
            found.material.append(f"{name}: missing")
        elif not (old / name).is_file():
            found.material.append(f"{name}: new")
        else:
            tables = [read_text_table(folder / name) for folder in (new, old)]
            compare_table(found, name, *(table.set_index(table.columns[0]) for table in tables))
    return found
