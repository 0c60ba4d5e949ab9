"""Backtests of Expected Shortfall. Each takes a ``Record``; L is the loss and I marks an exceedance."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from tailbook.evaluation.histories import Daily, Histories, cross_products
from tailbook.evaluation.record import Record, Result, untestable
from tailbook.evaluation.var_tests import chi_squared
from tailbook.support.checks import Array, check_count
from tailbook.support.errors import InputError


def _t_statistic(sample: Array) -> Any:
    return sample.mean(axis=-1) / sample.std(axis=-1, ddof=1) * np.sqrt(sample.shape[-1])


def _bootstrap_p_value(record: Record, residuals: Array, two_sided: bool) -> float:
    observed, rng, batches = _t_statistic(residuals), np.random.default_rng(record.seed), []
    for size in np.diff([*range(0, record.simulations, 500), record.simulations]):
        resamples = rng.choice(residuals, (size, residuals.size))
        batches.append(_t_statistic(resamples[np.ptp(resamples, axis=1) > 0]))
    null = np.concatenate(batches)
    null -= null.mean()
    beyond = np.abs(null) >= abs(observed) if two_sided else null >= observed
    return (1 + beyond.sum()) / (1 + null.size)


def mcneil_frey(record: Record, bootstrap: bool = True, two_sided: bool = False) -> Result:
    r"""Do losses beyond VaR average ES? A t-test of :math:`(L - ES) / \sigma` (McNeil and Frey, 2000).

    One-sided, against ES being too small, with a centred bootstrap or a normal p-value. With no
    sigma the residuals are left unscaled.
    """
    if record.simulated and not bootstrap:
        raise InputError(
            "bootstrap=False asks for a normal p-value. Leave it out, or use p_values='asymptotic'."
        )

    def residuals(tail: Histories) -> Array:
        return (tail.loss - record.es[tail.day]) / (1.0 if record.sigma is None else record.sigma[tail.day])

    def evidence(tail: Histories) -> Array:
        count, values = np.where(tail.counts >= 3, tail.counts, np.nan), residuals(tail)
        mean = tail.total(values) / count
        variance = tail.total((values - mean[tail.history]) ** 2) / (count - 1)
        t_ratio = mean / np.sqrt(np.where(variance > 0, variance, np.nan) / count)
        return np.abs(t_ratio) if two_sided else t_ratio

    sample = residuals(record.exceedances)
    if np.unique(sample).size < 3:
        return untestable("it needs three different exceedances")
    observed, note = _t_statistic(sample), "Residuals not scaled by sigma." if record.sigma is None else ""
    if record.simulated:
        return record.judge(
            Result(observed, np.nan, f"{note} {record.tail_note}"), evidence, record.exceedances
        )
    if bootstrap:
        return Result(observed, _bootstrap_p_value(record, sample, two_sided), note)
    return Result(observed, 2 * stats.norm.sf(abs(observed)) if two_sided else stats.norm.sf(observed), note)


def _simulated(
    record: Record, term: Callable[[Any, Array], Array], offset: float, per_exceedance: bool
) -> Result:
    """Test ``offset`` plus the sum, or the mean, of ``term(days, losses)`` over exceedances; low values reject."""
    days = np.flatnonzero(record.hits)
    if per_exceedance and not days.size:
        return untestable("there is no exceedance")
    tail = record.null_tail
    observed = term(days, -record.returns[days]).sum()
    null = tail.members @ term(tail.days, tail.losses)
    if per_exceedance:
        observed, null = observed / days.size, null[tail.counts > 0] / tail.counts[tail.counts > 0]
    return Result(offset + observed, (1 + (null <= observed).sum()) / (1 + null.size), record.tail_note)


def _relative_to_es(
    record: Record, term: Callable[[Any, Array], Array], per_exceedance: bool, offset: Any = 1.0
) -> Result:
    if (record.es <= 0).any():
        return untestable("it divides by ES, which is not positive on every day")
    return _simulated(record, lambda t, loss: -term(t, loss) / record.es[t], offset, per_exceedance)


def acerbi_szekely_z1(record: Record) -> Result:
    r"""The size of the exceedances: :math:`1 - \sum I L / ES \big/ \sum I` (Acerbi and Székely, 2014)."""
    return _relative_to_es(record, lambda t, loss: loss, per_exceedance=True)


def acerbi_szekely_z2(record: Record) -> Result:
    r"""Their size and number: :math:`1 - \sum I L / (n \alpha ES)` (Acerbi and Székely, 2014)."""
    return _relative_to_es(
        record, lambda t, loss: loss / (record.alpha * record.hits.size), per_exceedance=False
    )


def acerbi_szekely_minimal(record: Record) -> Result:
    r"""The test least sensitive to errors in VaR (Acerbi and Székely, 2019).

    The mean of :math:`1 - (VaR + (L - VaR)^+ / \alpha) / ES`.
    """
    expected = record.alpha * record.hits.size
    offset = 1 - np.mean(record.var / np.where(record.es > 0, record.es, 1))
    return _relative_to_es(
        record, lambda t, loss: np.maximum(loss - record.var[t], 0) / expected, False, offset
    )


def righi_ceretta(record: Record) -> Result:
    """The mean of :math:`(ES - L) / SD` over exceedances, SD being the tail's (Righi and Ceretta, 2015)."""
    if (record.tail_sd <= 0).any():
        return untestable("the forecast tail has no spread on some days")
    return _simulated(
        record, lambda t, loss: (record.es[t] - loss) / record.tail_sd[t], 0.0, per_exceedance=True
    )


