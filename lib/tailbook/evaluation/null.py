"""Histories that could have happened if the forecasts were right, and the Monte Carlo p-value."""

import hashlib
import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse, stats

from tailbook.evaluation.histories import Histories
from tailbook.laws import law
from tailbook.support.checks import Array

# The losses of tail days are picked from a stratified pool of about this size, since a quantile can be costly.
_POOL = 20_000
_TAIL_DAYS_AT_ONCE = 1_000_000
_NEAR_THE_LEVEL = 0.2
_FREEDOM_LIMITS = (2.5, 1000.0)

# The losses on the given days, at the given depths: 1 is VaR, and 0 the far end of the tail.
TailLosses = Callable[[Any, Array], Array]


class NullTail(NamedTuple):
    """Exceedances drawn from the forecasts themselves, and how they group into simulated histories."""

    days: Any
    losses: Array
    members: Any  # sparse, histories by exceedances: how often each history holds each one
    counts: Any


def seed_for(returns: Array, seed: int) -> list[int]:
    """A seed that also depends on the returns, though not on their units.

    Ties must be broken afresh for each sample. With one draw for all, a test would have the wrong size
    for everyone who keeps the default seed.
    """
    # Returns that differ by rounding alone are tied, so that every processor finds the same order.
    steps = np.round(returns / (np.abs(returns).max() or 1.0), 11)
    order = np.argsort(steps, kind="stable").astype("<i8")
    return [seed, int.from_bytes(hashlib.sha256(order.tobytes()).digest()[:8])]


def pareto_excess(depth: Array, shape: float) -> Array:
    """The loss beyond VaR over its mean, in a generalised Pareto tail."""
    return (1 - shape) / shape * (depth**-shape - 1)


def student_excess(depth: Array, alpha: float, es_over_var: float) -> Array:
    """The loss beyond VaR over its mean, in the Student t whose ES is nearest this multiple of its VaR."""

    def gap(freedom: float) -> float:
        candidate = law("std", shape=freedom)
        return float(candidate.es(alpha) - es_over_var * candidate.var(alpha))

    heaviest, lightest = _FREEDOM_LIMITS
    if gap(heaviest) <= 0 or gap(lightest) >= 0:
        freedom = heaviest if gap(heaviest) <= 0 else lightest
    else:
        freedom = optimize.brentq(gap, heaviest, lightest, rtol=1e-3)
    shocks = law("std", shape=freedom)
    return (-shocks.quantile(alpha * depth) - shocks.var(alpha)) / (shocks.es(alpha) - shocks.var(alpha))


def _draw_members(length: int, alpha: float, size: int, seed: Any) -> tuple[Any, Any, Any]:
    """The day of each exceedance in the pool, and ``members`` and ``counts``. None depends on the forecasts."""
    rng = np.random.default_rng(seed)
    days, counts = rng.permutation(np.arange(_POOL) * length // _POOL), rng.binomial(length, alpha, size)
    picks = rng.integers(_POOL, size=counts.sum())
    starts = np.append(0, np.cumsum(counts))
    return days, sparse.csr_array((np.ones(picks.size), picks, starts), (size, _POOL)), counts


# A study tests hundreds of forecasts of one length at a few levels.
_kept_members = lru_cache(maxsize=6)(_draw_members)


def unordered_tails(losses: TailLosses, length: int, alpha: float, size: int, seed: Any) -> NullTail:
    """Histories for a statistic that adds up the exceedances, in whatever order they come."""
    is_worth_keeping = isinstance(seed, int) and length * alpha * size <= _TAIL_DAYS_AT_ONCE
    days, members, counts = (_kept_members if is_worth_keeping else _draw_members)(length, alpha, size, seed)
    return NullTail(days, losses(days, (np.arange(_POOL) + 0.5) / _POOL), members, counts)


def simulate_histories(
    losses: TailLosses, length: int, alpha: float, size: int, rng: np.random.Generator
) -> list[Histories]:
    """``size`` histories, in batches, whose every day is in the tail with probability ``alpha``."""
    per_day = math.ceil(_POOL / length)
    depth = (rng.permutation(length * per_day) + 0.5) / (length * per_day)
    pool = losses(np.repeat(np.arange(length), per_day), depth).reshape(length, per_day)
    most = int(stats.binom.isf(1e-12, length, alpha)) + 1
    batch_size, batches = math.ceil(_TAIL_DAYS_AT_ONCE / most), []
    for first in range(0, size, batch_size):
        histories = min(batch_size, size - first)
        days = np.cumsum(rng.geometric(alpha, (histories, most)), axis=1) - 1
        history, day = np.nonzero(days < length)[0], days[days < length]
        loss = pool[day, rng.integers(per_day, size=day.size)]
        batches.append(Histories(histories, length, history, day, loss, alpha * (1 - rng.random(day.size))))
    return batches


def shuffled_histories(observed: Histories, size: int, rng: np.random.Generator) -> Histories:
    """Histories with as many tail days as the observed one, every choice of days being equally likely."""
    count = observed.day.size
    quiet_spells = rng.multinomial(observed.length - count, rng.dirichlet(np.ones(count + 1), size))
    days = np.cumsum(quiet_spells[:, :-1] + 1, axis=1) - 1
    history = np.repeat(np.arange(size), count)
    return Histories(size, observed.length, history, days.ravel(), np.tile(observed.loss, size), None)


def monte_carlo_p_value(observed: float, null: Array, uniform: float) -> tuple[float, str]:
    """The observed statistic's rank among simulated ones, with ties broken at random (Dufour, 2006).

    Large values reject. NaN marks a history that cannot be tested, and so is no evidence. The note says
    when the draw rejected at 5%, or could well have.
    """
    is_tied = np.isclose(null, observed, rtol=1e-9, atol=1e-12)
    above, tied = np.sum((null > observed) & ~is_tied), is_tied.sum()
    lowest, highest = (1 + above) / (1 + null.size), (1 + above + tied) / (1 + null.size)
    p_value, note = (1 + above + int(uniform * (tied + 1))) / (1 + null.size), ""
    if lowest < 0.05 <= highest and (p_value < 0.05 or highest < _NEAR_THE_LEVEL):
        note = f"Borderline: a random draw among tied outcomes chose the p-value, from {lowest:.3f} to {highest:.3f}."
    return p_value, note
