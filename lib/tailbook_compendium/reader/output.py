"""Writing a series so that the reader gives it back unchanged."""

from typing import TextIO

import numpy as np
import pandas as pd

from tailbook_compendium.reader.codes import find_codes
from tailbook_compendium.reader.kinds import look_like_returns
from tailbook_compendium.reader.numbers import PERCENT_MARK
from tailbook_compendium.reader.units import PLAINLY_PERCENT, typical_size

_DIGITS = 12


def write_returns(series: pd.Series, target: TextIO) -> None:
    """Write what ``read_returns`` gave as ``date,return``, or as ``date,pnl (USD)`` if it is in currency.

    Programs rely on the header ``date,return``, so it cannot name the units. Where the reader would have
    to guess them, the numbers carry a mark that does not change their value: 0.04 is written 0.04e0.
    """
    unit, values = series.attrs["unit"], series.to_numpy()
    plain = look_like_returns(values) and PLAINLY_PERCENT[0] < typical_size(values) < PLAINLY_PERCENT[1]
    if unit != "%" or (plain and not np.any(find_codes(values, from_crsp=False))):
        cells = [f"{value:.{_DIGITS}g}" for value in values]
    else:
        cells = [
            np.format_float_positional(value, _DIGITS, fractional=False, trim="-") + PERCENT_MARK
            for value in values
        ]
    heading = "return" if unit == "%" else f"pnl ({unit})"
    pd.Series(cells, series.index, name=heading).to_csv(target, index_label="date", lineterminator="\n")
