"""Many histories of the same forecast days at once, each held as the short list of its days in the tail.

A statistic is written once, for ``Histories``. What happened is one history, and a Monte Carlo test
sets it against thousands that were simulated.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from tailbook.support.checks import Array


@dataclass(frozen=True, eq=False)
class Daily:
    """A daily series in every history: a part that they all share, plus each one's change on its tail days."""

    shared: Array
    change: Any  # histories by days; sparse if there are many

    def __getitem__(self, days: slice) -> "Daily":
        return Daily(self.shared[days], self.change[:, days])

    def sum(self) -> Array:
        """Each history's sum over days."""
        return self.shared.sum() + self.change.sum(axis=1)

    def dot(self, other: "Daily") -> Array:
        """Each history's sum of products with another series."""
        mixed = self.change @ other.shared + other.change @ self.shared
        return self.shared @ other.shared + mixed + (self.change * other.change).sum(axis=1)


def cross_products(series: list[Daily]) -> Array:
    """For each history, the matrix of the sums of products of every pair of series."""
    products = np.empty((series[0].change.shape[0], len(series), len(series)))
    for i, first in enumerate(series):
        for j, second in enumerate(series[: i + 1]):
            products[:, i, j] = products[:, j, i] = first.dot(second)
    return products


@dataclass(frozen=True, eq=False)
class Histories:
    """The tail days of ``size`` histories of ``length`` days, in order of history and then of day."""

    size: int
    length: int
    history: Any
    day: Any
    loss: Array
    pit: Any

    @cached_property
    def counts(self) -> Any:
        """The number of tail days in each history."""
        return np.bincount(self.history, minlength=self.size)

    def total(self, values: Any) -> Array:
        """Each history's sum of a value that is given for every tail day."""
        return np.bincount(self.history, values, self.size).astype(float)

    def daily(self, usual: Any, in_tail: Any = None) -> Daily:
        """The series that is ``usual``, except for the values ``in_tail`` on each history's tail days."""
        shared = np.broadcast_to(usual, self.length).astype(float)
        shape = (self.size, self.length)
        if in_tail is None:
            change = sparse.csr_array(shape)
        else:
            row_starts = np.append(0, np.cumsum(self.counts))
            change = sparse.csr_array((in_tail - shared[self.day], self.day, row_starts), shape)
        return Daily(shared, change.toarray() if self.size == 1 else change)
