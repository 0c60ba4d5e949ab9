"""Scoring functions: each day's penalty for a forecast, lowest on average for the true value.

Outcomes come first and forecasts after. VaR, ES and expectiles are positive losses.
"""

from typing import Any

import numpy as np
import pandas as pd

from tailbook.support.checks import aligned, check_alpha, check_returns, label
from tailbook.support.errors import InputError
from tailbook.support.signs import as_losses


def _require_positive(values: pd.Series, what: str, score: str) -> None:
    if (values <= 0).any():
        raise InputError(
            f"{score} needs a positive {what}, and got {values[values <= 0].iloc[0]:g} at "
            f"{label(values.index[values <= 0][0])}. Check its sign."
        )


def _returns_and_losses(returns: Any, **forecasts: Any) -> list[pd.Series]:
    """The checked returns, then each named forecast as positive losses, all on one index."""
    r, *risks = aligned(returns=returns, **forecasts, order_matters=False)
    check_returns(r)
    return [r, *(as_losses(risk, name, r) for name, risk in zip(forecasts, risks, strict=True))]


def tick_score(returns: Any, var: Any, alpha: float) -> pd.Series:
    r"""The tick (pinball) score of VaR, :math:`(\alpha - 1[r < -v])(r + v)` (Gneiting, 2011).

    Examples
    --------
    >>> print(tick_score([-3, 1], var=[2, 2], alpha=0.05).round(2).tolist())
    [0.95, 0.15]
    """
    r, v = _returns_and_losses(returns, var=var)
    return ((check_alpha(alpha) - (r < -v)) * (r + v)).rename("tick")


def fz_score(returns: Any, var: Any, es: Any, alpha: float, degree: float = 0) -> pd.Series:
    r"""A Fissler-Ziegel score of the pair (VaR, ES), positively homogeneous of the given degree.

    With :math:`x = v + (-r - v)^+ / \alpha`, the score is :math:`g(e) + g'(e)(x - e)`, where
    :math:`g(e) = e^b / b` for degree :math:`b < 1`, and :math:`\ln e` for degree 0. The latter is the
    FZ0 score of Patton, Ziegel and Chen (2019); the family is that of Nolde and Ziegel (2017).

    Examples
    --------
    >>> print(fz_score([-3, 1], var=[2, 2], es=[2.5, 2.5], alpha=0.05).round(2).tolist())
    [8.72, 0.72]
    """
    r, v, e = _returns_and_losses(returns, var=var, es=es)
    _require_positive(e, "ES", "The FZ score")
    if not degree < 1:
        raise InputError(f"An FZ score is strictly consistent only for a degree below 1; got {degree}.")
    realised = v + np.maximum(-r - v, 0) / check_alpha(alpha)
    level = np.log(e) if degree == 0 else e**degree / degree
    return (level + e ** (degree - 1) * (realised - e)).rename("fz")


def expectile_score(returns: Any, expectile: Any, alpha: float) -> pd.Series:
    r"""The asymmetric squared error, :math:`|\alpha - 1[r < -x]| (r + x)^2` (Newey and Powell, 1987).

    Examples
    --------
    >>> print(expectile_score([-3, 1], expectile=[2, 2], alpha=0.05).round(2).tolist())
    [0.95, 0.45]
    """
    r, x = _returns_and_losses(returns, expectile=expectile)
    return ((check_alpha(alpha) - (r < -x)).abs() * (r + x) ** 2).rename("expectile")


def proxy_and_variance(proxy: Any, variance: Any, *, order_matters: bool = False) -> list[pd.Series]:
    """The checked proxy and forecasts of a variance, on one index."""
    s, h = aligned(proxy=proxy, variance=variance, order_matters=order_matters)
    if (s < 0).any():
        raise InputError(
            f"The proxy is negative at {label(s.index[s < 0][0])}. Give squared returns or a realised variance."
        )
    return [s, h]


def qlike_score(proxy: Any, variance: Any) -> pd.Series:
    r"""The QLIKE score of a variance forecast, :math:`\ln h + s^2 / h` (Patton, 2011).

    ``proxy`` is the squared return or a realised variance; this form allows it to be zero.

    Examples
    --------
    >>> print(qlike_score(proxy=[0, 4], variance=[1, 1]).tolist())
    [0.0, 4.0]
    """
    s, h = proxy_and_variance(proxy, variance)
    _require_positive(h, "variance", "QLIKE")
    return (np.log(h) + s / h).rename("qlike")


def mse_score(proxy: Any, variance: Any) -> pd.Series:
    """The squared error of a variance forecast, :math:`(s^2 - h)^2` (Patton, 2011).

    Examples
    --------
    >>> print(mse_score(proxy=[0, 4], variance=[1, 1]).tolist())
    [1.0, 9.0]
    """
    s, h = proxy_and_variance(proxy, variance)
    return ((s - h) ** 2).rename("mse")
