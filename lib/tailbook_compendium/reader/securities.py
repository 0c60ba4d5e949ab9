"""Choosing one security from a long table, which has a row for each security and day."""

from tailbook.support.errors import InputError
from tailbook_compendium.reader.headings import SECURITY_CODES, SECURITY_NAMES, key
from tailbook_compendium.reader.numbers import is_missing, is_number
from tailbook_compendium.reader.rows import Row


def choose_security(
    rows: list[Row], days: list[object], names: list[str], wanted: str | int | None
) -> tuple[list[Row], str, str]:
    """The rows of one security, its name if the table gives it, and any warning."""
    columns = _identifying_columns(rows, names)
    if wanted is not None:
        for j in [*columns, *range(len(names))]:
            chosen = [row for row in rows if _code(row.at(j)).casefold() == _code(str(wanted)).casefold()]
            if chosen:
                return chosen, _name(chosen, names, [*columns, j]), ""
        if not columns:
            raise InputError(
                f"no row has the security {wanted!r}. For a table with a column each, use --column."
            )
        raise InputError(f"no row has the security {wanted!r}. {_choices(rows, names, columns[0])}.")

    mixed = [j for j in columns if len(_values(rows, j)) > 1]
    if not mixed:
        return rows, _name(rows, names, columns), ""
    for j in mixed:
        owners: dict[object, str] = {}
        if any(owners.setdefault(day, row.at(j)) != row.at(j) for day, row in zip(days, rows, strict=True)):
            raise InputError(
                f"it holds several securities. {_choices(rows, names, j)}. Choose one with --security."
            )
    # No day has two securities: this may be one whose ticker changed, as its constant code would show.
    if any(j not in mixed and key(names[j]) in SECURITY_CODES for j in columns):
        return rows, _name(rows, names, columns), ""
    caution = f"{_choices(rows, names, mixed[0])}, which were read as one series. Choose one with --security."
    return rows, "", caution


def _code(cell: str) -> str:
    """A code without the decimal point that it gains in a column of floats."""
    return cell.removesuffix(".0")


def _values(rows: list[Row], column: int) -> list[str]:
    """The distinct values of a column, in the order of the file."""
    return [cell for cell in dict.fromkeys(_code(row.at(column)) for row in rows) if cell]


def _identifying_columns(rows: list[Row], names: list[str]) -> list[int]:
    columns = []
    for heading in (*SECURITY_NAMES, *SECURITY_CODES):
        for j in (j for j, name in enumerate(names) if key(name) == heading):
            values = [cell for cell in _values(rows, j) if not is_missing(cell)]
            # 'Stock' may head prices, and 'id' may number the rows.
            numbers = [cell for cell in values if is_number(cell)]
            may_be_numbered = heading in (*SECURITY_CODES, "ticker", "symbol")
            are_prices = numbers and not (may_be_numbered and all(map(str.isdecimal, numbers)))
            if values and not are_prices and len(values) <= len(rows) / 2:
                columns.append(j)
    return columns


def _name(rows: list[Row], names: list[str], columns: list[int]) -> str:
    for j in columns:
        if len(values := _values(rows, j)) == 1:
            return f"{names[j]} {values[0]}".strip() if values[0].isdecimal() else values[0]
    return ""


def _choices(rows: list[Row], names: list[str], column: int) -> str:
    values = _values(rows, column)
    more = f" and {len(values) - 10:,} more" if len(values) > 10 else ""
    return f"The column {names[column]!r} has {', '.join(map(repr, values[:10]))}{more}"
