"""Model risk as the smallest correction that makes a forecast pass its backtests."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from tailbook.evaluation.battery import TESTS
from tailbook.evaluation.record import Record
from tailbook.forecasting import Forecast
from tailbook.model_risk import shifted_tests
from tailbook.model_risk.inputs import dated_record
from tailbook.support.checks import Array, check_count
from tailbook.support.errors import InputError, look_up, warn

_CODES = {
    "du_escanciano_unconditional": shifted_tests.UC,
    "du_escanciano_conditional": shifted_tests.CC,
    "acerbi_szekely_z2": shifted_tests.Z2,
    "mcneil_frey": shifted_tests.RESIDUALS,
    "kupiec": shifted_tests.KUPIEC,
    "independence": shifted_tests.INDEPENDENCE,
    "conditional_coverage": shifted_tests.CHRISTOFFERSEN,
    "berkowitz_tail": shifted_tests.BERKOWITZ,
}
_RESAMPLES = 1000
_MOST_STEPS = 10_000_000


def backtest_corrections(
    forecasts: Forecast | pd.DataFrame,
    alpha: float,
    tests: Iterable[str] | None = None,
    window: int = 250,
    *,
    step: float | None = None,
    shift_var: bool = False,
    level: float = 0.05,
) -> pd.DataFrame:
    r"""The smallest amount that, added to a window of forecasts, makes them pass a backtest.

    :math:`C^* = \min\{C \ge 0 : ES_t + C \text{ passes}\}` (Zhang, 2020, section 2.3), and the same for
    VaR (Boucher, Daníelsson, Kouontchou and Maillet, 2014). Passing is not monotone in C, so every multiple
    of ``step`` is tried in turn. A rejection for being too cautious counts as a pass, since no increase
    could cure it; the search therefore ends.

    =========================== ============== ==================================================
    Test                        C is added to  It also passes if
    =========================== ============== ==================================================
    du_escanciano_unconditional the whole law  the statistic is negative
    du_escanciano_conditional   the whole law  no two exceedances are consecutive
    acerbi_szekely_z2           ES
    mcneil_frey                 ES             the mean loss beyond VaR is within ES
    kupiec                      VaR            exceedances are no more than expected
    independence                VaR            no two exceedances are consecutive
    conditional_coverage        VaR            both of those hold
    berkowitz_tail              the whole law  the sum of ln(alpha / pit) is no more than expected
    =========================== ============== ==================================================

    The conditional test has one lag. Z2 must reach -0.7, its critical value for 250 days at 2.5%, scaled by
    :math:`\sqrt{6.25 / (n \alpha)}`. McNeil and Frey's residuals are not scaled, and are resampled 1,000 times.

    Parameters
    ----------
    forecasts : Forecast or DataFrame
        As for :func:`backtest`. A table has no law to move, so the logarithm of its ``pit`` is taken
        to be linear in the loss between VaR and the outcome.
    alpha : float
        The tail probability of the forecasts.
    tests : list of str, optional
        By default the first three, or only Z2 if there is no ``pit``. With no ``es``, the default is
        ``kupiec`` and ``conditional_coverage``.
    window : int
        The days in each backtest.
    step : float, optional
        In the units of the returns; by default 0.5% of the first window's mean absolute VaR.
    shift_var : bool
        In Z2 and McNeil and Frey's test raise VaR with ES, so that exceedances drop out as C grows.
    level : float
        A test fails if its p-value is below this. Z2 has a critical value for 5% only.

    Returns
    -------
    DataFrame
        A column for each test, and ``joint``: the smallest correction that passes all at once. A row is
        dated by the last day of its window, so ``.shift(1)`` gives a correction known in advance.
    """
    window = check_count(window, "window", 10)
    record, index = dated_record(forecasts, alpha, window)
    names = _chosen(record, tests)
    found = smallest_corrections(record, names, window, step, shift_var, level)
    return pd.DataFrame(found, index[window - 1 :], [*names, "joint"])


def smallest_corrections(
    record: Record,
    names: list[str],
    window: int,
    step: float | None = None,
    shift_var: bool = False,
    level: float = 0.05,
) -> Array:
    """:func:`backtest_corrections` of a checked record, as an array."""
    step = 0.005 * np.abs(record.var[:window]).mean() if step is None else step
    if not (isinstance(step, Real) and 0 < float(step) < np.inf):
        raise InputError(f"step must be a positive amount in the units of the returns; got {step!r}.")
    limits = _limits(level, names)
    tail = _tail(record, float(step), any(TESTS[name].needs == "pit" for name in names))
    if "acerbi_szekely_z2" in names and (tail.es <= 0).any():
        raise InputError("Z2 divides by ES, which is not positive on every day. Check its sign.")

    # A window's answer changes only when a tail day enters or leaves it, or stands at its edge.
    first = np.arange(len(record.returns) - window + 1)
    edges = np.searchsorted(tail.days, first[:, None] + [0, window, 1, window - 1])
    new = np.append(True, np.diff(edges, axis=0).any(axis=1))
    most = np.ptp(edges[:, :2], axis=1).max() if "mcneil_frey" in names else 0
    steps = shifted_tests.first_passes(
        tail,
        np.column_stack([first, edges[:, :2]])[new],
        np.array([_CODES[name] for name in names]),
        window,
        record.alpha,
        special.ndtri(record.alpha),
        float(step),
        bool(shift_var),
        limits,
        np.ascontiguousarray(np.random.default_rng(0).random((most, _RESAMPLES)).T),
    )
    return step * steps[np.cumsum(new) - 1]


def _chosen(record: Record, tests: Iterable[str] | None) -> list[str]:
    possible = [name for name in _CODES if getattr(record, TESTS[name].needs) is not None]
    if tests is None:
        if record.es is None and record.law is not None:
            warn("These forecasts have no finite ES, so the corrections are those of VaR alone.")
        usual = ["kupiec", "conditional_coverage"] if record.es is None else list(_CODES)[:3]
        return [name for name in usual if name in possible]
    if isinstance(tests, Mapping) and any(tests.values()):
        raise InputError("The tests of backtest_corrections take no options. Give a list of their names.")
    names = [tests] if isinstance(tests, str) else list(dict.fromkeys(tests))
    if not names:
        raise InputError(f"Name at least one test among {', '.join(_CODES)}.")
    for name in names:
        look_up(_CODES, name, "test")
        if name not in possible:
            raise InputError(f"The test {name} needs the column {TESTS[name].needs!r}.")
    return names


def _limits(level: Any, names: list[str]) -> shifted_tests.Limits:
    if not (isinstance(level, Real) and 0 < float(level) < 0.5):
        raise InputError(f"level must lie between 0 and 0.5, such as 0.05; got {level!r}.")
    if level != 0.05 and "acerbi_szekely_z2" in names:
        raise InputError("Z2 has a critical value for a level of 0.05 only. Name the other tests in tests=.")
    return shifted_tests.Limits(float(level), *map(float, special.chdtri([1, 2], float(level))))


def _tail(record: Record, step: float, with_pit: bool) -> shifted_tests.Tail:
    days = np.flatnonzero(record.hits | (record.pit < record.alpha) if with_pit else record.hits)
    loss, var = -record.returns[days], record.var[days]
    counts = np.floor(np.maximum(loss - var, 0) / step) + 1
    if counts.sum() > _MOST_STEPS:
        raise InputError(
            f"A step of {step:g} is too fine for losses of up to {loss.max():g}. Use a larger one."
        )
    counts = counts.astype(np.int64) * with_pit
    start = np.append(0, np.cumsum(counts))
    shifts = step * (np.arange(start[-1]) - np.repeat(start[:-1], counts))
    pit = _moved_pit(record, np.repeat(days, counts), shifts) if start[-1] else np.empty(0)
    es = (record.var if record.es is None else record.es)[days]
    return shifted_tests.Tail(days, loss, var, es, start, pit, special.ndtri(pit))


def _moved_pit(record: Record, days: Any, shifts: Array) -> Array:
    """The PIT of each day's return, had the forecast law lain lower by the shift."""
    if record.law is not None:
        return np.maximum(record.law.take(days).pit(record.returns[days] + shifts), 1e-300)
    excess = np.maximum(-record.returns[days] - record.var[days], 1e-300)
    return record.alpha * (np.maximum(record.pit[days], 1e-300) / record.alpha) ** (1 - shifts / excess)
