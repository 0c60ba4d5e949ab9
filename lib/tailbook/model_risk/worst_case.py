"""Worst-case measures: how far a set of models disagree."""

from typing import Any

import numpy as np
import pandas as pd

from tailbook.support.checks import Array, as_shares, as_table, label
from tailbook.support.errors import InputError, look_up
from tailbook.support.signs import as_losses


def worst_case_measures(
    forecasts: pd.DataFrame,
    reference: str | None = None,
    weights: Any = None,
    p: float = 1,
    tail: float = 0.3,
) -> pd.DataFrame:
    """The thirteen worst-case measures of Müller and Righi (section 3.1), for each day.

    Let :math:`H` and :math:`L` be the day's highest and lowest forecast, :math:`c` the centre,
    :math:`d` a forecast minus the centre, and :math:`E` the weighted mean over models.

    ==== ======================== ===== ==========================================
    WC1  H - L                    WC8   (c - L) / L
    WC2  H - c                    WC9   H / L
    WC3  c - L                    WC10  mean absolute deviation over the mean
    WC4  (E abs(d)^p)^(1/p)       WC11  (E max(-d, 0)^p)^(1/p)
    WC5  (H - c) / c              WC12  (E max(d, 0)^p)^(1/p)
    WC6  (H - c) / (H - L)        WC13  the mean of d over the top ``tail`` of the forecasts
    WC7  (H - c) / H
    ==== ======================== ===== ==========================================

    Parameters
    ----------
    forecasts : DataFrame
        One row a day and one column a model, as positive losses.
    reference : str, optional
        The column that is the centre; by default the centre is the weighted mean.
    weights : sequence or mapping, optional
        Non-negative, summing to one; equal by default.
    p : float
        The order of WC4, WC11 and WC12, at least 1.
    tail : float
        WC13 averages the forecasts at or above their interpolated ``1 - tail`` quantile.

    Returns
    -------
    DataFrame
        Columns ``WC1`` to ``WC13``. When all models agree, WC9 is 1 and the others are 0.

    Examples
    --------
    >>> var = pd.DataFrame({"normal": [2.0], "Student": [2.5], "HS": [3.0]})
    >>> print(worst_case_measures(var)["WC9"].tolist())
    [1.5]
    """
    forecasts = as_table(forecasts, "forecasts", order_matters=False)
    if forecasts.shape[1] < 2:
        raise InputError("Worst-case measures compare models: give at least two columns of forecasts.")
    if not (p >= 1 and 0 < tail < 1):
        raise InputError(f"p must be at least 1 and tail between 0 and 1; got {p} and {tail}.")
    values = np.column_stack([as_losses(column, str(name)) for name, column in forecasts.items()])
    share = as_shares(weights, forecasts.columns)
    high, low = values.max(axis=1), values.min(axis=1)
    mean = np.clip(values @ share, low, high)
    positions = {name: i for i, name in enumerate(forecasts.columns)}
    centre = mean if reference is None else values[:, look_up(positions, reference, "reference model")]
    if (zero := (centre == 0) | (high == 0) | (low == 0) | (mean == 0)).any():
        raise InputError(
            f"A forecast at {label(forecasts.index[zero][0])} is zero, so the ratios are undefined."
        )

    def size(deviations: Array) -> Array:
        return (deviations**p @ share) ** (1 / p)

    gap = values - centre[:, None]
    top = (values >= np.quantile(values[:, share > 0], 1 - tail, axis=1)[:, None]) * share
    measures = [
        high - low,
        high - centre,
        centre - low,
        size(np.abs(gap)),
        (high - centre) / centre,
        (high - centre) / np.where(high > low, high - low, 1),
        (high - centre) / high,
        (centre - low) / low,
        high / low,
        np.abs(values - mean[:, None]) @ share / mean,
        size(np.maximum(-gap, 0)),
        size(np.maximum(gap, 0)),
        (gap * top).sum(axis=1) / top.sum(axis=1),
    ]
    return pd.DataFrame({f"WC{m}": measure for m, measure in enumerate(measures, 1)}, forecasts.index)
