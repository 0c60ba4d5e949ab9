"""Market data: the catalogue of series, aggregates of stocks, and the reader for users' files."""

from tailbook.forecasting import aggregation as aggregation
from tailbook.forecasting.aggregation import (
    daily_aggregates,
    equal_weighted,
    factor_sum,
    sum_of_prices,
    traded_value,
    volume_weighted,
)
from tailbook_compendium import reader as reader
from tailbook_compendium.data.loading import catalogue, load_returns, load_table
from tailbook_compendium.data.panel import read_panel
from tailbook_compendium.reader import read_forecasts, read_returns, read_table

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
