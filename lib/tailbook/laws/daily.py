"""A law for each day, from a list of laws that were made one by one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tailbook.laws.base import Innovations, Law
from tailbook.support.checks import Array


@dataclass(frozen=True, eq=False)
class _Listed(Law):
    """Laws of any kinds, asked in turn."""

    laws: Sequence[Law]
    rows: Any  # the position in ``laws`` of each day's law

    def __repr__(self) -> str:
        return f"One of {len(self.laws):,} laws for each day" if self.batch else repr(self.laws[self.rows])

    @property
    def batch(self) -> tuple[int, ...]:
        return np.shape(self.rows)

    def take(self, days: Any) -> Self:
        return replace(self, rows=self.rows[days]) if self.batch else self

    def _at_points(self, method: str, points: Any) -> Any:
        rows, points = np.broadcast_arrays(self.rows, points)
        result = np.empty(rows.shape)
        for row in np.unique(self.rows):
            result[rows == row] = getattr(self.laws[row], method)(points[rows == row])
        return result[()]

    def _measure(self, method: str, *level: float) -> Any:
        used, position = np.unique(self.rows, return_inverse=True)
        return np.array([getattr(self.laws[row], method)(*level) for row in used])[
            position.reshape(self.batch)
        ]

    def _cdf(self, x: Array) -> Array:
        return self._at_points("cdf", x)

    def _quantile(self, p: Array) -> Array:
        return self._at_points("quantile", p)

    def _partial_mean(self, x: Array) -> Array:
        return self._at_points("partial_mean", x)

    def pit(self, x: Any) -> Any:
        return self._at_points("pit", x)

    def draw(self, uniforms: Any) -> Any:
        return self._at_points("draw", uniforms)

    def mean(self) -> Any:
        return self._measure("mean")

    def es(self, alpha: float) -> Any:
        return self._measure("es", alpha)

    def tail_sd(self, alpha: float) -> Any:
        return self._measure("tail_sd", alpha)

    def mirrored(self) -> Self:
        return replace(self, laws=[law.mirrored() for law in self.laws])


def one_a_day(laws: Sequence[Law]) -> Law:
    """The single laws joined into one, whose i-th day follows ``laws[i]``."""
    first = laws[0]
    if all(law is first for law in laws):
        return first
    if isinstance(first, Innovations) and all(type(law) is type(first) for law in laws):
        of_one_kind: Any = laws
        return type(first)(**{name: [law.params[name] for law in of_one_kind] for name in first.params})
    return _Listed(laws, np.arange(len(laws)))
