"""Reading anyone's forecasts for a measure that works on rolling windows."""

import pandas as pd

from tailbook.evaluation.record import Record
from tailbook.forecasting import Forecast
from tailbook.support.errors import InputError


def dated_record(forecasts: Forecast | pd.DataFrame, alpha: float, least: int) -> tuple[Record, pd.Index]:
    """The checked forecasts and their days, of which there must be ``least``."""
    record = Record.of(forecasts, alpha)
    index = record.days
    if len(index) < least:
        raise InputError(
            f"These windows need {least:,} days of forecasts, and there are {len(index):,}. "
            "Use a shorter window or a longer series."
        )
    return record, index
