"""Loss-function measures: how far one model's forecasts lie from what happened."""

from typing import Any

import numpy as np
import pandas as pd

from tailbook.support.checks import aligned, check_returns
from tailbook.support.errors import InputError
from tailbook.support.signs import as_losses


def loss_measures(returns: Any, forecast: Any, over_cost: Any = 1.0, under_cost: Any = 1.0) -> pd.DataFrame:
    r"""The daily terms of the six loss-function measures of Müller and Righi (section 3.2).

    With the error :math:`u = r + \rho`, the reserve left over after the day's return: LF1 is
    :math:`u`, LF2 :math:`|u|`, LF3 the shortfall :math:`u^-`, LF5 the surplus :math:`u^+`, LF4
    :math:`G u^+ + L u^-`, and LF6 :math:`u^+ + u^-`. The measures are the means of the columns.

    Parameters
    ----------
    returns, forecast : Series or array
        The forecast :math:`\rho` is a VaR or an ES, as a positive loss.
    over_cost, under_cost : float or Series
        The daily rates :math:`G` and :math:`L` paid on a surplus and on a shortfall.

    Returns
    -------
    DataFrame
        Columns ``LF1`` to ``LF6``.

    Examples
    --------
    >>> print(loss_measures([-3, 1], forecast=[2, 2])["LF3"].tolist())
    [1.0, 0.0]
    """
    costs = [np.full(np.shape(returns)[:1], c) if np.ndim(c) == 0 else c for c in (over_cost, under_cost)]
    r, reserve, over, under = aligned(
        returns=returns, forecast=forecast, over_cost=costs[0], under_cost=costs[1], order_matters=False
    )
    check_returns(r)
    reserve = as_losses(reserve, "forecast", r)
    if min(over.min(), under.min()) < 0:
        raise InputError("Costs cannot be negative. Floor the rates at zero, with .clip(lower=0).")
    error = r + reserve
    surplus, shortfall = error.clip(lower=0), (-error).clip(lower=0)
    terms = [error, error.abs(), shortfall, over * surplus + under * shortfall, surplus, surplus + shortfall]
    return pd.DataFrame({f"LF{m}": term for m, term in enumerate(terms, 1)})
