"""Telling a degenerate fit from one that is merely poor. Each day is judged on the days before it alone."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d

from tailbook.laws.base import Law
from tailbook.support.checks import Array

SOUND, STALE, COLLAPSED, EXPLODED = "", "stale prices", "collapsed", "exploded"
OUTSIDE_DOMAIN, NO_FINITE_ES = "outside its domain", "no finite ES"
_ADVICE = {
    STALE: "so many returns are zero that the fitted law has become a spike on them. "
    "Use HS, or FHS on a model with normal shocks, or returns over longer periods",
    COLLAPSED: "the forecast risk is a small fraction of an ordinary day's move. "
    "Look for stale prices, or use a longer window or a simpler model",
    EXPLODED: "the forecast risk is several times the largest move seen. "
    "Look for a bad price or a broken peg, or use a longer window or a simpler model such as GARCH",
    OUTSIDE_DOMAIN: "the window is too skewed or heavy-tailed for the expansion to be a quantile function. "
    "Use HS or EVT",
    NO_FINITE_ES: "the tail is too heavy to have a reliable mean, so VaR can be used and ES cannot. Use FHS",
}

_FEWEST_DAYS_REMEMBERED, _USUAL_WINDOW, _RECENT_MOVES = 250, 1000, 20
# The 1% VaR of a normal law is about 4 typical moves, and seldom above the largest move of a year.
_COLLAPSED_VAR, _EXPLODED_VAR, _EXPLODED_SIGMA = 0.5, 5.0, 3.0
# The quartiles of a normal law are 1.35 standard deviations apart, and those of a t(3) are 0.88.
_STALE_SHARE, _SPIKE_WIDTH = 0.08, 0.6


def explain(flags: Iterable[str]) -> str:
    """What each of the flags means, and what to do."""
    return " ".join(f"{flag[0].upper()}{flag[1:]}: {_ADVICE[flag]}." for flag in dict.fromkeys(flags) if flag)


def flag_where(condition: Any, flag: str, otherwise: Any = SOUND) -> Any:
    """An array of flags: ``flag`` where the condition holds."""
    return np.where(condition, np.array(flag, dtype=object), otherwise)


def spike_flags(returns: Array, first: Any, last: Any, shocks: Law) -> Any:
    """For each window ``returns[first:last]``, whether its law of the shocks has piled up on repeated returns."""
    is_repeat = (returns == 0) | (np.diff(returns, prepend=np.nan) == 0)
    repeats = np.append(0, np.cumsum(is_repeat))
    is_spike = repeats[last] - repeats[first] >= _STALE_SHARE * (last - first)
    if is_spike.any():
        suspects = shocks.take(is_spike)
        is_spike[is_spike] = suspects.quantile(0.75) - suspects.quantile(0.25) < _SPIKE_WIDTH
    return flag_where(is_spike, STALE)


def _typical_move(sizes: Array, days: Any, memory: int) -> Array:
    """The geometric mean of the moves that are not zero: the last few, or all remembered if that is less."""
    moves = np.append(0, np.cumsum(sizes > 0))
    logs = np.append(0, np.cumsum(np.log(sizes[sizes > 0])))
    end = moves[days]
    recent = np.maximum(end - _RECENT_MOVES, 0)
    starts = recent, np.minimum(moves[np.maximum(days - memory, 0)], recent)
    return np.exp(np.minimum(*((logs[end] - logs[start]) / np.maximum(end - start, 1) for start in starts)))


def size_flags(returns: Array, memory: int, mu: Any, sigma: Array, shock_var: Any) -> Any:
    """Whether each forecast is out of all proportion to the ``memory`` returns before it.

    The forecasts are for the last days of ``returns`` and the day after. ``shock_var`` is the 1% VaR of
    their standardised law.
    """
    sizes, days = np.abs(returns), np.arange(returns.size + 1 - sigma.size, returns.size + 1)
    memory = max(memory, _FEWEST_DAYS_REMEMBERED)
    largest = maximum_filter1d(sizes, memory, mode="constant", origin=(memory - 1) // 2)[days - 1]
    var = sigma * shock_var - np.minimum(mu, 0)  # a high mean can make a sound VaR small
    is_bounded = (var < _EXPLODED_VAR * largest) & (sigma < _EXPLODED_SIGMA * largest)
    flags = flag_where(~is_bounded, EXPLODED)
    return flag_where(var < _COLLAPSED_VAR * _typical_move(sizes, days, memory), COLLAPSED, flags)


def late_size_flags(returns: Array, mu: Array, sigma: Array, shock_var: Any) -> Any:
    """The same for forecasts of every day of ``returns``, of which the first have too short a past to be judged."""
    flags, late = np.full(returns.size, SOUND, dtype=object), slice(_FEWEST_DAYS_REMEMBERED, None)
    if returns.size > _FEWEST_DAYS_REMEMBERED:
        shock_var = np.broadcast_to(shock_var, returns.size)
        flags[late] = size_flags(returns[:-1], _USUAL_WINDOW, mu[late], sigma[late], shock_var[late])
    return flags


def first_flags(*flags: Any) -> Any:
    """Entry by entry, the first of several arrays of flags that is set."""
    result = flags[-1]
    for earlier in flags[-2::-1]:
        result = np.where(earlier != SOUND, earlier, result)
    return result
