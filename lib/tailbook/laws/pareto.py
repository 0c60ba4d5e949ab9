"""The generalised Pareto law of losses beyond a threshold, fitted by maximum likelihood."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy  # its stats and optimize are slow to import, and load on first use

from tailbook.support.checks import Array, as_returns
from tailbook.support.errors import InputError
from tailbook.support.jit import kernel
from tailbook.support.special import log1p

# Below -1 the likelihood is unbounded, and from 1 on the ES is infinite.
SHAPE_BOUNDS = (-0.9, 0.9)
FEWEST_EXCESSES = 10


@kernel
def _profile(scaled: Array, position: float) -> tuple[float, float, float, float]:
    """Ln L per excess, its slope, the shape and the scale, where shape / scale = exp(position) - 1."""
    ratio, mean_log, mean_slope = math.expm1(position), 0.0, 0.0
    for j in range(scaled.size):
        mean_log += log1p(ratio * scaled[j]) / scaled.size
        mean_slope += scaled[j] / (1 + ratio * scaled[j]) / scaled.size
    shape = min(max(mean_log, SHAPE_BOUNDS[0]), SHAPE_BOUNDS[1])
    value = -math.log(shape / ratio) - (1 + 1 / shape) * mean_log
    return value, 1 / ratio - (1 + 1 / shape) * mean_slope, shape, shape / ratio


@kernel
def fit_lower_tails(ordered: Array, counts: Any) -> Array:
    """Threshold (a loss), shape and scale from the ``counts`` lowest values of each sorted row.

    The likelihood is reduced to one dimension (Grimshaw, 1993), scanned, and its slope bisected.
    """
    result = np.full((3, len(ordered)), np.nan)
    for i in range(len(ordered)):
        excesses = ordered[i, counts[i]] - ordered[i, : counts[i]]
        if excesses[0] == 0:
            continue
        scaled, best, centre = excesses / excesses[0], -np.inf, 0.0
        for step in range(20):
            value = _profile(scaled, step - 8.7)[0]
            if value > best:
                best, centre = value, step - 8.7
        for halving in range(34):
            centre += math.copysign(0.5 ** (halving + 1), _profile(scaled, centre)[1])
        _, _, shape, scale = _profile(scaled, centre)
        result[0, i], result[1, i], result[2, i] = -ordered[i, counts[i]], shape, scale * excesses[0]
    return result


def tail_counts(sizes: Any, share: float) -> Any:
    """How many of ``sizes`` observations make up the tail."""
    if not 0 < share <= 0.5:
        raise InputError(f"The tail's share of the sample must lie between 0 and 0.5; got {share}.")
    counts = np.floor(np.asarray(sizes) * share + 1e-9).astype(np.int64)
    if counts.min() < FEWEST_EXCESSES:
        raise InputError(
            f"A tail of {counts.min()} values is too few to fit; use {math.ceil(FEWEST_EXCESSES / share)} days or more."
        )
    return counts


@dataclass(frozen=True)
class ParetoFit:
    """The result of :func:`fit_pareto`: a ``threshold`` loss and the law of the ``excesses`` over it."""

    threshold: float
    shape: float
    scale: float
    excesses: Array

    def _loglik(self, shape: float, scale: float) -> float:
        return float(scipy.stats.genpareto.logpdf(self.excesses, shape, scale=scale).sum())

    @property
    def loglik(self) -> float:
        """The log-likelihood of the excesses."""
        return self._loglik(self.shape, self.scale)

    @property
    def std_errors(self) -> pd.Series:
        """The standard errors of ``shape`` and ``scale``, from the observed information."""
        from statsmodels.tools.numdiff import approx_hess  # slow to import

        hessian = approx_hess(np.array([self.shape, 1.0]), lambda x: self._loglik(x[0], x[1] * self.scale))
        return pd.Series(np.sqrt(np.diag(np.linalg.inv(-hessian))) * [1, self.scale], ["shape", "scale"])

    def profile(self, shapes: Any) -> pd.Series:
        """The log-likelihood at each shape, with the scale at its best."""

        def best(shape: float) -> float:
            least = max(-shape * self.excesses.max(), 0) + 1e-6 * self.scale
            found = scipy.optimize.minimize_scalar(
                lambda s: -self._loglik(shape, s * self.scale),
                bounds=(least / self.scale, least / self.scale + 20),
            )
            return -found.fun

        return pd.Series([best(shape) for shape in shapes], pd.Index(shapes, name="shape"), name="loglik")


def fit_pareto(returns: Any, tail: float = 0.1) -> ParetoFit:
    r"""Fit a generalised Pareto law to the worst losses (Pickands, 1975; McNeil and Frey, 2000).

    The excess :math:`y` of a loss over the threshold has :math:`P(Y > y) = (1 + \xi y / \beta)^{-1/\xi}`,
    with :math:`\xi` held in [-0.9, 0.9].

    Parameters
    ----------
    returns : Series or array
        Returns or standardised residuals; the losses are their negatives.
    tail : float
        The share of the sample that is fitted. The threshold is the next largest loss.

    Returns
    -------
    ParetoFit
        With ``threshold``, ``shape``, ``scale``, ``loglik``, ``std_errors`` and ``profile``.
    """
    ordered = np.sort(as_returns(returns, order_matters=False).to_numpy())
    counts = tail_counts([len(ordered)], tail)
    threshold, shape, scale = fit_lower_tails(ordered[None], counts)[:, 0]
    if np.isnan(shape):
        raise InputError("The worst losses are all equal, so they have no tail to fit.")
    return ParetoFit(threshold, shape, scale, -ordered[: counts[0]] - threshold)
