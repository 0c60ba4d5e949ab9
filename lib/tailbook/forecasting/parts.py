"""Checking the means, volatilities and laws of a forecast that was made outside tailbook."""

from typing import Any, NoReturn

import numpy as np
import pandas as pd

from tailbook.laws import Law
from tailbook.laws.base import Innovations
from tailbook.laws.daily import one_a_day
from tailbook.laws.predictive import Predictive
from tailbook.support.checks import Array, aligned, label
from tailbook.support.errors import InputError, warn

_A_LAW = "such as tb.law('std', shape=5) or tailbook.laws.empirical_law(residuals)"
_FEWEST_DAYS_TO_DOUBT = 50
_PLAUSIBLE_SHOCK_SIZES = (0.15, 3.0)  # the mean of |z|, which is 0.8 for a normal law
_PLAUSIBLE_LAW_SPREADS, _NORMAL_SPREAD = (0.5, 1.5), 3.29  # from the 5% to the 95% quantile


class NoTomorrow:
    """Stands where the forecast for the day after the data would be, and says so when it is used."""

    def __repr__(self) -> str:
        return "no forecast for the day after the data"

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_"):
            raise AttributeError(name)
        raise InputError(f"There is {self!r}. Give tomorrow=(mu, sigma, law) along with the other parts.")


def _is_single(law: Any) -> bool:
    return isinstance(law, Law) and not law.batch


def one_day(parts: Any, what: str) -> Predictive:
    """The law of one day's return, from ``(mu, sigma, law)``."""
    try:
        mu, sigma, law = parts
        mu, sigma = (float(np.asarray(number, dtype=float).item()) for number in (mu, sigma))
    except (TypeError, ValueError):
        raise InputError(f"{what} must be (mu, sigma, law): two numbers and a law; got {parts!r}.") from None
    if not (np.isfinite(mu) and 0 < sigma < np.inf):
        raise InputError(f"{what} needs a finite mu and a positive sigma; got {mu:g} and {sigma:g}.")
    if not _is_single(law):
        raise InputError(f"{what} needs one law of the shock, {_A_LAW}; got {law!r}.")
    return Predictive(np.float64(mu), np.float64(sigma), law)


def _daily_values(values: Any, name: str, returns: pd.Series) -> Array:
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1:
        values = values.iloc[:, 0]
    if values is None or np.isscalar(values) or getattr(values, "ndim", 1) == 0:
        values = [values] * len(returns)
    return aligned(returns=returns, **{name: values})[1].to_numpy(copy=True)


def daily_law(returns: pd.Series, mu: Any, sigma: Any, law: Any) -> Predictive:
    """The law of each day's return, from parts that are each given once or for every day."""
    mu, sigma = _daily_values(mu, "mu", returns), _daily_values(sigma, "sigma", returns)
    if (sigma <= 0).any():
        raise InputError(
            f"sigma is a standard deviation, and is not positive at {label(returns.index[sigma <= 0][0])}. "
            "Remove that day, or mend the model."
        )
    for days in [law.index] if isinstance(law, pd.Series) else getattr(law, "_days", []):
        aligned(returns=returns, law=pd.Series(0.0, days))
    is_list = (
        isinstance(law, list | tuple | pd.Series | np.ndarray)
        and np.ndim(law) == 1
        and all(map(_is_single, law))
    )
    if not (is_list or isinstance(law, Law)):
        raise InputError(
            f"law must be a law of the shocks, {_A_LAW}, or a list of them; got {type(law).__name__}."
        )
    if (shape := (len(law),) if is_list else law.batch) not in ((), returns.shape):
        raise InputError(
            f"Give one law, or one for each of the {len(returns):,} days; got {np.prod(shape):,}."
        )
    return Predictive(mu, sigma, one_a_day(list(law)) if is_list else law)


def doubt_parts(returns: pd.Series, law: Predictive, new_shocks: bool = True) -> None:
    """Warn of the slips that are easily made in bringing a model in: its units, its law and its dates."""
    if new_shocks and not isinstance(law.innovations, Innovations):
        low, high = _PLAUSIBLE_LAW_SPREADS
        spread = (law.innovations.quantile(0.95) - law.innovations.quantile(0.05)) / _NORMAL_SPREAD
        if np.mean((spread < low) | (spread > high)) > 0.1:
            warn(
                "The law seems not to have variance 1. Give the law of (return - mu) / sigma: "
                "of another forecast, that is its .shocks and not its .law."
            )
    if len(returns) < _FEWEST_DAYS_TO_DOUBT:
        return
    size = pd.Series(np.abs(returns.to_numpy() - law.mu) / law.sigma)
    low, high = _PLAUSIBLE_SHOCK_SIZES
    if not low < size.mean() < high:
        warn(
            f"The returns lie {size.mean():.2g} sigmas from mu on average, where about 0.8 is usual. Check that "
            "mu and sigma are in the units of the returns."
        )
    # An honest sigma was set before the day's shock, so its change cannot tell how large that shock is.
    change = pd.Series(np.log(law.sigma)).diff()
    if change.nunique() > 1 and size.nunique() > 1:
        foresight = change.corr(size, "spearman")
        if foresight > max(0.25, 4 / np.sqrt(len(size))):
            warn(
                "sigma rises on the very days that bring large shocks, so it seems to have seen them. Index each "
                "forecast by the day it is for: in arch, use forecast(align='target')."
            )
