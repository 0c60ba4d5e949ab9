"""Reading users' files: bytes to rows, rows to a dated table, a column to returns."""

from tailbook.data.reader.columns import read_table
from tailbook.data.reader.forecasts import read_forecasts
from tailbook.data.reader.returns import read_returns

__all__ = ["read_forecasts", "read_returns", "read_table"]
