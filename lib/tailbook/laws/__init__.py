"""Probability laws, parametric and empirical."""

from typing import Any

from tailbook.laws import gev, ghst, johnson, nig, skewed, symmetric
from tailbook.laws.base import Innovations, Law
from tailbook.laws.empirical import empirical_law
from tailbook.laws.pareto import fit_pareto
from tailbook.support.errors import look_up

__all__ = ["Law", "empirical_law", "fit_pareto", "law"]

LAWS: dict[str, type[Innovations]] = {
    "norm": symmetric.Normal,
    "snorm": skewed.SkewNormal,
    "std": symmetric.StudentT,
    "sstd": skewed.SkewStudentT,
    "ged": symmetric.GeneralisedError,
    "sged": skewed.SkewGeneralisedError,
    "nig": nig.NormalInverseGaussian,
    "jsu": johnson.JohnsonSU,
    "ghst": ghst.HyperbolicSkewT,
    "sgt": skewed.SkewGeneralisedT,
    "skewt": skewed.HansenSkewT,
    "logistic": symmetric.Logistic,
    "gev": gev.ExtremeValue,
}


def law(name: str, **params: Any) -> Innovations:
    """A law with mean 0 and variance 1.

    Parameters
    ----------
    name : str
        ``norm``, ``snorm``, ``std``, ``sstd``, ``ged``, ``sged``, ``nig``, ``jsu``, ``ghst``, ``sgt``,
        ``skewt``, ``logistic`` or ``gev``. The parameters are those of rugarch (Ghalanos, 2019).
    **params : float or array
        ``skew``, ``shape`` and (``sgt`` only) ``peak``, as the law requires.

    Returns
    -------
    Innovations
        With ``pdf``, ``logpdf``, ``cdf``, ``quantile`` and ``sample``, and the positive losses ``var``,
        ``es`` and ``expectile``.

    Examples
    --------
    >>> print(f"{law('std', shape=5).es(0.025):.3f}")
    2.728
    """
    return look_up(LAWS, name, "law")(**params)
