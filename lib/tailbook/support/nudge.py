"""Changing numbers in their last digits, to measure which results rounding can move."""

import os
from typing import Any

import numpy as np

from tailbook.support.errors import InputError

VARIABLE = "TAILBOOK_NUDGE"


def nudged(values: Any) -> Any:
    """The values as they are; or, if ``TAILBOOK_NUDGE`` is ``SEED:SIZE``, each times 1 + SIZE z for a normal z."""
    if not (setting := os.environ.get(VARIABLE)):
        return values
    try:
        seed, size = setting.split(":")
        noise = float(size) * np.random.default_rng(int(seed)).standard_normal(np.shape(values))
    except ValueError:
        raise InputError(f"{VARIABLE} must be a seed and a size, such as 1:1e-6; got {setting!r}.") from None
    return values * (1 + noise)
