"""A law given by its distribution function at a set of points."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tailbook.laws.base import Law
from tailbook.support.checks import Array
from tailbook.support.jit import kernel


@kernel
def _interpolate(x: Array, rows: Any, known_x: Array, known_y: Array) -> Array:
    result = np.empty(x.size)
    for i in range(x.size):
        xs, ys = known_x[rows[i]], known_y[rows[i]]
        j = np.searchsorted(xs, x[i], side="right")
        if j == 0 or j == xs.size:
            result[i] = ys[max(j - 1, 0)]
        else:
            result[i] = ys[j - 1] + (ys[j] - ys[j - 1]) * (x[i] - xs[j - 1]) / (xs[j] - xs[j - 1])
    return result


def interpolate_rows(x: Any, rows: Any, known_x: Array, known_y: Array) -> Array:
    """Linear interpolation within the given rows of two tables, flat beyond their ends."""
    x, rows = np.broadcast_arrays(np.asarray(x, dtype=float), rows)
    tables = (np.ascontiguousarray(table) for table in (known_x, known_y))
    return _interpolate(x.flatten(), rows.flatten(), *tables).reshape(x.shape)


@dataclass(frozen=True, eq=False)
class Tabulated(Law):
    """A cdf that is linear between ``points``; whatever mass lies beyond the ends sits on them."""

    points: Array
    levels: Array
    rows: Any

    def __repr__(self) -> str:
        return f"Tabulated({self.points.shape[1]} points)"

    @property
    def batch(self) -> tuple[int, ...]:
        return np.shape(self.rows)

    def take(self, days: Any) -> Self:
        return replace(self, rows=self.rows[days])

    def pit(self, x: Any) -> Any:
        return interpolate_rows(x, self.rows, self.points, self.levels)[()]

    def _cdf(self, x: Array) -> Array:
        inside = np.where(x < self.points[self.rows, 0], 0, self.pit(x))
        return np.where(x >= self.points[self.rows, -1], 1, inside)

    def _quantile(self, p: Array) -> Array:
        return interpolate_rows(p, self.rows, self.levels, self.points)

    def _partial_mean(self, x: Array) -> Array:
        # The integral of the quantile function up to F(x): whole trapezoids, then the part of one.
        levels = np.pad(self.levels, [(0, 0), (1, 1)], constant_values=(0, 1))
        points = np.pad(self.points, [(0, 0), (1, 1)], mode="edge")
        areas = np.cumsum(np.diff(levels, prepend=0) * (points + np.roll(points, 1, axis=1)) / 2, axis=1)
        p, positions = self._cdf(x), np.broadcast_to(np.arange(levels.shape[1], dtype=float), levels.shape)
        j = interpolate_rows(p, self.rows, levels, positions).astype(np.int64)
        return (
            areas[self.rows, j] + (p - levels[self.rows, j]) * (points[self.rows, j] + self._quantile(p)) / 2
        )

    def mean(self) -> Any:
        return self.partial_mean(np.inf)
