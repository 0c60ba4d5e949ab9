"""Backtests of Value at Risk. Each takes a ``Record``; n is its length and x its exceedances."""

from functools import partial
from typing import Any

import numpy as np
from scipy import special, stats

from tailbook.evaluation.histories import Histories, cross_products
from tailbook.evaluation.record import Record, Result, Statistic, untestable
from tailbook.support.bisection import bisect
from tailbook.support.checks import Array

BASEL_DAYS = 250
_WEIBULL_SHAPES = (0.001, 10.0)
_PRECISIONS = (0.001, 100.0)


def chi_squared(
    record: Record, statistic: Statistic, observed: Histories, degrees: int, note: str = ""
) -> Result:
    """The test of a statistic whose limit is chi-squared."""
    value = max(statistic(observed)[0], 0.0)
    return record.judge(Result(value, stats.chi2.sf(value, degrees), note), statistic, observed)


def _bernoulli_loglik(ones: Any, total: Any, p: Any = None) -> Array:
    p = ones / np.maximum(total, 1) if p is None else p
    return special.xlogy(ones, p) + special.xlog1py(total - ones, -p)


def _coverage_ratio(tail: Histories, alpha: float) -> Array:
    x, n = tail.counts, tail.length
    return 2 * (_bernoulli_loglik(x, n) - _bernoulli_loglik(x, n, alpha))


def kupiec(record: Record) -> Result:
    r"""Is the rate of exceedances alpha? :math:`2 \ln L(x/n) / L(\alpha) \sim \chi^2_1` (Kupiec, 1995)."""
    x, n = record.hits.sum(), record.hits.size
    note = f"{x} exceedance(s) in {n} days; {record.alpha * n:.1f} expected."
    return chi_squared(record, partial(_coverage_ratio, alpha=record.alpha), record.exceedances, 1, note)


def binomial(record: Record) -> Result:
    r"""The exact two-sided test of :math:`x \sim \mathrm{Binomial}(n, \alpha)`."""
    x, n = int(record.hits.sum()), record.hits.size

    def rarity(tail: Histories) -> Array:
        return -stats.binom.logpmf(tail.counts, n, record.alpha)

    return record.judge(Result(x, stats.binomtest(x, n, record.alpha).pvalue), rarity, record.exceedances)


def traffic_light(record: Record) -> Result:
    r"""The zone of the last 250 days (Basel Committee, 1996).

    Yellow from :math:`P(X \le x) \ge 0.95`, and red from 0.9999. The p-value is :math:`P(X \ge x)`.
    """
    days = min(BASEL_DAYS, record.hits.size)

    def recent(tail: Histories) -> Array:
        return tail.total(tail.day >= tail.length - days)

    count, x = stats.binom(days, record.alpha), recent(record.exceedances)[0]
    zone = "green" if x == 0 or count.cdf(x) < 0.95 else "yellow" if count.cdf(x) < 0.9999 else "red"
    result = Result(x, count.sf(x - 1), f"Zone {zone}, on the last {days} days.")
    return record.judge(result, recent, record.exceedances)


def _markov_ratio(tail: Histories) -> Array:
    follows_another = (np.diff(tail.day, prepend=-2) == 1) & (np.diff(tail.history, prepend=-1) == 0)
    in_a_row, pairs = tail.total(follows_another), tail.length - 1
    before, after = tail.total(tail.day < pairs), tail.total(tail.day > 0)
    chain = _bernoulli_loglik(in_a_row, before) + _bernoulli_loglik(after - in_a_row, pairs - before)
    return 2 * (chain - _bernoulli_loglik(after, pairs))


def independence(record: Record) -> Result:
    """Does an exceedance make the next more likely? A Markov chain against independence (Christoffersen, 1998)."""
    before = record.hits[:-1]
    if before.all() or not before.any():
        return untestable("it needs days with and without an exceedance")
    ratio = max(_markov_ratio(record.exceedances)[0], 0.0)
    # In a short sample the ratio grows with the number of exceedances, which is not in question here.
    return record.judge(
        Result(ratio, stats.chi2.sf(ratio, 1)), _markov_ratio, record.exceedances, shuffle=True
    )


