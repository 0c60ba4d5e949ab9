"""Market data: the catalogue of series, aggregates of stocks, and the reader for users' files."""

from tailbook.data.aggregation import (
    daily_aggregates,
    equal_weighted,
    factor_sum,
    sum_of_prices,
    traded_value,
    volume_weighted,
)
from tailbook.data.loading import catalogue, load_returns, load_table
from tailbook.data.panel import read_panel
from tailbook.data.reader import read_forecasts, read_returns, read_table

__all__ = [
    "catalogue",
    "daily_aggregates",
    "equal_weighted",
    "factor_sum",
    "load_returns",
    "load_table",
    "read_forecasts",
    "read_panel",
    "read_returns",
    "read_table",
    "sum_of_prices",
    "traded_value",
    "volume_weighted",
]
