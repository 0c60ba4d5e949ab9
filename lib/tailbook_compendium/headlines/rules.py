"""The rule of each finding about market data.

A rule gives two daily series for each of its study's findings. The finding's effect sets the mean of the first
against the mean of the second, and is positive when the document is right. ``data/published/headlines.csv``
says the same in words.
"""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from tailbook import model_risk
from tailbook.evaluation import tick_score
from tailbook.evaluation.record import Record
from tailbook.forecasting import EVT, EWMA, FHS, HS, Forecast, Unbiased
from tailbook.model_risk.corrections import smallest_corrections
from tailbook.model_risk.volatility import best_adjustments
from tailbook_compendium.headlines.market import FEWEST_DAYS, TOO_SHORT, Market, NotJudged, Trial, in_percent

Terms = dict[str, tuple[pd.Series, pd.Series]]

WITHOUT_NORMAL = ", without the normal law"
SYMMETRIC, SKEWED = ["norm", "std"], ["sged", "jsu"]
ES_OVER_VAR_LEVEL = 2.5  # the Basel rules set the 2.5% ES beside the 1% VaR
PARETO_TAIL = 0.12  # as in Zhang's chapter 3
MULTIPLIER_DAYS, ADJUSTMENT_DAYS, LONG_WINDOW, YEAR = 2000, 500, 1000, 250
_VAR_TESTS = ["kupiec", "conditional_coverage", "berkowitz_tail"]
_ES_TESTS = ["du_escanciano_unconditional", "du_escanciano_conditional", "acerbi_szekely_z2"]


def _mean(table: pd.DataFrame, *parts: Any) -> pd.Series:
    """The daily mean of the named columns; or, of columns named by pairs, those that the two lists make."""
    return table[list(product(*parts)) if len(parts) > 1 else list(parts[0])].mean(axis=1)


def unbiased_var(market: Market) -> Terms:
    """García Jorcano (2020), chapter 1. The chosen window is the short one."""
    trial = market.trial({"short": market.forecast(Unbiased()), "long": market.forecast(HS(), LONG_WINDOW)})
    window = market.returns.rolling(market.choices.window)
    plug_in = -(window.mean() + window.std() * special.ndtri(trial.level)).shift()
    excess = trial.excess_rate(trial.var().assign(plug_in=plug_in))

    def deviation(name: str) -> pd.Series:
        return trial.by_year(lambda year: YEAR * abs(excess[name].iloc[year].mean()) / 100)

    return {
        "correction-helps": (excess["plug_in"], excess["short"]),
        "short-beats-long": (excess["long"], excess["short"]),
        "short-is-steadier": (deviation("long"), deviation("short")),
    }


def _also_without_the_normal(terms: Callable[[list[str]], Terms]) -> Terms:
    """The terms with both symmetric laws, and again with Student's t alone.

    The second set is no part of the fixed list. It asks how much of an effect is the normal law's thin tail.
    """
    return terms(SYMMETRIC) | {finding + WITHOUT_NORMAL: pair for finding, pair in terms(["std"]).items()}


def distribution_vs_volatility(market: Market) -> Terms:
    """García Jorcano (2020), chapter 2."""
    volatilities, favourites = ["garch", "gjr", "aparch"], list(product(["aparch"], SKEWED))
    pairs = product(volatilities, SYMMETRIC + SKEWED)
    trial = market.trial({pair: market.forecast(market.model(*pair)) for pair in pairs})
    excess, tick = trial.excess_rate(trial.var()), trial.tick()

    def terms(symmetric: list[str]) -> Terms:
        laws = symmetric + SKEWED
        rivals = [pair for pair in product(volatilities, laws) if pair not in favourites]
        return {
            "skew-helps": (_mean(excess, volatilities, symmetric), _mean(excess, volatilities, SKEWED)),
            "aparch-helps": (_mean(tick, ["garch", "gjr"], laws), _mean(tick, ["aparch"], laws)),
            "law-matters-more": (excess["aparch", symmetric[0]], _mean(excess, ["garch"], SKEWED)),
            "best-combination": (_mean(tick, rivals), _mean(tick, favourites)),
        }

    return _also_without_the_normal(terms)


def evt_es_tests(market: Market) -> Terms:
    """García Jorcano (2020), chapter 3."""
    forecasts = {}
    for law in SYMMETRIC + SKEWED:
        model = market.model("aparch", law)
        for method, forecaster in {"plain": model, "EVT": EVT(model), "FHS": FHS(model)}.items():
            forecasts[method, law] = market.forecast(forecaster)
    trial = market.trial(forecasts)
    score, es, is_stressed = trial.fz0(), trial.es(), trial.is_stressed

    def spread(table: pd.DataFrame) -> pd.Series:
        return 100 * (table.max(axis=1) - table.min(axis=1)) / table.mean(axis=1)

    def terms(symmetric: list[str]) -> Terms:
        laws = symmetric + SKEWED
        plain, with_evt = _mean(score, ["plain"], laws), _mean(score, ["EVT"], laws)
        return {
            "skew-helps": (_mean(score, ["plain"], symmetric), _mean(score, ["plain"], SKEWED)),
            "evt-helps": (plain, with_evt),
            "evt-helps-in-stress": (plain.where(is_stressed), with_evt.where(is_stressed)),
            "fhs-narrows": (spread(es["plain"][laws]), spread(es["FHS"][laws])),
        }

    return _also_without_the_normal(terms)


