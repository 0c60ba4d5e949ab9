"""Bisection on many intervals at once."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tailbook.support.checks import Array


def bisect(is_below: Callable[[Array], Any], low: Any, high: Any) -> Array:
    """The points between ``low`` and ``high`` at which ``is_below`` turns false."""
    for _ in range(50):
        middle = (low + high) / 2
        below = is_below(middle)
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return (low + high) / 2
