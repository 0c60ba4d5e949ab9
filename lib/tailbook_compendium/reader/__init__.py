"""Reading users' files: bytes to rows, rows to a dated table, a column to returns."""

from tailbook_compendium.reader.columns import read_table
from tailbook_compendium.reader.forecasts import read_forecasts
from tailbook_compendium.reader.returns import read_returns

__all__ = ["read_forecasts", "read_returns", "read_table"]
