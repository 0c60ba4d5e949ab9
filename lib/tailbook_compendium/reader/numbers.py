"""Numbers as people write them."""

import re
from collections.abc import Iterable

import numpy as np

from tailbook.support.checks import Array
from tailbook.support.errors import InputError
from tailbook_compendium.reader.headings import CURRENCY

_MISSING = {
    "",
    ".",
    "-",
    "--",
    "–",
    "—",
    "null",
    "none",
    "nan",
    "na",
    "n/a",
    "n.a.",
    "nd",
    "#n/a",
    "#na",
    "#n/a n/a",
    "<na>",
    "..",
    ":",
}
# tailbook ends small percent returns with this. It changes no value, and other programs do not write it.
PERCENT_MARK = "e0"
_DECORATION = re.compile(rf"^([-+(]?) ?{CURRENCY} ?| ?(?:{CURRENCY}|%)(?=\)?$)")
_BARE = re.compile(r"[-+]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?")
_FORMS = {
    ".": re.compile(r"[-+]?(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d*)?(?:[eE][-+]?\d+)?"),
    ",": re.compile(r"[-+]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?(?:[eE][-+]?\d+)?"),
}


def is_missing(cell: str) -> bool:
    """Whether the cell is one of the usual ways to say that there is no value."""
    return cell.casefold() in _MISSING


def _bare(cell: str) -> str | None:
    """The sign, digits, points and commas of a number; None if the cell is not one."""
    if _BARE.fullmatch(cell):
        return cell
    text = _DECORATION.sub(r"\1", cell.replace("−", "-").replace("–", "-"))
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):
        text = "-" + text.removeprefix("(")[:-1]
    return text if _BARE.fullmatch(text) else None


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return (text := _bare(cell)) is not None and any(form.fullmatch(text) for form in _FORMS.values())


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that most of the cells that can be read one way only have; None if there is no such cell."""
    votes = {".": 0, ",": 0}
    for text in filter(None, map(_bare, cells)):
        possible = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
        if len(possible) == 1:
            votes[possible[0]] += 1
    return max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None


def parse_numbers(cells: list[str], lines: list[int], mark: str, column: str) -> Array:
    """The values of a column, NaN where missing."""
    values = np.full(len(cells), np.nan)
    for i, cell in enumerate(cells):
        if is_missing(cell):
            continue
        text = _bare(cell)
        if text is None or not _FORMS[mark].fullmatch(text):
            how = f" with the decimal mark {mark!r}" if is_number(cell) else ""
            raise InputError(
                f"line {lines[i]}: {cell[:40]!r} in column {column!r} is not a number{how}. Correct it."
            )
        values[i] = float(text.replace("," if mark == "." else ".", "").replace(",", "."))
        if not abs(values[i]) < 1e100:
            raise InputError(f"line {lines[i]}: {cell[:40]!r} in column {column!r} is too large. Correct it.")
    return values