def conditional_coverage(record: Record) -> Result:
    r"""Kupiec's and the independence ratio added, :math:`\chi^2_2` (Christoffersen, 1998)."""

    def both(tail: Histories) -> Array:
        return _coverage_ratio(tail, record.alpha) + _markov_ratio(tail)

    return chi_squared(record, both, record.exceedances, 2)


def _quiet_squares(record: Record) -> Array:
    """The squared returns, with a typical one on each day of exceedance, for histories in which it is none."""
    squares, quiet = record.returns**2, ~record.hits
    if not quiet.any() or not record.var.all():
        return squares
    return np.where(quiet, squares, record.var**2 * np.mean(squares[quiet] / record.var[quiet] ** 2))


def _explained(products: Array) -> tuple[Array, Any]:
    """The sum of squares of the first series that the others explain, and how many of them vary independently."""
    lengths = np.sqrt(np.maximum(np.einsum("hii->hi", products)[:, 1:], 1e-300))
    correlations = products[:, 1:, 1:] / lengths[:, :, None] / lengths[:, None, :]
    variances, directions = np.linalg.eigh(correlations)
    is_used = variances > 1e-12
    loadings = np.einsum("hij,hi->hj", directions, products[:, 0, 1:] / lengths)
    return np.sum(loadings**2 / np.where(is_used, variances, np.inf), axis=1), is_used.sum(axis=1)


def dynamic_quantile(record: Record, lags: int = 4, squared_return: bool = True) -> Result:
    r"""Can exceedances be predicted? (Engle and Manganelli, 2004).

    :math:`H = I - \alpha` is regressed on a constant, the day's VaR, its own lags and, as in the R package
    GAS, the last squared return; :math:`H'X(X'X)^{-1}X'H / \alpha(1 - \alpha)` is chi-squared.
    """
    alpha, n = record.alpha, record.hits.size
    # Centring keeps a VaR that barely moves apart from the constant.
    var = record.var - record.var[lags:].mean()
    var = var if np.ptp(var[lags:]) > 1e-9 * np.abs(record.var).max() else np.zeros(n)
    squares = _quiet_squares(record)

    def regression(tail: Histories) -> tuple[Array, Any]:
        hits = tail.daily(0, 1)
        series = [tail.daily(-alpha, 1 - alpha)[lags:], tail.daily(1)[lags:], tail.daily(var)[lags:]]
        series += [hits[lags - j : n - j] for j in range(1, lags + 1)]
        if squared_return:
            series.append(tail.daily(squares, tail.loss**2)[lags - 1 : -1])
        explained, rank = _explained(cross_products(series))
        return explained / (alpha * (1 - alpha)), rank

    (statistic,), (rank,) = regression(record.exceedances)
    regressors = 2 + lags + bool(squared_return)
    note = f"Only {rank} of the {regressors} regressors vary independently." if rank < regressors else ""
    result = Result(statistic, stats.chi2.sf(statistic, rank), note)
    return record.judge(result, lambda tail: regression(tail)[0], record.exceedances)


