"""The p-values of a model confidence set, with the same random numbers and results as the package arch."""

from typing import Any

import numpy as np

from tailbook.support.checks import Array
from tailbook.support.jit import kernel

_RESAMPLES_AT_ONCE = 100
_TINY = np.finfo(float).tiny ** 0.5


@kernel
def _count_days(starts: Any, uniforms: Array, chance: float, counts: Array) -> None:
    """Add the days of one resample. A block ends with the given chance, and wraps round the sample's end."""
    day = starts[0]
    counts[day] += 1
    for t in range(1, starts.size):
        day = starts[t] if uniforms[t] <= chance else day + 1 if day + 1 < starts.size else 0
        counts[day] += 1


def resampled_errors(scores: Array, resamples: int, block: int, rng: np.random.Generator) -> Array:
    """Each model's mean score less its mean in the sample, by the stationary bootstrap (Politis and Romano, 1994).

    ``scores`` is days by models, and the result is models by resamples.
    """
    days, centred, parts = len(scores), scores - scores.mean(axis=0), []
    for done in range(0, resamples, _RESAMPLES_AT_ONCE):
        counts = np.zeros((min(_RESAMPLES_AT_ONCE, resamples - done), days))
        for row in counts:
            _count_days(rng.integers(days, size=days), rng.random(days), 1 / block, row)
        parts.append(counts @ centred / days)
    return np.concatenate(parts).T.copy()


def _spread(errors: Array) -> Array:
    return np.maximum(np.sqrt(np.einsum("ij,ij->i", errors, errors) / errors.shape[1]), _TINY)


def _in_model_order(order: list[int], p_values: list[float]) -> Array:
    """A model's p-value is the largest of the tests up to its removal, and the last model's is 1."""
    return np.maximum.accumulate([*p_values, 1.0])[np.argsort(order)]


def by_range(means: Array, errors: Array) -> Array:
    r"""P-values from :math:`T = \max_{ij} \bar d_{ij} / \mathrm{se}(\bar d_{ij})` (Hansen, Lunde and Nason, 2011)."""
    spreads = np.array([_spread(errors - row) for row in errors])
    ratios, left, order, statistics = (means[:, None] - means) / spreads, list(range(means.size)), [], []
    while len(left) > 1:
        largest = ratios[np.ix_(left, left)].max(axis=1)
        statistics.append(largest.max())
        order.append(left.pop(largest.argmax()))
    # Going backwards each set has one model more, so each pair enters the resampled maximum only once.
    resampled, p_values, last = np.zeros(errors.shape[1]), [], left[0]
    for model, statistic in zip(order[::-1], statistics[::-1], strict=True):
        against_rest = np.abs(errors[left] - errors[model]) / spreads[model, left, None]
        resampled = np.maximum(resampled, against_rest.max(axis=0))
        p_values.append(float(np.mean(statistic < resampled)))
        left.append(model)
    return _in_model_order([*order, last], p_values[::-1])


def by_maximum(means: Array, errors: Array) -> Array:
    r"""P-values from :math:`T = \max_i \bar d_{i\cdot} / \mathrm{se}(\bar d_{i\cdot})`, against the set's average."""
    left, order, p_values = list(range(means.size)), [], []
    while len(left) > 1:
        centred = errors[left] - errors[left].mean(axis=0)
        spreads = _spread(centred)
        ratios = (means[left] - means[left].mean()) / spreads
        p_values.append(float(np.mean(ratios.max() < (centred / spreads[:, None]).max(axis=0))))
        order.append(left.pop(ratios.argmax()))
    return _in_model_order([*order, *left], p_values)
