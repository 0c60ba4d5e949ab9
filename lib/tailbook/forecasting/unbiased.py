"""Probability-unbiased VaR: estimates that are exceeded with probability alpha even in short samples."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from tailbook.forecasting import distortion
from tailbook.forecasting.base import Forecaster, Prediction, Schedule, joined_chunks
from tailbook.forecasting.distortion import Distortion
from tailbook.forecasting.simple import window_moments
from tailbook.laws import law
from tailbook.laws.predictive import Predictive
from tailbook.laws.tabulated import Tabulated, interpolate_rows
from tailbook.support.cache import Arrays, cached, source_digest
from tailbook.support.checks import Array, check_alpha, check_count, check_returns
from tailbook.support.errors import InputError, look_up, warn
from tailbook.support.workers import run_tasks

# The samples in a task. The mixture tabulates its resamples once a task, which costs more than 128 samples do.
_BLOCK, _MIXTURE_BLOCK = 128, 512


def unbiased_level(n: Any, alpha: Any) -> Any:
    r"""The level at which the normal plug-in quantile of ``n`` returns is exceeded with probability ``alpha``.

    :math:`\Phi(\sqrt{1 + 1/n}\; t_{n-1}^{-1}(\alpha))`, because :math:`(X_{n+1} - \bar X) / s` is
    :math:`\sqrt{1 + 1/n}` times a Student t. It solves equation (3) of García Jorcano (2020).

    Examples
    --------
    >>> print(f"{unbiased_level(25, 0.01):.4f}")
    0.0055
    """
    n, alpha = np.asarray(n), np.asarray(alpha)
    if not (np.all(n >= 2) and np.all((alpha > 0) & (alpha < 1))):
        raise InputError("n must be at least 2, and alpha a probability between 0 and 1.")
    return special.ndtr(np.sqrt(1 + 1 / n) * special.stdtrit(n - 1, alpha))


def _bootstrap(
    samples: Array, family: str, shape: float | None, resamples: int, seed: int, n_jobs: int | None
) -> Distortion:
    if shape is not None and family != "std":
        raise InputError("Only the family 'std' takes a shape.")
    methods: dict[str, Callable[[Array, Array], Distortion]] = {
        "norm": lambda rows, counts: distortion.location_scale(rows, law("norm"), counts),
        "std": distortion.student_by_variance
        if shape is None
        else lambda rows, counts: distortion.location_scale(rows, law("std", shape=shape), counts),
        "mixture": distortion.mixture_percentile,
    }
    method = look_up(methods, family, "family")
    counts = distortion.resampling_counts(samples.shape[1], check_count(resamples, "resamples", 100), seed)
    block = _MIXTURE_BLOCK if family == "mixture" else _BLOCK

    def run(first: int) -> Arrays:
        rows = samples[first : first + block]
        # A last, short block is padded: matrix products round differently for different shapes.
        full = np.resize(rows, (block, rows.shape[1]))
        key = (source_digest("models", "forecasting"), family, shape, resamples, seed, rows)
        return cached(lambda: {k: v[: len(rows)] for k, v in method(full, counts)._asdict().items()}, *key)

    parts = run_tasks(run, range(0, len(samples), block), "bootstrap", n_jobs)
    return Distortion(**joined_chunks(parts))


def bootstrap_unbiased_var(
    samples: Any,
    alpha: Any,
    family: str = "norm",
    *,
    shape: float | None = None,
    resamples: int = 10_000,
    seed: int = 0,
) -> pd.DataFrame:
    r"""The bootstrap of Francioni and Herzog (2012), as in equation (4) of García Jorcano (2020).

    It finds the level :math:`\gamma` at which the mean over resamples of
    :math:`F_{\hat\theta}(F^{-1}_{\theta^*}(\gamma))` is :math:`\alpha`.

    Parameters
    ----------
    samples : array
        One sample, or one a row.
    alpha : float or list
    family : {"norm", "std", "mixture"}
        ``std`` is a t of the given ``shape`` scaled by the sample's mean and SD; with no shape, it is a
        standard t whose degrees of freedom are :math:`2 s^2 / (s^2 - 1)`, or infinite if :math:`s \le 1`.
        ``mixture`` takes sample percentiles and judges them by a fitted mixture of two normals.
    shape : float, optional
    resamples, seed : int

    Returns
    -------
    DataFrame
        By ``alpha`` and sample: the ``level``, the unbiased ``var``, the ``plug_in`` VaR, and ``reached``,
        which is False where even the most extreme level does not get down to ``alpha``.
    """
    samples = np.atleast_2d(np.asarray(samples, dtype=float))
    if (
        samples.ndim != 2
        or samples.shape[1] < 5
        or not np.isfinite(samples).all()
        or (np.ptp(samples, axis=1) == 0).any()
    ):
        raise InputError("Each sample needs at least five finite values that are not all equal.")
    check_returns(samples, "values of the samples")
    levels = [check_alpha(a) for a in np.atleast_1d(alpha).tolist()]
    curve, rows = _bootstrap(samples, family, shape, resamples, seed, None), np.arange(len(samples))
    tables = {
        a: pd.DataFrame(
            {
                "level": interpolate_rows(a, rows, curve.attained, curve.nominal),
                "var": -interpolate_rows(a, rows, curve.attained, curve.quantiles),
                "plug_in": -interpolate_rows(a, rows, curve.nominal, curve.quantiles),
                "reached": curve.attained[:, 0] <= a,
            }
        )
        for a in levels
    }
    return pd.concat(tables, names=["alpha", "sample"])


@dataclass(frozen=True)
class Unbiased(Forecaster):
    r"""Probability-unbiased VaR from short windows of independent returns (García Jorcano, 2020, chapter 1).

    For ``norm`` the forecast is exact: :math:`\bar x + s \sqrt{1 + 1/n}\; t_{n-1}`. The other families use
    :func:`bootstrap_unbiased_var` at every level at once. That calibrates quantiles; the ES of such a
    forecast depends on levels far beyond the reach of a short window, and should not be relied on.

    Parameters
    ----------
    family : {"norm", "std", "mixture"}
    shape : float
        The degrees of freedom for ``std``.
    resamples, seed : int

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> f = tb.rolling_forecast(r, Unbiased(), window=25)
    >>> print(f"{f.tomorrow.var(0.01):.1f}")
    7.4
    """

    family: str = "norm"
    shape: float = 5.0
    resamples: int = 10_000
    seed: int = 0
    shortest_window = 5

    def __post_init__(self) -> None:
        look_up(dict.fromkeys(["norm", "std", "mixture"]), self.family, "family")
        if self.family != "std" and self.shape != Unbiased.shape:
            warn(f"Only the family 'std' has a shape, so shape={self.shape} is not used by {self.family!r}.")

    def __str__(self) -> str:
        return f"Unbiased {self.family}"

    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction:
        mean, sd = window_moments(returns, schedule.first, schedule.last)[:2]
        day, n = schedule.fit_of_day, schedule.sizes
        if self.family == "norm":
            sigma = sd * np.sqrt((1 + 1 / n) * (n - 1) / (n - 3))
            return Prediction(Predictive(mean[day], sigma[day], law("std", shape=n[day] - 1.0)))
        if n[0] != n[-1]:
            raise InputError("The bootstrap needs windows of one length; use expanding=False.")
        standard = (schedule.samples(returns) - mean[:, None]) / sd[:, None]
        shape = self.shape if self.family == "std" else None
        curve = _bootstrap(standard, self.family, shape, self.resamples, self.seed, n_jobs)
        return Prediction(Predictive(mean[day], sd[day], Tabulated(curve.quantiles, curve.attained, day)))