def _weibull(tail: Histories) -> tuple[Array, Array]:
    """The likelihood ratio of shape 1 for the waits, NaN with under three exceedances; and the best shape."""
    is_first = np.diff(tail.history, prepend=-1) > 0
    is_last = np.diff(tail.history, append=tail.size) > 0
    # The wait that each exceedance ends, then the one that the last leaves open. Both ends are censored.
    ended = np.where(is_first, tail.day + 1, np.diff(tail.day, prepend=0))
    is_counted, left_open = tail.day > 0, is_last & (tail.day < tail.length - 1)
    log_waits = np.log(np.concatenate([ended[is_counted], tail.length - 1 - tail.day[left_open]]))
    history = np.concatenate([tail.history[is_counted], tail.history[left_open]])
    complete, is_testable = tail.counts - 1, tail.counts >= 3
    complete_logs = tail.total(np.log(ended) * ~is_first)

    def total(values: Array) -> Array:
        return np.where(is_testable, np.bincount(history, values, tail.size), np.nan)

    def loglik(shape: Array) -> Array:
        rate = complete / total(np.exp(shape[history] * log_waits))
        return complete * (np.log(shape * rate) - 1) + (shape - 1) * complete_logs

    shape = np.ones(tail.size)
    for _ in range(100):  # Newton's method on a concave likelihood
        weights = np.exp(shape[history] * log_waits)
        mass = total(weights)
        mean, mean_square = total(weights * log_waits) / mass, total(weights * log_waits**2) / mass
        slope = complete / shape + complete_logs - complete * mean
        step = np.nan_to_num(slope / (complete * (1 / shape**2 + mean_square - mean**2)))
        previous, shape = shape, np.clip(np.maximum(shape + step, shape / 2), *_WEIBULL_SHAPES)
        if np.abs(shape - previous).max() < 1e-6:
            break
    return 2 * (loglik(shape) - loglik(np.ones(tail.size))), shape


def duration(record: Record) -> Result:
    r"""Are the waits between exceedances memoryless? (Christoffersen and Pelletier, 2004).

    A likelihood ratio of Weibull shape 1, :math:`\chi^2_1`, with the first and last spells censored.
    """
    if record.hits.sum() < 3 or record.hits.all():
        return untestable("it needs three exceedances and a day without one")
    note = f"Weibull shape {_weibull(record.exceedances)[1][0]:.2f}; below 1 means clustering."
    return chi_squared(record, lambda tail: _weibull(tail)[0], record.exceedances, 1, note)


def _censored_normal_ratio(tail: Histories, alpha: float) -> Array:
    """Twice the gain in ln L from freeing the mean and scale of N(0, 1), seen only below its alpha-quantile.

    In the precision 1 / sd, and the ``edge`` (mean - cutoff) / sd, the problem is convex (Olsen, 1978).
    """
    cutoff, seen, censored = special.ndtri(alpha), tail.counts, tail.length - tail.counts
    below = special.ndtri(np.maximum(tail.pit, 1e-300)) - cutoff
    total, squares = tail.total(below), np.maximum(tail.total(below**2), 1e-300)

    def loglik(edge: Any, precision: Any) -> Array:
        residuals = precision**2 * squares - 2 * precision * edge * total + seen * edge**2
        return seen * np.log(precision) - residuals / 2 + censored * special.log_ndtr(edge)

    def best_precision(edge: Array) -> Array:
        root = np.sqrt((edge * total) ** 2 + 4 * seen * squares)
        return np.clip((edge * total + root) / (2 * squares), *_PRECISIONS)

    def still_rises(edge: Array) -> Any:
        hazard = np.sqrt(2 / np.pi) / special.erfcx(-edge / np.sqrt(2))
        return best_precision(edge) * total - seen * edge + censored * hazard > 0

    edge = bisect(still_rises, -40 * _PRECISIONS[1], 30.0)
    return 2 * (loglik(edge, best_precision(edge)) - loglik(-cutoff, 1.0))


def berkowitz_tail(record: Record) -> Result:
    r"""Has the tail the forecast shape? (Berkowitz, 2001).

    :math:`\Phi^{-1}(\mathrm{pit})` is censored at :math:`\Phi^{-1}(\alpha)` and tested for mean 0 and
    variance 1 by a likelihood ratio, :math:`\chi^2_2`.
    """
    note = (
        "A pit of 0, a loss that the forecast ruled out, counts as 1e-300." if (record.pit == 0).any() else ""
    )
    return chi_squared(record, partial(_censored_normal_ratio, alpha=record.alpha), record.low_pits, 2, note)
