"""Writing results so that they are never half there, and never run as spreadsheet formulas."""

import math
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import pandas as pd

from tailbook.support.locks import locked

# A spreadsheet that splits on semicolons or tabs starts a cell inside our text, whatever quotes are round it.
# It may also trim spaces, but then only "=" begins a formula: prose such as "high; -2 is low" is safe.
_INNER_FORMULA = re.compile(r'(?<=[;\t\r\n])(?="*[-=+@]|[ "]*=)|^(?= +=)')


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _field(value: Any, digits: int = 8) -> Any:
    if isinstance(value, str):
        formula = value.startswith(("=", "+", "-", "@", "\t", "\r")) and not _is_number(value)
        return _INNER_FORMULA.sub("'", f"'{value}" if formula else value)
    if isinstance(value, Real) and not isinstance(value, Integral):
        return "" if pd.isna(value) else f"{value:.{digits}g}"
    return value


def read_text_table(path: Path) -> pd.DataFrame:
    """A CSV file with every cell as it is written."""
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def write_csv(table: pd.DataFrame, target: Any, digits: int = 8) -> None:
    """Write a table's columns to so many significant digits, with formula-like text quoted by a ``'``."""

    def fields(column: pd.Series) -> list[Any]:
        if column.dtype == float:  # the same, several times faster
            return ["" if math.isnan(value) else f"{value:.{digits}g}" for value in column.to_list()]
        return [_field(value, digits) for value in column.to_list()]

    text = pd.DataFrame(dict(enumerate(fields(column) for _, column in table.items())), dtype=object)
    text.columns = table.columns
    text.rename(columns=_field).to_csv(target, index=False, lineterminator="\n")


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Give an empty folder that takes the place of ``folder`` if the block succeeds."""
    shelf = folder.parent / ".staging"
    shelf.mkdir(parents=True, exist_ok=True)
    with ExitStack() as in_use:
        with locked(shelf / "lock"):
            _clear_abandoned(shelf)
            holder = Path(tempfile.mkdtemp(dir=shelf))
            in_use.enter_context(locked(holder / "lock"))
        try:
            (holder / "new").mkdir()
            yield holder / "new"
            with locked(shelf / "lock"):
                _put_in_place(holder, folder)
        finally:
            with locked(shelf / "lock"):
                in_use.close()
                _clear(holder)


def _put_in_place(holder: Path, folder: Path) -> None:
    try:
        if folder.exists():
            (holder / "old").mkdir()
            os.rename(folder, holder / "old" / folder.name)
        os.rename(holder / "new", folder)
    except OSError as error:
        beside = folder.with_name(f"{folder.name}.new-{holder.name}")
        shutil.copytree(holder / "new", beside)
        raise OSError(
            f"{folder} could not be replaced ({error.strerror}), so the new one is in {beside}. "
            "Close any program that has the old one open, delete it, and give the new one its name."
        ) from None


def _clear(holder: Path) -> None:
    """Remove what a run left, putting back a result that was moved and not replaced."""
    for old in holder.glob("old/*"):
        if not (place := holder.parents[1] / old.name).exists():
            os.rename(old, place)
    shutil.rmtree(holder, ignore_errors=True)


def _clear_abandoned(shelf: Path) -> None:
    """Clear up after killed runs. With no locks, they cannot be told from live ones, and are left."""
    for holder in (path for path in shelf.iterdir() if path.is_dir()):
        with locked(holder / "lock", patience=0) as is_abandoned:
            pass  # Windows cannot remove a lock that is held
        if is_abandoned:
            _clear(holder)
