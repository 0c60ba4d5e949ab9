"""From the bytes of a file to rows of cells."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from tailbook.support.errors import InputError
from tailbook_compendium.reader import workbook
from tailbook_compendium.reader.dates import date_parts
from tailbook_compendium.reader.encoding import decode
from tailbook_compendium.reader.numbers import is_number

MAX_BYTES = 50_000_000
_OTHER_FORMATS = {b"%PDF": "a PDF", b"\x1f\x8b": "compressed"}
_DELIMITERS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}


class Row(NamedTuple):
    """The trimmed cells of a line that is not empty."""

    line: int
    cells: list[str]

    def at(self, column: int | None) -> str:
        """The cell in a column, or '' if the row has none there."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def apart_from(self, column: int | None) -> list[str]:
        """The cells of the other columns."""
        return [cell for j, cell in enumerate(self.cells) if j != column]


def is_data(row: Row) -> bool:
    """Whether the row has a date and, in another cell, a number."""
    dated = next((i for i, cell in enumerate(row.cells) if date_parts(cell)), None)
    return dated is not None and any(is_number(cell) for i, cell in enumerate(row.cells) if i != dated)


def read_rows(
    path: Path, delimiter: str | None, encoding: str | None, sheet: str | None
) -> tuple[list[Row], str]:
    """The rows of a text file or workbook, and a description of its format."""
    try:
        with path.open("rb") as file:
            content = b"" if (large := path.stat().st_size > MAX_BYTES) else file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"it cannot be opened ({error.strerror}).") from None
    if large or len(content) > MAX_BYTES:
        raise InputError(
            f"it is larger than the limit of {MAX_BYTES // 10**6} MB. Keep only the columns you need."
        )
    if content.startswith(workbook.SIGNATURES):
        return _workbook_rows(content, sheet)
    for signature, what in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise InputError(f"it is {what}. Save the table as CSV or xlsx.")
    text, encoding = decode(content, encoding)
    if re.match(r"\s*<(!doctype|!--|\?xml|html|head|body|table|div|script|meta)\b", text, re.IGNORECASE):
        raise InputError(
            "line 1: this is an HTML page, not a table; the download probably failed. Fetch it again."
        )
    if declared := re.match(r'"?sep=(.)"?\s*?[\r\n]', text, re.IGNORECASE):
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    delimiter = {name: mark for mark, name in _DELIMITERS.items()}.get(delimiter or "", delimiter)
    if delimiter is not None and len(delimiter) != 1:
        raise InputError(f"the delimiter must be one character, or 'tab'; got {delimiter!r}.")
    delimiter = delimiter or max(_DELIMITERS, key=lambda mark: _data_rows(text[:2_000_000], mark))
    return list(_text_rows(text, delimiter)), f"{encoding}, {_DELIMITERS.get(delimiter, delimiter)}-separated"


def _clean(cell: str) -> str:
    cell = (cell if cell.isascii() else unicodedata.normalize("NFKC", cell)).strip()
    # Spreadsheets mark a cell as text with ="..." or a leading apostrophe.
    return cell.removeprefix("=").strip("\"' ") if cell.startswith(('="', "'", '"')) else cell


def _text_rows(text: str, delimiter: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(
        map(str.strip, lines) if delimiter == " " else lines, delimiter=delimiter, skipinitialspace=True
    )
    line = 1
    try:
        for cells in reader:
            if reader.line_num - line > 2:
                raise InputError(f"line {line}: a quotation mark is never closed. Remove it.")
            if any(cells := [_clean(cell) for cell in cells]):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}. Look for a quotation mark that is never closed.") from None


def _data_rows(text: str, delimiter: str) -> tuple[int, int]:
    """How many of the first rows have a date and a number, and how many have either among several cells."""
    dated = split = 0
    lone_heading = False
    # A wrong delimiter misplaces quotation marks; the right one reports them when it is used.
    with suppress(InputError):
        for row in islice(_text_rows(text, delimiter), 200):
            dated += is_data(row)
            numbers = sum(map(is_number, row.cells))
            if not numbers:
                lone_heading = len(row.cells) == 1  # under it, 1,5 is one number
            has_value = numbers > 0 or any(map(date_parts, row.cells))
            split += has_value and len(row.cells) > 1 and not lone_heading
    return dated, split


def _workbook_rows(content: bytes, sheet: str | None) -> tuple[list[Row], str]:
    tables = {
        name: [Row(line, list(map(_clean, cells))) for line, cells in enumerate(rows, 1) if any(cells)]
        for name, rows in workbook.read_sheets(content, sheet).items()
    }
    dated = [name for name, rows in tables.items() if sum(map(is_data, rows[:200])) > 1]
    numeric = [
        name for name, rows in tables.items() if sum(any(map(is_number, row.cells)) for row in rows[:200]) > 1
    ]
    filled = dated or numeric or list(tables)[:1]
    if len(filled) > 1:
        raise InputError(
            f"several sheets hold a table: {', '.join(map(repr, filled))}. Choose one with --sheet."
        )
    return tables[filled[0]], f"{'xlsx' if content.startswith(b'PK') else 'xls'}, sheet {filled[0]!r}"
