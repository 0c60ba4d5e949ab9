"""Writing results so that they are never half there, and never run as spreadsheet formulas."""

import math
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import pandas as pd
from filelock import FileLock, Timeout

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
    folder.parent.mkdir(parents=True, exist_ok=True)
    shelf = folder.parent / ".staging"
    shelf.mkdir(exist_ok=True)
    with FileLock(shelf / "lock"):
        _clear_abandoned(shelf)
        holder = Path(tempfile.mkdtemp(dir=shelf))
        in_use = FileLock(holder / "lock")
        in_use.acquire()
    try:
        (holder / "new").mkdir()
        yield holder / "new"
        with FileLock(shelf / "lock"):
            if folder.exists():
                (holder / "old").mkdir()
                os.rename(folder, holder / "old" / folder.name)
            os.rename(holder / "new", folder)
    finally:
        in_use.release()
        with FileLock(shelf / "lock"):
            _clear_abandoned(shelf)


def _clear_abandoned(shelf: Path) -> None:
    """Remove what finished or killed runs left, putting back a result that was moved and not replaced."""
    for holder in (path for path in shelf.iterdir() if path.is_dir()):
        try:
            with FileLock(holder / "lock", timeout=0):
                for old in holder.glob("old/*"):
                    if not (shelf.parent / old.name).exists():
                        os.rename(old, shelf.parent / old.name)
        except Timeout:
            continue
        shutil.rmtree(holder)
