"""Market data: the catalogue of series, and the reader for users' files."""

from tailbook.data.loading import catalogue, load_returns, load_table
from tailbook.data.reader import read_forecasts, read_returns, read_table

__all__ = ["catalogue", "load_returns", "load_table", "read_forecasts", "read_returns", "read_table"]
