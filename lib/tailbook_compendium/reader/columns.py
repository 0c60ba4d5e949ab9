"""Reading several columns as they stand."""

from os import PathLike
from typing import Any

import pandas as pd

from tailbook.support.errors import InputError
from tailbook_compendium.reader.forecasts import read_forecasts
from tailbook_compendium.reader.table import Table, naming

__all__ = ["read_forecasts", "read_table"]


def read_table(path: str | PathLike[str], **layout: Any) -> pd.DataFrame:
    """Every numeric column of a file, unconverted, oldest day first and NaN where a value is missing.

    Suits a panel of prices in which stocks enter and leave. ``layout`` is as for :func:`read_returns`.
    """
    with naming(path):
        table, series = Table(path, layout), []
        for column in table.columns:
            if column.is_numeric():
                series.append(table.numbers(column)["value"].rename(column.name))
                table.settle_bars(column, are_levels=True)
        if not series:
            raise InputError("it has no column of numbers.")
        return pd.concat(series, axis=1, sort=True)
