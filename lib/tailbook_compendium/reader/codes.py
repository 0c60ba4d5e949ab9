"""Vendors' codes for a missing value, told apart from values that happen to equal one."""

import re
from typing import Any

import numpy as np

from tailbook.support.checks import Array

_CRSP = (-44.0, -55.0, -66.0, -77.0, -88.0, -99.0)
_NINES = (-99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0)  # Kenneth French's library, and many others


def is_crsp_letter(cell: str) -> bool:
    """Whether the cell is one of the letters that CRSP writes for a missing return."""
    return bool(re.fullmatch(r"\.?[A-EPST]", cell))


def find_codes(values: Array, from_crsp: bool) -> tuple[Any, Any]:
    """Which values must be codes, and which might be."""
    crsp, nines = np.isin(values, _CRSP), np.isin(values, _NINES)
    others = values[~(crsp | nines | np.isnan(values))]
    if not others.size or others.min() >= 0:
        return crsp | nines, np.zeros_like(crsp)
    typical = np.median(np.abs(others[others != 0]))
    far_out = np.abs(values) > 10 * typical
    # Among decimal returns -66 is impossible; among percent returns it is a very bad day.
    certain = (nines & far_out) | (crsp & (from_crsp or typical < 0.08))
    return certain, crsp & far_out & ~certain
