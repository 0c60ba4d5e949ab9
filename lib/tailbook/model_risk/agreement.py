"""How well two rankings of models agree."""

from typing import Any

import numpy as np
import pandas as pd

from tailbook.support.errors import InputError


def _in_order_of(first: Any, second: Any) -> Any:
    """``second`` with its items in the order of ``first``, if both label the same items."""
    if not any(isinstance(first, kind) and isinstance(second, kind) for kind in (pd.Series, pd.DataFrame)):
        return second
    for axis, (ours, theirs) in enumerate(zip(first.axes, second.axes, strict=True)):
        if ours.is_unique and theirs.is_unique and set(ours) == set(theirs):
            second = second.reindex(ours, axis=axis)
    return second


def tau_x(first: Any, second: Any) -> Any:
    r"""Emond and Mason's (2002) rank correlation, which is Kendall's if there are no ties.

    :math:`\tau_x = \sum_{i \ne j} a_{ij} b_{ij} / n(n - 1)`, where :math:`a_{ij}` is 1 if item i is at
    least item j in the first list and -1 otherwise. Unlike Kendall's, it counts a shared tie as agreement.

    Parameters
    ----------
    first, second : array
        Values of the same n items, in the same order along the last axis. Tables give one result a row.
        Series and tables with the same labels are matched by label.

    Examples
    --------
    >>> print(f"{tau_x([1, 2, 3], [1, 3, 2]):.3f}")
    0.333
    """
    a, b = np.asarray(first, dtype=float), np.asarray(_in_order_of(first, second), dtype=float)
    if a.shape != b.shape or a.ndim == 0 or a.shape[-1] < 2:
        raise InputError(f"Give two lists of the same two or more items; got shapes {a.shape} and {b.shape}.")
    if np.isnan(a).any() or np.isnan(b).any():
        raise InputError("NaN cannot be ranked. Remove those items from both lists.")
    n = a.shape[-1]
    opposed = (a[..., :, None] >= a[..., None, :]) != (b[..., :, None] >= b[..., None, :])
    return 1 - 2 * opposed.sum(axis=(-2, -1)) / (n * (n - 1))