def systemic_risk(market: Market) -> Terms:
    """Mosmann (2018). The last finding sets one series against others, so each gives only one of its terms."""
    garch = {law: market.model("garch", law) for law in ["std", "norm", "sstd", "ged"]}
    garch_models = garch | {"FHS": FHS(garch["norm"])}
    trial = market.trial(
        {name: market.forecast(model) for name, model in (garch_models | {"HS": HS()}).items()}
    )
    tick, student = trial.tick(), trial.forecasts["std"]
    var, expectile = student.var(trial.level)[trial.days], student.expectile(trial.level)[trial.days]
    loss = tick_score(trial.returns, var, trial.level)
    return {
        "hs-worst": (tick["HS"], _mean(tick, garch_models)),
        "student-best": (_mean(tick, ["norm", "sstd", "ged", "FHS"]), tick["std"]),
        "expectile-conservative": (100 * expectile / var.mean(), in_percent(var)),
        "weighted-worst": (
            loss if market.name == "weighted" else loss * np.nan,
            loss if market.name in ("S&P 500", "1/N", "FF") else loss * np.nan,
        ),
    }


def model_risk_measures(market: Market) -> Terms:
    """Müller and Righi. The chosen level is that of VaR."""
    laws = ["norm", "snorm", "std", "sstd", "ged", "sged", "nig", "jsu"]
    trial = market.trial({law: market.forecast(market.model("garch", law)) for law in laws})
    var, is_stressed = trial.var(), trial.is_stressed
    distance = in_percent(
        var.apply(lambda forecast: model_risk.loss_measures(trial.returns, forecast)["LF2"])
    )
    mean_distance = distance.mean(axis=1)
    of_var = 100 * model_risk.worst_case_measures(var)
    of_es = 100 * model_risk.worst_case_measures(trial.es(ES_OVER_VAR_LEVEL * trial.level))
    return {
        "distance-rises-in-stress": (mean_distance.where(is_stressed), mean_distance.mask(is_stressed)),
        "disagreement-higher-in-calm": (of_var["WC9"].mask(is_stressed), of_var["WC9"].where(is_stressed)),
        "es-more-dispersed": (of_es["WC10"], of_var["WC10"]),
        "accurate-is-not-safe": (distance["ged"], distance["snorm"]),
    }


def _var_corrected_first(f: Forecast, level: float) -> Forecast:
    """The forecast, raised by what its VaR needed to pass two backtests up to the day before."""
    if len(f) < YEAR + FEWEST_DAYS:
        raise NotJudged(TOO_SHORT)
    needed = model_risk.backtest_corrections(f, level, ["kupiec", "conditional_coverage"], YEAR)
    rise = needed.drop(columns="joint").max(axis=1).shift()
    return f.adjusted(level, f.var(level) + rise, f.es(level) + rise)


def _yearly_correction(trial: Trial, name: str, level: float, tests: list[str]) -> pd.Series:
    """What each year's forecasts need to pass the tests jointly, in percent of the VaR or ES that is tested."""
    record = Record.of(trial.forecasts[name], level)
    rows, risk = record.days.get_indexer(trial.days), record.var if tests == _VAR_TESTS else record.es

    def of_year(year: slice) -> float:
        days = slice(rows[year][0], rows[year][-1] + 1)
        needed = smallest_corrections(record.part(days), tests, len(rows[year]))[0, -1]
        return float(100 * needed / risk[days].mean())

    return trial.by_year(of_year)


def es_model_risk(market: Market) -> Terms:
    """Zhang (2020), chapter 2. The chosen level is that of ES, and each calendar year is one backtest."""
    garch_t, es_level = market.model("garch", "std"), market.choices.level
    others = {"HS": HS(), "EWMA": EWMA(), "Gaussian": market.model("constant", "norm")}
    garch = {"GARCH-N": market.model("garch", "norm"), "GARCH-t": garch_t, "GARCH-GPD": EVT(garch_t)}
    stated = {name: market.forecast(model) for name, model in (others | garch).items()}
    raised = {f"{name}, raised": _var_corrected_first(f, es_level) for name, f in stated.items()}
    trial = market.trial(stated | raised)

    def corrections(names: Any, level: float, tests: list[str]) -> pd.DataFrame:
        return pd.DataFrame({name: _yearly_correction(trial, name, level, tests) for name in names})

    of_es, of_es_after_var = (
        corrections(stated, es_level, _ES_TESTS),
        corrections(raised, es_level, _ES_TESTS),
    )
    of_var = corrections(stated, es_level / ES_OVER_VAR_LEVEL, _VAR_TESTS)
    return {
        "garch-needs-least": (_mean(of_es, others), _mean(of_es, garch)),
        "es-needs-less-than-var": (of_var.mean(axis=1), of_es.mean(axis=1)),
        "var-first-helps": (of_es.mean(axis=1), of_es_after_var.mean(axis=1)),
    }


