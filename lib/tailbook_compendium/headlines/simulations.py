"""The rule of each finding that rests on simulation, and the artificial market on which intervals are checked.

A rule simulates one path from a seed, and gives two numbers for each finding. The effect is their mean gap.
"""

from itertools import product

import numpy as np
import pandas as pd
from scipy import special

from tailbook import model_risk
from tailbook.forecasting import EVT, EWMA, FHS, FZ, HS
from tailbook.laws import law
from tailbook.models import Model
from tailbook_compendium.headlines.market import Choices, Market
from tailbook_compendium.headlines.rules import ADJUSTMENT_DAYS, MULTIPLIER_DAYS, PARETO_TAIL, YEAR

Outcomes = dict[str, tuple[float, float]]

_YEARS_EVALUATED, _SAMPLES_A_PATH = 8, 1000
# The processes of Zhang (2020), sections 3.2.3 and 4.3, for returns in percent.
_OF_CHAPTER_3 = {"omega": 0.0218, "alpha": 0.109, "beta": 0.890, "shape": 5.06}
_OF_CHAPTER_4 = {"omega": 0.0078183, "alpha": 0.077, "beta": 0.9205, "shape": 7.1845, "skew": -0.0848}
# Like a share index: persistent volatility that rises most after a fall, and a heavy, skewed tail.
_LIKE_AN_INDEX = {"omega": 0.02, "alpha": 0.03, "gamma": 0.1, "beta": 0.905, "shape": 7.0, "skew": -0.1}


def _dated(values: np.ndarray) -> pd.Series:
    return pd.Series(values[:, 0], pd.bdate_range("1980-01-01", periods=len(values)))


def artificial_market(days: int, seed: int) -> pd.Series:
    """Percent returns on consecutive weekdays, from a GJR model with skewed t shocks."""
    return _dated(Model("zero", "gjr", "skewt").simulate(_LIKE_AN_INDEX, days, seed=seed).returns)


def unbiased_var(choices: Choices, seed: int) -> Outcomes:
    """García Jorcano (2020), chapter 1: how often the plug-in VaR of a normal sample is exceeded, in percent."""
    rng = np.random.default_rng(seed)

    def rate(days: int) -> float:
        samples = rng.standard_normal((_SAMPLES_A_PATH, days))
        quantiles = samples.mean(axis=1) + samples.std(axis=1, ddof=1) * special.ndtri(choices.level)
        return float(100 * special.ndtr(quantiles).mean())

    short, twice_as_long = rate(choices.window), rate(2 * choices.window)
    return {"plug-in-too-low": (short, 100 * choices.level), "shorter-is-worse": (short, twice_as_long)}


def _yearly(daily: np.ndarray) -> np.ndarray:
    """The means of the last whole years."""
    return daily[-_YEARS_EVALUATED * YEAR :].reshape(_YEARS_EVALUATED, YEAR).mean(axis=1)


def _correlation(true: list[np.ndarray], estimated: list[np.ndarray]) -> float:
    """Across the models, averaged over the years."""
    return float(pd.DataFrame(true).corrwith(pd.DataFrame(estimated)).mean())


def scoring_model_risk(choices: Choices, seed: int) -> Outcomes:
    """Zhang (2020), chapter 3: estimated against true joint model risk, for her 14 models and her first process."""
    days, level = choices.window + MULTIPLIER_DAYS + _YEARS_EVALUATED * YEAR, choices.level
    path = Model("zero", "garch", "std").simulate(_OF_CHAPTER_3, days, seed=seed)
    shocks, market = (
        law("std", shape=_OF_CHAPTER_3["shape"]),
        Market("simulated", _dated(path.returns), choices),
    )
    truth = np.outer([shocks.var(level), shocks.es(level)], path.sigma[choices.window :])
    filters = [market.model("garch", name) for name in ("norm", "std", "skewt")]
    models = [HS(), EWMA(), *filters, *map(FHS, filters), *(EVT(model, PARETO_TAIL) for model in filters)]
    true, estimated = [], []
    for f in map(market.forecast, [*models, *(FZ(kind, level) for kind in ("gas", "garch", "hybrid"))]):
        pair = np.array([f.var(level), f.es(level)])
        true.append(_yearly(np.hypot(*(pair - truth))))
        estimated.append(
            _yearly(np.hypot(*model_risk.multiplier_gaps(f.returns, pair, level, MULTIPLIER_DAYS)))
        )
    return {
        "tracks-the-truth": (_correlation(true, estimated), 0.8),
        "captures-half": (100 * float(np.divide(estimated, true).mean()), 50.0),
    }


def volatility_model_risk(choices: Choices, seed: int) -> Outcomes:
    """Zhang (2020), chapter 4: estimated against true model risk, for her 19 models of the variance."""
    days = choices.window + ADJUSTMENT_DAYS + _YEARS_EVALUATED * YEAR
    path = Model("zero", "garch", "skewt").simulate(_OF_CHAPTER_4, days, seed=seed)
    market = Market("simulated", _dated(path.returns), choices)
    pairs = product(["arch", "garch", "egarch", "gjr"], ["norm", "std", "skewt", "ged"])
    variances = [
        market.forecast(model).sigma ** 2 for model in [EWMA(), *(market.model(*pair) for pair in pairs)]
    ]
    variances += [
        market.returns.rolling(n).var().shift().iloc[choices.window :] for n in (YEAR, choices.window)
    ]
    true, estimated = [], []
    for h in variances:
        shifts = model_risk.volatility_model_risk(market.returns[h.index] ** 2, h, ADJUSTMENT_DAYS, 1)[
            "adjustment"
        ]
        true.append(_yearly(np.abs(h.to_numpy() - path.sigma[choices.window :, 0] ** 2)))
        estimated.append(_yearly(np.abs(shifts.to_numpy())))
    return {"tracks-the-truth": (_correlation(true, estimated), 0.88)}
