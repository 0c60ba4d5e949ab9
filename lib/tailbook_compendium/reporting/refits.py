"""Whether refitting less often than daily moves a simulated result."""

import numpy as np
import pandas as pd

from tailbook.support.errors import InputError


def refit_gaps(sparse: pd.DataFrame, daily: pd.DataFrame) -> pd.DataFrame:
    r"""Compare simulated means under rare refits with those under daily refits, on the paths that have both.

    The gap is the mean of the paired differences. It is within Monte Carlo error if it is at most
    :math:`2 \sqrt{e_g^2 + e_r^2}`, where :math:`e_g` is its own standard error and :math:`e_r` that of the result.
    Few daily paths make :math:`e_g` large and the check lenient, so show it.

    Parameters
    ----------
    sparse : DataFrame
        A row for each path, and a column for each result that is a mean over the paths.
    daily : DataFrame
        The same with daily refits, for some of those rows.

    Returns
    -------
    DataFrame
        For each column, the ``result`` over all paths, the ``gap`` that daily refits would add to it,
        the ``allowed`` gap, and whether it is ``within`` that.
    """
    if len(daily) < 2 or not daily.index.isin(sparse.index).all():
        raise InputError("The check of refits needs at least two paths that were run both ways.")
    differences = daily - sparse.loc[daily.index, daily.columns]
    results = sparse[daily.columns]
    gap, allowed = differences.mean(), 2 * np.hypot(differences.sem(), results.sem())
    return pd.DataFrame(
        {"result": results.mean(), "gap": gap, "allowed": allowed, "within": gap.abs() <= allowed}
    )
