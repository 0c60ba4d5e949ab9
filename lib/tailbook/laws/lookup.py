"""Many cheap draws from one law, read from a table of its quantiles."""

import math
from typing import Any

import numpy as np

from tailbook.laws.base import Law
from tailbook.support.checks import Array
from tailbook.support.jit import kernel

# Each of 32 doublings of the tail probability is cut into 32 cells, so a float's leading bits name its cell.
_CELLS, _REST = 32 * 32, 47
_LEVELS = np.ldexp(1 + np.arange(_CELLS + 1) % 32 / 32, np.arange(_CELLS + 1) // 32 - 33)


@kernel
def _look_up(quantiles: Array, bits: Any) -> Array:
    """The last of 32 random bits picks the tail, and the others its probability."""
    draws = np.empty(bits.size)
    for i in range(bits.size):
        word = np.int64(bits[i])
        level = np.float64(word | 1).view(np.int64) - (1023 << 52)
        cell = np.uint64((level >> _REST) + (word & 1) * (_CELLS + 1))
        low, high = quantiles[cell], quantiles[cell + np.uint64(1)]
        draws[i] = low + (high - low) * ((level & ((1 << _REST) - 1)) * 0.5**_REST)
    return draws


class QuantileTable:
    r"""Draws by inversion, :math:`Z = F^{-1}(U)`, with :math:`F^{-1}` interpolated (Devroye, 1986, chapter 2).

    The table is linear between 2,050 levels that crowd towards both ends, and stops at tail probabilities of
    :math:`2^{-33}`. A draw is within about 1e-4 of the exact quantile, or that share of it if it is large.

    Parameters
    ----------
    law : Law
        One continuous law, not one a day.
    """

    def __init__(self, law: Law) -> None:
        self._quantiles = law.quantile(np.concatenate([_LEVELS, 1 - _LEVELS]))

    def sample(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        """Independent draws, in an array of the given shape."""
        count = math.prod(shape)
        bits = rng.integers(2**64, size=(count + 1) // 2, dtype=np.uint64).view(np.uint32)
        return _look_up(self._quantiles, bits[:count]).reshape(shape)
