"""Every public function treats time order, prices, the sign of VaR and mistyped names in one way."""

import numpy as np
import pandas as pd
import pytest

import tailbook as tb
from tailbook import evaluation, forecasting, model_risk, models, reporting

pytestmark = pytest.mark.filterwarnings("error::tailbook.DataWarning")
ALPHA, STATIC = 0.05, tb.Model("constant", "constant")


@pytest.fixture(scope="module")
def table(sp500):
    f = tb.rolling_forecast(sp500["2006":"2008"], tb.EWMA(), 250)
    return pd.DataFrame({"return": f.returns, "var": f.var(ALPHA), "es": f.es(ALPHA)})


def two(t):
    return pd.DataFrame({"a": t["return"], "b": t["return"].to_numpy()[::-1]})


IN_TIME = {
    "fit": lambda t: STATIC.fit(t["return"]),
    "rolling_forecast": lambda t: tb.rolling_forecast(t["return"], tb.HS(), 250),
    "multi_day_forecast": lambda t: forecasting.multi_day_forecast(t["return"], STATIC, 5, 450, paths=100),
    "portfolio_forecast": lambda t: forecasting.portfolio_forecast(two(t), [1, 1], STATIC, 450, 50),
    "backtest": lambda t: tb.backtest(t, ALPHA, ["kupiec", "nolde_ziegel"]),
    "backtest_corrections": lambda t: model_risk.backtest_corrections(t, ALPHA),
    "optimal_multipliers": lambda t: model_risk.optimal_multipliers(t, ALPHA, 250),
    "score_model_risk": lambda t: model_risk.score_model_risk(t, ALPHA, 250, 50),
    "volatility_model_risk": lambda t: model_risk.volatility_model_risk(t["return"] ** 2, t["var"], 100, 50),
    "mincer_zarnowitz": lambda t: model_risk.mincer_zarnowitz(t["return"] ** 2, t["var"]),
    "diebold_mariano": lambda t: evaluation.diebold_mariano(t["var"], t["es"]),
    "model_confidence_set": lambda t: evaluation.model_confidence_set(two(t), resamples=100),
    "equal_weighted": lambda t: forecasting.equal_weighted(t[["var", "es"]]),
}
IN_ANY_ORDER = {
    "tick_score": lambda t: evaluation.tick_score(t["return"], t["var"], ALPHA),
    "fz_score": lambda t: evaluation.fz_score(t["return"], t["var"], t["es"], ALPHA),
    "expectile_score": lambda t: evaluation.expectile_score(t["return"], t["var"], ALPHA),
    "loss_measures": lambda t: model_risk.loss_measures(t["return"], t["var"]),
    "worst_case_measures": lambda t: model_risk.worst_case_measures(t[["var", "es"]]),
    "fit_pareto": lambda t: models.fit_pareto(t["return"]),
    "empirical_law": lambda t: forecasting.empirical_law(t["return"]),
    "describe": lambda t: reporting.describe(t["return"]),
    "factor_sum": lambda t: forecasting.factor_sum(two(t)),
}
CALLS = IN_TIME | IN_ANY_ORDER
TAKE_RISK = [
    "backtest",
    "backtest_corrections",
    "optimal_multipliers",
    "score_model_risk",
    *list(IN_ANY_ORDER)[:5],
]
TAKE_RETURNS = [*list(IN_TIME)[:5], *(name for name in IN_ANY_ORDER if name != "worst_case_measures")]
DATES = {
    "iso": lambda days: days.strftime("%Y-%m-%d"),
    "day first": lambda days: days.strftime("%d/%m/%Y"),
    "month first": lambda days: days.strftime("%m/%d/%y"),
    "words": lambda days: days.strftime("%b %d, %Y"),
    "with a time": lambda days: days.strftime("%m/%d/%y %I:%M %p"),
    "SAS": lambda days: days.strftime("%d%b%Y").str.upper(),
    "year first": lambda days: days.strftime("%y-%m-%d"),
    "Chinese": lambda days: days.strftime("%Y年%m月%d日"),
    "floats": lambda days: days.strftime("%Y%m%d").astype(float),
    "months": lambda days: (
        pd.period_range("1980-01", periods=len(days), freq="M").strftime("%Y%m").astype(int)
    ),
    "three levels": lambda days: pd.MultiIndex.from_arrays([days.year, days.month, days.day]),
    "one blank": lambda days: days.strftime("%Y-%m-%d").where(days != days[9]),
    "objects": lambda days: days.date,
    "integers": lambda days: days.strftime("%Y%m%d").astype(int),
    "periods": lambda days: days.to_period("D"),
    "two levels": lambda days: pd.MultiIndex.from_product([["SPX"], days]),
}


@pytest.mark.parametrize("name", CALLS)
def test_newest_first_is_never_read_in_silence(table, name):
    as_text = table.set_axis(DATES["iso"](table.index))
    CALLS[name](as_text)
    with pytest.raises(tb.InputError, match="not in time order"):
        CALLS[name](table[::-1])
    loud = (
        pytest.raises(tb.InputError, match="time order")
        if name in IN_TIME
        else pytest.warns(match="time order")
    )
    with loud:
        CALLS[name](as_text[::-1])


@pytest.mark.parametrize("form", DATES)
def test_dates_are_recognised_in_any_form(table, form):
    t = table.set_axis(DATES[form](table.index))
    assert CALLS["backtest"](t).equals(CALLS["backtest"](table))
    with pytest.raises(tb.InputError, match="not in time order"):
        CALLS["backtest"](t[::-1])
    with pytest.raises(tb.InputError, match="more than once"):
        CALLS["backtest"](t.iloc[[0, *range(len(t))]])


