"""Many forecasters in one table."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailbook.evaluation.battery import run_tests
from tailbook.evaluation.comparison import model_confidence_set
from tailbook.evaluation.record import Record
from tailbook.evaluation.scores import fz_score, tick_score
from tailbook.forecasting import Forecast
from tailbook.forecasting.average import by_name, check_same_returns
from tailbook.support.display import shown_in_full
from tailbook.support.errors import DegenerateWarning, InputError, warn

_VAR_TESTS, _ES_TEST = ["kupiec", "independence"], "acerbi_szekely_z2"
_FEWEST_DAYS = 20


def _record(name: Any, forecast: Any, alpha: float, simulations: int, seed: int) -> Record:
    try:
        return Record.of(forecast, alpha, simulations, seed, simulated=True)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _has_flag(forecast: Forecast | pd.DataFrame) -> bool:
    flags = forecast.flags if isinstance(forecast, Forecast) else forecast.get("flag", [])
    return any(isinstance(flag, str) and flag for flag in flags)


def _confidence_set(scores: pd.DataFrame, level: float, resamples: int, seed: int) -> pd.DataFrame:
    if scores.shape[1] > 1:
        return model_confidence_set(scores, level, resamples=resamples, seed=seed)
    return pd.DataFrame({"score": scores.mean(), "p_value": 1.0, "included": True})


def compare(
    forecasts: Mapping[str, Forecast | pd.DataFrame] | Sequence[Forecast],
    alpha: float,
    level: float = 0.9,
    *,
    simulations: int = 2000,
    seed: int = 0,
) -> pd.DataFrame:
    """Test, score and rank several forecasts of the same returns.

    The ranking is by the FZ0 score, or by the tick score if some forecast has no positive, finite ES;
    ``attrs["ranked_by"]`` says which. A forecast with a degenerate day is not ranked, with a warning.

    Parameters
    ----------
    forecasts : mapping or list
        By name, each a ``Forecast`` or a table as for :func:`backtest`, all on the same days.
    alpha : float
        The tail probability.
    level : float
        Of the model confidence set (Hansen, Lunde and Nason, 2011).
    simulations, seed : int
        For the p-values, which are all simulated, and for the bootstrap of the set.

    Returns
    -------
    DataFrame
        One row a forecaster, in the order given: its ``exceedances`` and the number ``expected``; the p-values of
        ``kupiec``, ``independence`` and ``acerbi_szekely_z2``; the mean ``tick`` and ``fz0`` scores; its ``rank``,
        its ``mcs_p_value``, and whether it is ``in_mcs``. With no ES, the two columns that need it are left out.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> forecasts = {"HS": tb.rolling_forecast(r, tb.HS()), "EWMA": tb.rolling_forecast(r, tb.EWMA())}
    >>> print(compare(forecasts, alpha=0.025)["exceedances"].to_dict())
    {'HS': 60, 'EWMA': 28}
    """
    named = by_name(forecasts)
    records = {name: _record(name, forecast, alpha, simulations, seed) for name, forecast in named.items()}
    check_same_returns({name: pd.Series(record.returns, record.days) for name, record in records.items()})
    if not (isinstance(level, float) and 0.5 <= level < 1):
        raise InputError(f"level is a confidence level such as 0.9; got {level!r}.")
    if (days := min(record.returns.size for record in records.values())) < _FEWEST_DAYS:
        raise InputError(f"A comparison needs at least {_FEWEST_DAYS} days of forecasts; got {days}.")
    lacking = [str(name) for name, record in records.items() if record.es is None or (record.es <= 0).any()]
    if lacking and any(record.es is not None for record in records.values()):
        warn(
            f"Only VaR is compared, as there is no positive, finite ES on every day for {', '.join(lacking)}."
        )
    has_es = not lacking
    tests = [*_VAR_TESTS, _ES_TEST] if has_es else _VAR_TESTS

    table = pd.DataFrame(
        [run_tests(r, tests)["p_value"].to_list() for r in records.values()], list(named), tests
    )
    table.insert(0, "exceedances", [int(record.hits.sum()) for record in records.values()])
    table.insert(1, "expected", [alpha * record.hits.size for record in records.values()])
    scores = {
        "tick": pd.DataFrame({name: tick_score(r.returns, r.var, alpha) for name, r in records.items()})
    }
    if has_es:
        scores["fz0"] = pd.DataFrame(
            {name: fz_score(r.returns, r.var, r.es, alpha) for name, r in records.items()}
        )
    table = table.assign(**{score: daily.mean().to_numpy() for score, daily in scores.items()})

    flagged = [name for name, f in named.items() if _has_flag(f)]
    if flagged:
        warn(
            f"Not ranked, for their degenerate days: {', '.join(map(str, flagged))}. See .caution.",
            DegenerateWarning,
        )
    ranked_by = "fz0" if has_es else "tick"
    ranking = _confidence_set(scores[ranked_by].drop(columns=flagged), level, simulations, seed)
    table["rank"] = ranking["score"].rank(method="min").astype("Int64")
    table["mcs_p_value"] = ranking["p_value"]
    table["in_mcs"] = np.asarray(ranking["included"].reindex(table.index, fill_value=False), dtype=bool)
    table.attrs["ranked_by"] = ranked_by
    return shown_in_full(table)
