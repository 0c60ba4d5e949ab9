"""One rule for risk forecasts that come with the other sign, as negative returns in place of positive losses."""

import pandas as pd

from tailbook.support.errors import InputError, warn
from tailbook.support.time_order import label

_MOSTLY, _SELDOM = 0.9, 0.1
_FEWEST_DAYS = 10
# A VaR can be negative, on an asset that seldom loses. One with the wrong sign is exceeded on most days.
_IMPLAUSIBLE_EXCEEDANCES = 0.6


def read_sign(
    forecast: pd.Series, name: str, returns: pd.Series | None = None, *, refuse_mixed: bool = False
) -> tuple[pd.Series, str]:
    """The forecast as positive losses, and a remark if its sign was reversed or is in doubt."""
    negative = forecast.to_numpy() < 0
    if negative.mean() <= _SELDOM:
        return forecast, ""
    if returns is not None and (returns < -forecast)[negative].mean() < _IMPLAUSIBLE_EXCEEDANCES:
        return forecast, ""
    enough_evidence = returns is not None and len(returns) >= _FEWEST_DAYS
    if negative.mean() > _MOSTLY and (enough_evidence or returns is None):
        return -forecast, f"The {name} column is negative, so its sign was reversed to give positive losses."
    where = f"At {label(forecast.index[negative][0])} ({negative.sum()} day(s) in all), {name} is negative"
    if refuse_mixed:
        raise InputError(f"{where} while on other days it is positive. Use one sign throughout.")
    return forecast, f"{where}. It was taken as given; check that it is a positive loss."


def as_losses(forecast: pd.Series, name: str, returns: pd.Series | None = None) -> pd.Series:
    """The forecast as positive losses, with a warning if its sign was reversed or is in doubt."""
    losses, remark = read_sign(forecast, name, returns)
    if remark:
        warn(remark)
    return losses