@pytest.mark.parametrize("form", ["iso", "objects", "integers"])
def test_a_column_of_dates_counts_as_the_index(table, form):
    t = table.reset_index(drop=True).assign(Date=DATES[form](table.index))
    assert CALLS["backtest"](t.set_axis(t.index[::-1])).equals(CALLS["backtest"](table))
    with pytest.raises(tb.InputError, match="not in time order"):
        CALLS["backtest"](t[::-1].reset_index(drop=True))
    with pytest.raises(tb.InputError, match="not in time order"):
        STATIC.fit(t[["Date", "return"]][::-1])


@pytest.mark.parametrize("name", TAKE_RETURNS)
@pytest.mark.parametrize(
    "level", [lambda r: np.exp(r.cumsum() / 100), lambda r: 1 + r / 100, lambda r: r.cumsum()]
)
def test_prices_given_as_returns_are_warned_of(table, name, level):
    with pytest.raises(tb.DataWarning, match="like prices"):
        CALLS[name](table.assign(**{"return": level(table["return"])}))


@pytest.mark.parametrize("name", TAKE_RISK)
def test_the_other_sign_is_recognised(table, name):
    with pytest.warns(tb.DataWarning, match="sign was reversed"):
        signed = CALLS[name](table.assign(var=-table["var"], es=-table["es"]))
    right = pd.DataFrame(CALLS[name](table)).select_dtypes("number")
    pd.testing.assert_frame_equal(pd.DataFrame(signed).select_dtypes("number"), right)
    mixed = table.assign(var=table["var"] * np.resize([1, -1], len(table)))
    with pytest.raises((tb.InputError, tb.DataWarning), match=r"in all\), [a-z]+ is negative"):
        CALLS[name](mixed)


def test_a_var_that_is_rightly_negative_keeps_its_sign():
    r = np.random.default_rng(0).normal(2, 1, 2000)
    t = pd.DataFrame({"return": r, "var": -(2 - 1.645)})
    assert f"{(r < 0.355).sum()} exceedance" in tb.backtest(t, 0.05, ["kupiec"])["note"].item()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda t: forecasting.portfolio_forecast(two(t), {"a": 1, "b": 1, "c": 1}, STATIC, 450),
            "weights: 'c'",
        ),
        (lambda t: forecasting.portfolio_forecast(two(t), {"a": 1}, STATIC, 450), r"none for \['b'\]"),
        (
            lambda t: model_risk.worst_case_measures(t[["var", "es"]], weights={"var": 1, "ES": 0}),
            "mean 'es'",
        ),
        (lambda t: tb.backtest(t, ALPHA, {"dynamic_quantile": {"lag": 1}}), "mean 'lags'"),
        (lambda t: tb.backtest(t, ALPHA, {"dynamic_quantile": {"lags": 1.5}}), "whole number"),
        (lambda t: tb.backtest(t, ALPHA, {"nolde_ziegel": {"two_sided": "no"}}), "True or False"),
        (lambda t: tb.backtest(t, ALPHA, {"kupiec": {"lags": 1}}), "takes no options"),
        (lambda t: tb.backtest(t, ALPHA, {"kupiec": 1}), "as a dictionary"),
        (lambda t: tb.backtest(t, ALPHA, p_values="simulate"), "mean 'simulated'"),
        (lambda t: tb.backtest(t.rename(columns={"var": "VaR"}), ALPHA), "If it is 'var', rename"),
        (lambda t: tb.backtest(t.rename(columns={"es": "ES"}), ALPHA), "If it is 'es', rename"),
        (lambda t: model_risk.backtest_corrections(t, ALPHA, {"kupiec": {"lags": 1}}), "take no options"),
        (lambda t: tb.TwoStep(innovations="sdt"), "Unknown innovation law"),
        (lambda t: tb.Unbiased("normal"), "mean 'norm'"),
        (lambda t: tb.Unbiased("norm", shape=3), "shape=3 is not used"),
    ],
)
def test_a_name_that_would_be_ignored_is_named(table, call, message):
    with pytest.raises((tb.InputError, tb.DataWarning), match=message):
        call(table)


def test_arrays_and_labels_give_the_same_answer(table):
    labelled = forecasting.portfolio_forecast(two(table), {"b": 0.7, "a": 0.3}, STATIC, 450, 50)
    plain = forecasting.portfolio_forecast(two(table).to_numpy(), [0.3, 0.7], STATIC, 450, 50)
    assert plain.var(ALPHA).tolist() == labelled.var(ALPHA).tolist()
    ranks = pd.Series({"a": 1, "b": 2, "c": 3})
    assert model_risk.tau_x(ranks, ranks[::-1]) == 1


def test_other_columns_of_dates_do_no_harm_and_the_callers_index_is_kept(table):
    t = table.reset_index(names="date")
    t.insert(0, "month", t["date"].dt.strftime("%Y-%m"))
    for columns in (t, t.drop(columns="date")):
        found = model_risk.optimal_multipliers(columns, ALPHA, 250)
        assert found.index.equals(t.index[249:])
        assert found["var"].tolist() == CALLS["optimal_multipliers"](table)["var"].tolist()


def test_dates_cannot_select_from_forecasts_that_have_none(table):
    with pytest.raises(tb.InputError, match="no dates"):
        tb.rolling_forecast(table["return"].to_numpy(), tb.HS(), 250).between("2008-01-01")