def _saddlepoint(depth: float, alpha: float, n: int) -> float:
    """The chance that the mean of -X exceeds ``depth`` (Lugannani and Rice, 1980)."""
    # -X has the moment generating function 1 - alpha + alpha / w at s = 1 - w.
    w = (np.sqrt(alpha**2 + 4 * alpha * (1 - alpha) / depth) - alpha) / (2 * (1 - alpha))
    mgf = 1 - alpha + alpha / w
    if abs(1 - w) < 1e-4:
        skewness = (6 * alpha - 6 * alpha**2 + 2 * alpha**3) / (2 * alpha - alpha**2) ** 1.5
        return 0.5 - skewness / (6 * np.sqrt(2 * np.pi * n))
    root = np.sign(1 - w) * np.sqrt(2 * n * ((1 - w) * depth - np.log(mgf)))
    wald = (1 - w) * np.sqrt(n * (2 * alpha / (w**3 * mgf) - depth**2))
    tail = stats.norm.sf(root) + stats.norm.pdf(root) * (1 / wald - 1 / root)
    # The approximation fails next to the atom at zero, so it is kept between two exact bounds.
    any_exceedance = 1 - (1 - alpha) ** n
    return float(np.clip(tail, any_exceedance * np.exp(-n * depth), any_exceedance))


def graham_pal(record: Record) -> Result:
    r"""The mean of :math:`X = \min(\ln(\mathrm{pit} / \alpha), 0)` (Graham and Pál, 2014).

    Low values reject. The p-value is the saddlepoint approximation of Lugannani and Rice (1980).
    """

    def mean_depth(tail: Histories) -> Array:
        return tail.total(np.log(record.alpha / np.maximum(tail.pit, 1e-300))) / tail.length

    depth = mean_depth(record.low_pits)[0]
    if depth == 0:
        return Result(0.0, 1.0)
    result = Result(-depth, _saddlepoint(depth, record.alpha, record.pit.size))
    return record.judge(result, mean_depth, record.low_pits)


def _mean_violation(tail: Histories, alpha: float) -> Array:
    """The standardised mean of H = max(alpha - pit, 0) / alpha."""
    mean = tail.total(1 - tail.pit / alpha) / tail.length
    return (mean - alpha / 2) * np.sqrt(tail.length / (alpha * (1 / 3 - alpha / 4)))


def costanzino_curran(record: Record) -> Result:
    r"""Coverage averaged over all levels up to alpha, one-sided (Costanzino and Curran, 2015).

    With :math:`H = (\alpha - \mathrm{pit})^+ / \alpha`, the statistic
    :math:`\sqrt{n} (\bar H - \alpha/2) / \sqrt{\alpha (1/3 - \alpha/4)}` is standard normal.
    """
    statistic = partial(_mean_violation, alpha=record.alpha)
    z = statistic(record.low_pits)[0]
    return record.judge(Result(z, stats.norm.sf(z)), statistic, record.low_pits)


def du_escanciano_unconditional(record: Record) -> Result:
    """The statistic of Costanzino and Curran, two-sided (Du and Escanciano, 2017)."""
    z = _mean_violation(record.low_pits, record.alpha)[0]
    result = Result(z, 2 * stats.norm.sf(abs(z)))
    return record.judge(result, lambda tail: np.abs(_mean_violation(tail, record.alpha)), record.low_pits)


def du_escanciano_conditional(record: Record, lags: int = 5) -> Result:
    r"""Do tail losses cluster? Box-Pierce on :math:`H - \alpha/2`, chi-squared (Du and Escanciano, 2017)."""
    if not record.low_pits.counts[0]:
        return untestable("there is no exceedance")
    alpha, n = record.alpha, record.pit.size

    def box_pierce(tail: Histories) -> Array:
        h = tail.daily(-alpha / 2, 1 - tail.pit / alpha - alpha / 2)
        covariances = np.array([h[j:].dot(h[:-j]) / (n - j) for j in range(1, lags + 1)])
        statistic = n * np.sum((covariances / (h.dot(h) / n)) ** 2, axis=0)
        return np.where(tail.counts > 0, statistic, np.nan)

    return chi_squared(record, box_pierce, record.low_pits, lags)


