"""The bootstrap of Francioni and Herzog (2012): what a plug-in quantile's level really is.

A quantile estimated at a nominal level g is exceeded with probability E F(Q(g)). The bootstrap puts
the fitted law for F and averages over the quantiles Q* of resamples. Each function here does so for
many samples (rows) at once and with the same resampling pattern, so that it is a matrix product.
"""

from typing import NamedTuple

import numpy as np
import scipy  # its stats and interpolate are slow to import, and load on first use
from scipy import special

from tailbook.laws import Law
from tailbook.support.checks import Array
from tailbook.support.jit import kernel
from tailbook.support.special import exp

# Nominal levels, as normal quantiles: the bootstrap runs at the coarse ones and is splined to the fine.
_COARSE, _FINE = np.linspace(-7, 7, 29), np.linspace(-7, 7, 701)
_TABLE_POINTS = 8001


class Distortion(NamedTuple):
    """For each sample (row): plug-in ``quantiles`` at ``nominal`` levels, and the levels they attain."""

    nominal: Array
    attained: Array
    quantiles: Array


def _splined(attained: Array, quantiles: Array) -> Distortion:
    fine = scipy.interpolate.CubicSpline(
        _COARSE, special.ndtri(np.clip(attained, 1e-300, 1 - 1e-15)), axis=1
    )(_FINE)
    levels = np.maximum.accumulate(special.ndtr(fine), axis=1)
    return Distortion(np.broadcast_to(special.ndtr(_FINE), levels.shape), levels, quantiles)


def _resampled_moments(samples: Array, counts: Array) -> tuple[Array, Array]:
    n = samples.shape[1]
    mean = samples @ counts.T / n
    return mean, np.sqrt(np.maximum(samples**2 @ counts.T - n * mean**2, 0) / (n - 1))


def resampling_counts(size: int, resamples: int, seed: int) -> Array:
    """How often each of ``size`` observations appears in each resample."""
    return np.random.default_rng(seed).multinomial(size, np.full(size, 1 / size), resamples).astype(float)


@kernel
def _mean_cdf(shift: Array, stretch: Array, points: Array, table: Array) -> Array:
    """The mean over resamples of F(shift + stretch * point); ``table`` has F on a grid of x / (4 + |x|)."""
    result, middle = np.zeros((len(shift), points.size)), (table.size - 1) / 2
    positions = np.empty(shift.shape[1])
    for i in range(len(shift)):
        for k in range(points.size):
            for b in range(positions.size):
                x = shift[i, b] + stretch[i, b] * points[k]
                positions[b] = middle * (1 + (1 - 1e-12) * x / (4 + abs(x)))
            total = 0.0
            for position in positions:
                j = np.uint32(position)
                total += table[j] + (position - j) * (table[j + np.uint32(1)] - table[j])
            result[i, k] = total / positions.size
    return result


def location_scale(samples: Array, law: Law, counts: Array) -> Distortion:
    """For the estimator mean + SD * (a quantile of ``law``)."""
    mean, sd = samples.mean(axis=1, keepdims=True), samples.std(axis=1, ddof=1, keepdims=True)
    grid = np.linspace(-1, 1, _TABLE_POINTS) * (1 - 1e-12)
    table = law.cdf(4 * grid / (1 - np.abs(grid)))
    shift, stretch = _resampled_moments((samples - mean) / sd, counts)
    attained = _mean_cdf(shift, stretch, law.quantile(special.ndtr(_COARSE)), table)
    return _splined(attained, mean + sd * law.quantile(special.ndtr(_FINE)))


def _inverse_freedom(variance: Array) -> Array:
    """1 / nu by the method of moments; a variance of 1 or less gives the normal limit."""
    return np.maximum((1 - 1 / np.maximum(variance, 1)) / 2, 1e-8)


def student_by_variance(samples: Array, counts: Array) -> Distortion:
    """For a standard Student t whose degrees of freedom are estimated as 2 s^2 / (s^2 - 1)."""
    own = 1 / _inverse_freedom(samples.var(axis=1, ddof=1))[:, None]
    # The resamples differ only in 1 / nu, so each is shared between the two nearest values on a grid.
    grid = np.linspace(0, 0.5, 65)
    position = _inverse_freedom(_resampled_moments(samples, counts)[1] ** 2) / grid[1]
    below = np.minimum(position.astype(np.int64), grid.size - 2)
    weights = np.array(
        [
            np.bincount(j, 1 - f, grid.size) + np.bincount(j + 1, f, grid.size)
            for j, f in zip(below, position - below, strict=True)
        ]
    )
    quantiles = special.stdtrit(1 / np.maximum(grid, 1e-8)[:, None], special.ndtr(_COARSE))
    attained = np.einsum("sg,sgk->sk", weights / len(counts), special.stdtr(own[:, :, None], quantiles))
    coarse = np.arcsinh(special.stdtrit(own, special.ndtr(_COARSE)))
    return _splined(attained, np.sinh(scipy.interpolate.CubicSpline(_COARSE, coarse, axis=1)(_FINE)))


@kernel
def fit_two_normals(z: Array) -> Array:
    """The weight, means and SDs of a mixture of two normals for each standardised row, by 200 steps of EM."""
    result, n = np.empty((5, len(z))), z.shape[1]
    for i in range(len(z)):
        weight, wide_mean, wide, calm_mean, calm = 0.2, 0.0, 1.8, 0.0, 0.66
        for _ in range(200):
            odds, mass, first, second = (1 - weight) * wide / (weight * calm), 1e-9, 0.0, 0.0
            for t in range(n):
                x = z[i, t]
                share = 1 / (
                    1 + odds * exp(0.5 * (((x - wide_mean) / wide) ** 2 - ((x - calm_mean) / calm) ** 2))
                )
                mass, first, second = mass + share, first + share * x, second + share * x * x
            rest = max(n - mass, 1e-9)
            weight, wide_mean, calm_mean = mass / (mass + rest), first / mass, -first / rest
            # A floor stops a component from collapsing onto one observation.
            wide = np.sqrt(max(second / mass - wide_mean**2, 0.0025))
            calm = np.sqrt(max((n - 1 - second) / rest - calm_mean**2, 0.0025))
        result[0, i], result[1, i], result[2, i], result[3, i], result[4, i] = (
            weight,
            wide_mean,
            wide,
            calm_mean,
            calm,
        )
    return result


def mixture_percentile(samples: Array, counts: Array) -> Distortion:
    """For the sample percentile (the k-th of n at level (k - 1/2) / n), under a fitted mixture of two normals."""
    ordered, n = np.sort(samples, axis=1), samples.shape[1]
    z = scipy.stats.zscore(ordered, axis=1, ddof=1)
    weight, wide_mean, wide, calm_mean, calm = fit_two_normals(z)[:, :, None]
    fitted = weight * special.ndtr((z - wide_mean) / wide) + (1 - weight) * special.ndtr(
        (z - calm_mean) / calm
    )
    # at_most[j, k]: the share of resamples whose k-th smallest value is among the j smallest observations
    reached = np.cumsum(counts, axis=1).astype(np.int64).T
    at_most = 1 - np.cumsum([np.bincount(row, minlength=n + 1)[:n] for row in reached], axis=1) / len(counts)
    attained = fitted @ np.diff(at_most, axis=0, prepend=0)
    return Distortion(np.broadcast_to((np.arange(n) + 0.5) / n, ordered.shape), attained, ordered)
