"""The cells of an xlsx or xls workbook, as text."""

import datetime
import io
import re
import zipfile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from tailbook.support.errors import InputError, look_up

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_UNPACKED_BYTES = 200_000_000
MAX_CELLS = 20_000_000
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d+)["'][^>/]*>""")


def read_sheets(content: bytes, sheet: str | None) -> dict[str, list[list[str]]]:
    """The rows of the named sheet, or of every sheet."""
    try:
        if content.startswith(b"PK"):
            _check_size(zipfile.ZipFile(io.BytesIO(content)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = {page.name: page.name for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet}
        if not names:
            raise CalamineError("it has no worksheet")
        return {
            name: [
                [_text(value) for value in row]
                for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            ]
            for name in ([look_up(names, sheet, "sheet")] if sheet else names)
        }
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # on a damaged file calamine may panic, which is not an Exception
        raise InputError(
            f"it is not a readable xlsx or xls workbook ({error}). Save it again with no password, or as CSV."
        ) from None


def _check_size(archive: zipfile.ZipFile) -> None:
    """Calamine holds a sheet as a full rectangle, so one stray cell in a far corner would exhaust memory."""
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"unpacked, it is larger than the limit of {MAX_UNPACKED_BYTES // 10**6} MB.")
    cells = 0
    for part in archive.infolist():
        columns, height = set(), 0
        for cell in _FILLED_CELL.finditer(archive.read(part)):
            columns.add(cell[1])
            height = max(height, int(cell[2]))
        cells += height * max(map(_column_number, columns), default=0)
    if cells > MAX_CELLS:
        raise InputError(
            f"it spans more than the limit of {MAX_CELLS:,} cells. Delete any stray cell far from the table."
        )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _text(value: object) -> str:
    if isinstance(value, datetime.date):
        return f"{value:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
    # With an exponent, a stored 1.234 cannot be taken for a thousand and more.
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.16e}"
    return str(value)
