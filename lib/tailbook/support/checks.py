"""Checks on the arguments that many public functions share."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailbook.support.errors import InputError, look_up, warn
from tailbook.support.time_order import dated, label, order_problem

Array = NDArray[np.float64]
Seed = int | np.random.Generator | np.random.SeedSequence | None

_ENOUGH_TO_TELL = 20
_AUTOCORRELATION_OF_A_LEVEL = 0.9


def as_series(values: Any, what: str = "returns", *, order_matters: bool = True) -> pd.Series:
    """Return one finite series of floats in time order, or say why ``values`` is not one.

    Where the result does not depend on the order, dates that are not pandas' own get a warning, not a refusal.
    """
    if isinstance(values, pd.DataFrame):
        values = dated(values)
        values = values.iloc[:, 0] if values.shape[1] == 1 else values
    if len(shape := np.shape(values if hasattr(values, "shape") else np.asarray(values, dtype=object))) != 1:
        raise InputError(f"The {what} must be one series, not of shape {shape}. Select a column.")
    try:
        series = pd.Series(values).astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"The {what} must be numbers ({error}). Convert them first.") from None
    if series.empty:
        raise InputError(f"There are no {what}: the series is empty. Check its dates.")
    bad = ~np.isfinite(series.to_numpy())
    if bad.any():
        raise InputError(
            f"The {what} hold {bad.sum()} NaN or infinite value(s), the first at "
            f"{label(series.index[bad][0])}. Remove them (for example with .dropna()) or fill them."
        )
    if problem := order_problem(series.index, what):
        if order_matters or isinstance(series.index, pd.DatetimeIndex | pd.PeriodIndex):
            raise InputError(problem)
        warn(problem)
    return series


def not_like_returns(values: Any, what: str = "returns") -> str:
    """A remark if ``values`` look like prices, gross returns or cumulative returns; otherwise empty."""
    x = np.asarray(values).ravel()
    if x.size < _ENOUGH_TO_TELL or np.ptp(x) == 0:
        return ""
    remedy = "For prices p, give 100 * np.log(p).diff().dropna(), or read the file with read_returns."
    if x.min() > 0:
        return f"The {what} are all positive, like prices or gross returns (1 + r). {remedy}"
    steps = np.diff(x)
    # A sorted sample, such as a grid of quantiles, moves slowly too.
    is_sorted = (steps >= 0).all() or (steps <= 0).all()
    if not is_sorted and 1 - steps.var() / (2 * x.var()) > _AUTOCORRELATION_OF_A_LEVEL:
        return f"The {what} stay close to the day before's, like prices, or cumulative or overlapping returns. {remedy}"
    return ""


def check_returns(values: Any, what: str = "returns") -> None:
    """Warn if ``values`` look like prices."""
    if remark := not_like_returns(values, what):
        warn(remark)


def as_returns(values: Any, what: str = "returns", *, order_matters: bool = True) -> pd.Series:
    """:func:`as_series`, with a warning if the values look like prices."""
    series = as_series(values, what, order_matters=order_matters)
    check_returns(series, what)
    return series


def as_table(values: Any, what: str, *, order_matters: bool = True) -> pd.DataFrame:
    """Return finite columns of floats in time order, from a table, a mapping or an array."""
    try:
        table = dated(pd.DataFrame(values))
    except (TypeError, ValueError):
        raise InputError(
            f"The {what} must be a table, with one row a day; got {type(values).__name__}."
        ) from None
    as_series(pd.Series(0.0, table.index), what, order_matters=order_matters)
    if table.columns.empty:
        raise InputError(f"The table of {what} has no column.")
    for name, column in table.items():
        if not (pd.api.types.is_numeric_dtype(column) and np.isfinite(column.astype(float)).all()):
            as_series(column, f"{what} of {name}", order_matters=order_matters)
    return table.astype(float)


def aligned(*, order_matters: bool = True, **columns: Any) -> list[pd.Series]:
    """Check that the named series cover the same days, and return them on one index."""
    series = {
        name: as_series(values, f"values of {name}", order_matters=order_matters)
        for name, values in columns.items()
    }
    first = next((name for name in columns if isinstance(columns[name], pd.Series)), next(iter(columns)))
    index = series[first].index
    for name, values in series.items():
        if len(values) != len(index) or (
            isinstance(columns[name], pd.Series) and not values.index.equals(index)
        ):
            raise InputError(
                f"{first} ({len(index)} days) and {name} ({len(values)} days) must cover the same days. "
                "Select the common days first, and give both the same kind of index."
            )
    return [values.set_axis(index) for values in series.values()]


def by_column(weights: Any, columns: pd.Index) -> Array:
    """One finite weight for each column, from a sequence or from a mapping that names them all."""
    if isinstance(weights, Mapping | pd.Series):
        weights = dict(weights)
        for name in weights:
            look_up(dict.fromkeys(columns), name, "column among the weights:")
        if lacking := [name for name in columns if name not in weights]:
            raise InputError(f"Give one weight for each of {list(columns)}; there is none for {lacking}.")
        weights = [weights[name] for name in columns]
    try:
        values = np.asarray(weights, dtype=float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.shape != (len(columns),) or not np.isfinite(values).all():
        raise InputError(f"Give one weight for each of {list(columns)}, as numbers; got {weights!r}.")
    return values


def check_alpha(alpha: float) -> float:
    """Accept a lower-tail probability, and catch a confidence level given in its place."""
    if isinstance(alpha, bool) or not isinstance(alpha, Real) or not 0 < alpha < 1:
        raise InputError(f"alpha must be a tail probability between 0 and 0.5, such as 0.01; got {alpha!r}.")
    if alpha > 0.5:
        raise InputError(
            f"alpha is the tail probability, not the confidence level: for {100 * alpha:g}% confidence "
            f"use alpha={1 - alpha:.6g}, not {alpha:g}."
        )
    return float(alpha)


def check_levels(alpha: Any) -> list[float]:
    """Accept one tail probability, or a list of different ones."""
    is_list = isinstance(alpha, list | tuple | pd.Index | pd.Series) or np.ndim(alpha) == 1
    levels = [check_alpha(level) for level in (alpha if is_list else [alpha])]
    if not levels or len(set(levels)) < len(levels):
        raise InputError(
            f"Give one or more different tail probabilities, such as [0.01, 0.05]; got {alpha!r}."
        )
    return levels


def as_shares(weights: Any, names: pd.Index) -> Array:
    """One non-negative weight for each name, summing to one; equal ones if none are given."""
    if weights is None:
        return np.full(len(names), 1 / len(names))
    shares = by_column(weights, names)
    if not ((shares >= 0).all() and np.isclose(shares.sum(), 1)):
        raise InputError(f"Give one non-negative weight for each of {list(names)}, summing to one.")
    return shares


def check_seed(seed: Any) -> np.random.Generator:
    """The random generator that a seed stands for."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed must be a whole number of at least 0; got {seed!r}.") from None


def check_count(value: int, what: str, least: int = 1) -> int:
    """Accept a whole number of at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
        raise InputError(f"{what} must be a whole number of at least {least}; got {value!r}.")
    return int(value)