def es_multiplier_terms(days: pd.DataFrame, level: float) -> pd.Series:
    """Daily terms whose mean is the distance from 1 of the best multiplier of ES on these days, in percent.

    That multiplier is the mean of a daily ratio. The best multiplier of VaR enters the ratio, but minimises its
    mean, so its own sampling error has no effect to first order.
    """
    var_factor, es_factor = model_risk.optimal_multipliers(days, level, len(days)).iloc[0]
    var = var_factor * days["var"]
    ratio = (var + (-days["return"] - var).clip(lower=0) / level) / days["es"]
    return 100 * (abs(es_factor - 1) + np.sign(es_factor - 1) * (ratio - ratio.mean()))


def scoring_model_risk(market: Market) -> Terms:
    """Zhang (2020), chapter 3. The judged days are cut into windows of about 2,000, which do not overlap."""
    garch_t = market.model("garch", "std")
    models = {"HS": HS(), "EWMA": EWMA(), "NFP": market.model("garch", "norm"), "TFP": garch_t}
    models |= {
        "SKTFP": market.model("garch", "skewt"),
        "TEVT": EVT(garch_t, PARETO_TAIL),
        "TFHS": FHS(garch_t),
    }
    trial = market.trial({name: market.forecast(model) for name, model in models.items()})
    var, es, count = trial.var(), trial.es(), len(trial.days)
    windows = np.array_split(np.arange(count), max(1, round(count / MULTIPLIER_DAYS)))

    def of_model(name: str) -> pd.Series:
        days = pd.DataFrame({"return": trial.returns, "var": var[name], "es": es[name]})
        return pd.concat([es_multiplier_terms(days.iloc[window], trial.level) for window in windows])

    risk = pd.DataFrame({name: of_model(name) for name in trial.forecasts})
    of_garch = _mean(risk, risk.columns.drop(["HS", "EWMA"]))
    terms = {"riskmetrics-high": (risk["EWMA"], of_garch), "hs-high": (risk["HS"], of_garch)}
    if len(trial.forecasts["HS"]) >= MULTIPLIER_DAYS + FEWEST_DAYS:
        poor = {name: trial.forecasts[name] for name in ("HS", "EWMA", "NFP")}
        factors = {
            name: model_risk.optimal_multipliers(f, trial.level, MULTIPLIER_DAYS)["var"]
            for name, f in poor.items()
        }
        adjusted = (pd.DataFrame(factors).shift() * var[list(poor)]).reindex(trial.days)
        is_known = adjusted.notna().all(axis=1)
        before, after = (trial.excess_rate(v).mean(axis=1)[is_known] for v in (var[list(poor)], adjusted))
        terms["multipliers-help"] = before, after
    return terms


def volatility_model_risk(market: Market) -> Terms:
    """Zhang (2020), chapter 4. RW is the window's variance, and each calendar year is one optimisation window."""
    models = {"RW": market.model("constant", "norm"), "RiskMetrics": EWMA()}
    models |= {
        f"{kind} {law}": market.model(kind, law) for kind, law in product(["arch", "garch", "gjr"], SYMMETRIC)
    }
    trial = market.trial({name: market.forecast(model) for name, model in models.items()})
    variance, squared = trial.table(lambda f: f.sigma**2), trial.returns.to_numpy() ** 2

    def yearly_risk(forecasts: pd.Series) -> pd.Series:
        def of_year(year: slice) -> float:
            h = forecasts.to_numpy()[year].copy()
            return float(
                100 * abs(best_adjustments(squared[year], h, len(h), "qlike", "additive")[0]) / h.mean()
            )

        return trial.by_year(of_year)

    def yesterdays_shift(f: Forecast) -> pd.Series:
        found = model_risk.volatility_model_risk(f.returns**2, f.sigma**2, ADJUSTMENT_DAYS, 1)
        return found["adjustment"].shift().reindex(f.returns.index)

    risk, static = variance.apply(yearly_risk), ["RW", "arch norm", "arch std"]
    of_garch = _mean(risk, risk.columns.drop([*static, "RiskMetrics"]))
    terms = {
        "static-high": (_mean(risk, static), of_garch),
        "riskmetrics-high": (risk["RiskMetrics"], of_garch),
    }
    if len(trial.forecasts["RW"]) >= ADJUSTMENT_DAYS + FEWEST_DAYS:
        shift = trial.table(yesterdays_shift)
        # Yesterday's shift can take today's variance below zero.
        adjusted = np.maximum(variance + shift.fillna(0), variance / 10)
        is_known = shift.notna().all(axis=1)
        before, after = (trial.qlike(h).mean(axis=1)[is_known] for h in (variance, adjusted))
        terms["adjusting-helps"] = before, after
    return terms
