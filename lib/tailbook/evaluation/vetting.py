"""Checking anyone's forecasts before they are tested."""

from difflib import get_close_matches

import numpy as np
import pandas as pd

from tailbook.forecasting import Forecast
from tailbook.support.checks import as_series, label, not_like_returns
from tailbook.support.errors import InputError, warn
from tailbook.support.signs import read_sign
from tailbook.support.time_order import dated

_NAMES = ("return", "var", "es", "pit", "sigma")
_FEWEST_DAYS = 10


def checked_columns(
    forecasts: Forecast | pd.DataFrame, alpha: float, needs_var: bool
) -> tuple[dict[str, pd.Series], str]:
    """The returns and forecasts by name, with VaR and ES as losses; and what the reader of a test should know."""
    # A column such as var_99 shows that a VaR was meant to be tested.
    has_var_unnamed = any("var" in str(name).lower() for name in getattr(forecasts, "columns", []))
    risks = {"var"} if needs_var or has_var_unnamed else {"es"}
    if isinstance(forecasts, Forecast):
        table = _of_forecast(forecasts, alpha)
    elif isinstance(forecasts, pd.DataFrame) and "return" in forecasts and risks & set(forecasts):
        by_date = dated(forecasts)
        table = {name: by_date[name] for name in _NAMES if name in by_date}
    else:
        hints = _lookalikes(forecasts.columns) if isinstance(forecasts, pd.DataFrame) else []
        raise InputError(
            " ".join(["Give a Forecast, or a DataFrame with the columns 'return' and 'var'.", *hints])
        )
    columns = {name: as_series(values, f"values of {name}") for name, values in table.items()}
    if (days := len(columns["return"])) < _FEWEST_DAYS:
        raise InputError(f"Too few rows: a backtest needs at least {_FEWEST_DAYS} days, and got {days}.")
    if isinstance(forecasts, Forecast):
        flagged = forecasts.degenerate.sum()
        return columns, f"{flagged:,} of the forecasts are flagged as degenerate." if flagged else ""
    remarks = [*_lookalikes(forecasts.columns), *_vet(columns)]
    for remark in remarks:
        warn(remark)
    return {name: values.set_axis(forecasts.index) for name, values in columns.items()}, " ".join(remarks)


def _of_forecast(f: Forecast, alpha: float) -> dict[str, pd.Series]:
    table = {"return": f.returns, "var": f.var(alpha), "es": f.es(alpha), "pit": f.pit, "sigma": f.sigma}
    if np.isposinf(table["es"]).any():
        del table["es"]  # it does not exist, and the tests of VaR can still run
    return table


def _lookalikes(columns: pd.Index) -> list[str]:
    """A sentence for each column whose name is nearly one that is lacking."""
    unused = {str(column).strip().lower(): column for column in columns if column not in _NAMES}
    return [
        f"The column {unused[close[0]]!r} is not used. If it is {name!r}, rename it."
        for name in _NAMES
        if name not in columns and (close := get_close_matches(name, unused, n=1, cutoff=0.8))
    ]


def _refuse(bad: pd.Series, problem: str) -> None:
    if bad.any():
        raise InputError(f"At {label(bad.index[bad][0])} ({bad.sum()} day(s) in all), {problem}.")


def _vet(columns: dict[str, pd.Series]) -> list[str]:
    """Turn signed VaR and ES into losses in place, refuse what is inconsistent, and say what is odd."""
    returns = columns["return"]
    remarks = [not_like_returns(returns)]
    for name in ("var", "es"):
        if name in columns:
            columns[name], remark = read_sign(columns[name], name, returns, refuse_mixed=True)
            remarks.append(remark)
    if "es" in columns and "var" in columns:
        problem = "ES is smaller than VaR. They must be at the same level; check the columns"
        _refuse(columns["es"] < columns["var"], problem)
    if "sigma" in columns:
        _refuse(columns["sigma"] <= 0, "sigma is not positive")
    if "pit" in columns:
        _refuse(
            ~columns["pit"].between(0, 1), "pit lies outside 0 to 1. It is the forecast cdf at the return"
        )
        varies = columns["pit"].nunique() > 1 and returns.nunique() > 1
        if varies and columns["pit"].corr(returns, "spearman") < -0.5:
            raise InputError("pit falls as the return rises, so it is the cdf of the loss. Give 1 - pit.")
    size = returns.abs().mean()
    name, risk = ("VaR", columns["var"]) if "var" in columns else ("ES", columns["es"])
    if not 0.05 * size <= risk.abs().median() <= 60 * size:
        remarks.append(
            f"{name} and the returns differ greatly in size: check that they are in the same units."
        )
    return [remark for remark in remarks if remark]
