"""Whether returns are in percent, decimals or basis points, and in which currency amounts are."""

import math
import re

import numpy as np
import pandas as pd

from tailbook.support.checks import Array
from tailbook.support.errors import InputError
from tailbook_compendium.reader import headings
from tailbook_compendium.reader.table import Column, Table

TO_PERCENT = {"percent": 1, "decimal": 100, "basis-points": 0.01}
# Typical sizes of a day's return: a pegged currency in percent is like a stock in decimals, so only
# between these bounds is there no other likely reading.
PLAINLY_PERCENT = (0.3, 10.0)
_UNDECIDED = (0.08, 0.12)


def typical_size(values: Array) -> float:
    """The root mean square, without the largest 1% of the values, and always without the largest."""
    ordinary = np.sort(np.abs(values))[: -math.ceil(len(values) / 100)]
    return float(np.sqrt(np.mean(ordinary**2)))


def has_percent_signs(column: Column) -> bool:
    """Whether the cells themselves say that they are in percent."""
    return any(cell.rstrip(")").endswith("%") for cell in column.cells)


def labelled_units(column: Column) -> str | None:
    """The units that the heading or the cells give. In pandas, pct_change is not in percent."""
    heading = headings.words(column.name)
    if has_percent_signs(column) or re.search(r"%|percent|pct(?! change)", heading):
        return "percent"
    if re.search(r"\bbps?\b|basis point", heading):
        return "basis-points"
    return "decimal" if re.search("decimal|fraction", heading) else None


def detect_units(table: Table, column: Column, returns: Array) -> tuple[str, str]:
    """The units of a column's returns, and the evidence. A guess that could be wrong warns."""
    size, labelled = typical_size(returns), labelled_units(column)
    if column.is_marked_by_tailbook() or has_percent_signs(column) or _factors_in_percent(table):
        return "percent", "as the file marks them"
    # A workbook stores a cell shown as 1.2% as 0.012, so a heading's "percent" is doubted over small values.
    small = size <= _UNDECIDED[0]
    if labelled and not (labelled == "percent" and small):
        return labelled, "as the file marks them"
    if table.has("permno") and size < PLAINLY_PERCENT[0]:
        return "decimal", "as CRSP gives them"

    described = f"the returns in {column.name!r} have a typical size of {size:.2g}"
    # As a decimal, -2 is impossible for a simple return, and a fall of 86% for a log return.
    contradicted = small and ("%" in column.name or returns.min() < -2)
    if contradicted or _UNDECIDED[0] < size < _UNDECIDED[1]:
        raise InputError(
            f"{described} and a lowest value of {returns.min():.2g}, which could be percent or decimal. "
            "Say which with --units percent or --units decimal."
        )
    if small:
        table.warn(
            f"{described}, so they were taken as decimals and multiplied by 100. Confirm it with --units decimal; "
            "if they are in percent already, as all that tailbook writes is, use --units percent."
        )
    elif size < PLAINLY_PERCENT[0]:
        table.warn(
            f"{described}, and were taken as percent. Confirm it with --units percent, or use --units decimal."
        )
    elif size > PLAINLY_PERCENT[1]:
        table.warn(
            f"{described}, and were taken as percent. Confirm it with --units percent, or use "
            "--units basis-points or --kind pnl."
        )
    return "decimal" if small else "percent", f"judged from their typical size, {size:.2g}"


def _factors_in_percent(table: Table) -> bool:
    """Kenneth French's files are in percent, but copies of them, such as WRDS's, are often in decimals."""
    market = next((column for column in table.columns if headings.key(column.name) == "mktrf"), None)
    if market is None:
        return False
    values = pd.to_numeric(pd.Series(market.cells).str.replace(",", "."), errors="coerce")
    return bool(values.abs().median() > _UNDECIDED[1])


def currency(table: Table, column: Column) -> str | None:
    """The currency that the heading, the cells or a column of currencies gives."""
    if headings.UNNAMED_CURRENCY in column.name:
        return headings.UNNAMED_CURRENCY
    if named := headings.currency_in(column.name):
        return named
    beside = [c for c in table.columns if headings.key(c.field) in ("currency", "ccy", "devise", "währung")]
    for source in (column, *beside):
        found = {headings.currency_in(cell) for cell in set(source.cells)} - {None}
        if len(found) == 1:
            return found.pop()
    return None