def multinomial(record: Record, levels: int = 4) -> Result:
    r"""Do equal bands of the tail hold their share of the days? (Kratz, Lok and McNeil, 2018).

    VaR at N ``levels`` from :math:`\alpha / N` to :math:`\alpha` cuts the law into N + 1 bands. Pearson's statistic
    S of their counts has Nass's (1959) correction: :math:`c S \sim \chi^2_{cN}` with :math:`c = 2N / Var(S)`.
    """
    alpha, n, levels = record.alpha, record.pit.size, check_count(levels, "The levels of multinomial")
    chances = np.append(np.full(levels, alpha / levels), 1 - alpha)

    def counts(tail: Histories) -> Array:
        band = np.minimum(tail.pit / alpha * levels, levels - 1).astype(int)
        in_tail = np.bincount(tail.history * levels + band, minlength=tail.size * levels).reshape(-1, levels)
        return np.column_stack([in_tail, n - tail.counts])

    def pearson(tail: Histories) -> Array:
        return np.sum((counts(tail) - n * chances) ** 2 / (n * chances), axis=1)

    variance = 2 * levels + (np.sum(1 / chances) - levels**2 - 4 * levels - 1) / n
    correction, statistic = 2 * levels / variance, pearson(record.low_pits)[0]
    seen = ", ".join(map(str, counts(record.low_pits)[0, :-1]))
    note = f"Worst band first: {seen}; {n * alpha / levels:.1f} expected in each."
    result = Result(statistic, stats.chi2.sf(correction * statistic, correction * levels), note)
    return record.judge(result, pearson, record.low_pits)


def _calibration(record: Record, tail: Histories, general: bool, two_sided: bool) -> tuple[Array, Array]:
    """Each history's z-ratios of Nolde and Ziegel's moments, and the correlations of those moments."""
    alpha, width = record.alpha, record.es - record.var

    def moment(on_coverage: Any, on_shortfall: Any) -> Daily:
        """The two identification functions, added with the given weights."""
        a, b = (np.broadcast_to(weight, width.shape) for weight in (on_coverage, on_shortfall))
        usual, day = a * alpha - b * width, tail.day
        return tail.daily(usual, usual[day] - a[day] + b[day] * (tail.loss - record.var[day]) / alpha)

    if not general:
        moments = [moment(1, 0), moment(0, 1)]
    elif two_sided:
        moments = [moment(width / (alpha * record.sigma), 1 / record.sigma)]
    else:
        moments = [moment(1, 0), moment(np.abs(record.var), 0), moment(0, 1), moment(0, 1 / record.sigma)]
    products = cross_products(moments)
    lengths = np.sqrt(np.maximum(np.einsum("hii->hi", products), 1e-300))
    z = np.column_stack([series.sum() for series in moments]) / lengths
    return z, products / lengths[:, :, None] / lengths[:, None, :]


def nolde_ziegel(record: Record, general: bool = False, two_sided: bool = True) -> Result:
    r"""Are VaR and ES calibrated together? (Nolde and Ziegel, 2017).

    A Wald test that :math:`(\alpha - I,\ VaR - ES + (L - VaR)^+ / \alpha)` has mean zero. The ``general``
    version weights it by 1 / sigma; the one-sided version combines its components by Hommel's rule.
    """
    if not record.hits.any():
        return untestable("there is no exceedance to estimate its variance from")
    note = record.tail_note if record.simulated else ""

    def wald(tail: Histories) -> Array:
        z, correlations = _calibration(record, tail, general, two_sided)
        statistic = np.einsum("hi,hij,hj->h", z, np.linalg.pinv(correlations, 1e-12, hermitian=True), z)
        return np.where(tail.counts > 0, statistic, np.nan)

    def hommel(tail: Histories) -> Array:
        z, _ = _calibration(record, tail, general, two_sided)
        ranks = np.arange(1, z.shape[1] + 1)
        bound = ranks.size * (1 / ranks).sum() * (np.sort(stats.norm.sf(z)) / ranks).min(axis=1)
        return np.where(tail.counts > 0, bound, np.nan)

    if two_sided:
        return chi_squared(record, wald, record.exceedances, 1 if general else 2, note)
    largest = _calibration(record, record.exceedances, general, two_sided)[0].max()
    result = Result(largest, min(1.0, hommel(record.exceedances)[0]), note)
    return record.judge(result, lambda tail: -np.log(np.maximum(hommel(tail), 1e-300)), record.exceedances)
