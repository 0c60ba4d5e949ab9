"""All the backtests at once."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from tailbook.evaluation import es_tests, regression, var_tests
from tailbook.evaluation.record import Record, Result
from tailbook.forecasting import Forecast
from tailbook.support.checks import check_count
from tailbook.support.display import shown_in_full
from tailbook.support.errors import InputError, look_up


class Test(NamedTuple):
    """A backtest, the column that it needs, and what a rejection means in plain words.

    With fewer expected exceedances than ``reliable_from``, its default p-value rejects a true model at
    5% less than 3% or more than 7% of the time.
    """

    run: Callable[..., Result]
    needs: str
    rejection: str
    reliable_from: float = 0


_TOO_DEEP = "losses beyond VaR are larger than forecast"
_TOO_MUCH = "tail losses are more frequent or larger than forecast"
_NEEDS_NO_VAR = "es_regression"
TESTS = {
    test.run.__name__: test
    for test in [
        Test(var_tests.kupiec, "var", "VaR is exceeded too often or too rarely", reliable_from=25),
        Test(var_tests.binomial, "var", "VaR is exceeded too often or too rarely"),
        Test(var_tests.traffic_light, "var", "VaR was exceeded too often in the last year"),
        Test(var_tests.independence, "var", "one exceedance changes the odds of the next", reliable_from=60),
        Test(
            var_tests.conditional_coverage,
            "var",
            "exceedances are wrong in number or come in runs",
            reliable_from=6,
        ),
        Test(var_tests.dynamic_quantile, "var", "exceedances could have been predicted", reliable_from=60),
        Test(var_tests.duration, "var", "the waits between exceedances are not random", reliable_from=25),
        Test(var_tests.berkowitz_tail, "pit", "the tail has the wrong shape"),
        Test(es_tests.mcneil_frey, "es", _TOO_DEEP, reliable_from=12),
        Test(es_tests.acerbi_szekely_z1, "es", _TOO_DEEP),
        Test(es_tests.acerbi_szekely_z2, "es", _TOO_MUCH),
        Test(es_tests.acerbi_szekely_minimal, "es", "ES is too small"),
        Test(es_tests.righi_ceretta, "es", _TOO_DEEP),
        Test(es_tests.graham_pal, "pit", _TOO_MUCH),
        Test(es_tests.costanzino_curran, "pit", _TOO_MUCH),
        Test(es_tests.du_escanciano_unconditional, "pit", "the tail holds too much or too little"),
        Test(es_tests.du_escanciano_conditional, "pit", "tail losses come in clusters", reliable_from=500),
        Test(es_tests.nolde_ziegel, "es", "VaR and ES are not right together", reliable_from=math.inf),
        Test(regression.es_regression, "es", "ES is too small, too large or wrongly timed", reliable_from=60),
        Test(es_tests.multinomial, "pit", "the tail's bands hold the wrong numbers of days"),
    ]
}


def backtest(
    forecasts: Forecast | pd.DataFrame,
    alpha: float,
    tests: Iterable[str] | Mapping[str, Mapping[str, Any]] | None = None,
    *,
    simulations: int = 10_000,
    seed: int = 0,
    p_values: str = "asymptotic",
) -> pd.DataFrame:
    """Test VaR and ES forecasts against what happened.

    ``docs/backtests.md`` gives each test's formula, source, options, size and power.

    Parameters
    ----------
    forecasts : Forecast or DataFrame
        A table needs the columns ``return`` and ``var``, and may have ``es``, ``pit`` and ``sigma``.
        With ``es`` and no ``var``, only ``es_regression`` can run.
        Negative VaR and ES are turned into losses, with a warning and a note.
    alpha : float
        The tail probability of the forecasts.
    tests : list or dict, optional
        Names of tests, or names with options, as in ``{"dynamic_quantile": {"lags": 1}}``. By default,
        every test that the columns allow; ``attrs["left_out"]`` names the others.
    simulations, seed : int
        For the p-values that are simulated or bootstrapped.
    p_values : {"asymptotic", "simulated"}
        Each test's usual p-value, with a note where there are too few days to trust it; or a Monte Carlo
        p-value with ties broken at random (Dufour, 2006), which has the right size at any length.

    Returns
    -------
    DataFrame
        Columns ``test``, ``statistic``, ``p_value`` and ``note``. A test that the data give nothing
        to work on has statistic 0, p-value 1 and a note that says so.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> found = backtest(tb.rolling_forecast(r, tb.HS()), 0.01, ["kupiec"])
    >>> print(f"{found['statistic'].item():.1f}")
    97.3
    """
    simulated = look_up({"asymptotic": False, "simulated": True}, p_values, "kind of p_values")
    return shown_in_full(
        run_tests(Record.of(forecasts, alpha, simulations, seed, simulated, needs_var=False), tests)
    )


def run_tests(record: Record, tests: Any) -> pd.DataFrame:
    """:func:`backtest` on checked forecasts."""
    possible = [name for name, test in TESTS.items() if getattr(record, test.needs) is not None]
    if not record.has_var:
        possible = [_NEEDS_NO_VAR]
    names = possible if tests is None else [tests] if isinstance(tests, str) else list(tests)
    cautions = {
        0: "No exceedance.",
        1: "Only one exceedance.",
        record.hits.size: "Every day is an exceedance.",
    }
    rows = []
    for name in names:
        test = look_up(TESTS, name, "test")
        options = _checked_options(name, tests[name] if isinstance(tests, Mapping) else {}, record)
        statistic, p_value, note = test.run(record, **options)
        caution = cautions.get(record.hits.sum()) if record.has_var else None
        notes = [caution, note, _doubt(test, record, note), record.remark]
        rows.append((name, float(statistic), float(p_value), " ".join(filter(None, notes))))
    results = pd.DataFrame(rows, columns=["test", "statistic", "p_value", "note"])
    results.attrs["left_out"] = [name for name in TESTS if name not in possible]
    return results


def _checked_options(name: str, options: Mapping[str, Any], record: Record) -> Mapping[str, Any]:
    """The options of a test, if it has them all and the record has what they need."""
    test = TESTS[name]
    _, *parameters = inspect.signature(test.run).parameters.values()
    defaults = {parameter.name: parameter.default for parameter in parameters}
    if not isinstance(options, Mapping):
        raise InputError(f"Give the options of {name} as a dictionary, such as {defaults}; got {options!r}.")
    if options and not defaults:
        raise InputError(f"The test {name} takes no options; got {dict(options)}.")
    for option, value in options.items():
        if isinstance(look_up(defaults, option, f"option of {name}:"), bool) and value not in (True, False):
            raise InputError(f"The option {option} of {name} is True or False; got {value!r}.")
    if not record.has_var and name != _NEEDS_NO_VAR:
        raise InputError(f"The test {name} needs the column 'var'. With ES alone, use {_NEEDS_NO_VAR}.")
    for column in [test.needs, "sigma"] if options.get("general") else [test.needs]:
        if getattr(record, column) is None:
            lack = (
                f"the column {column!r}" if record.law is None else "a finite ES, which these forecasts lack"
            )
            raise InputError(f"The test {name} needs {lack}.")
    if check_count(options.get("lags", 1), f"The lags of {name}") >= record.hits.size / 2:
        raise InputError(f"The lags of {name} must be at least 1 and under half the number of days.")
    return options


def _doubt(test: Test, record: Record, note: str) -> str:
    """A sentence on a default p-value that has too few exceedances behind it."""
    expected = record.alpha * record.hits.size
    if record.simulated or expected >= test.reliable_from or note.startswith("Not informative"):
        return ""
    return f"Unreliable with {expected:.1f} expected exceedances: use simulated p-values."
