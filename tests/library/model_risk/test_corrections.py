import numpy as np
import pandas as pd
import pytest

import tailbook as tb
from tailbook.evaluation.battery import TESTS
from tailbook.evaluation.record import Record
from tailbook.model_risk import backtest_corrections

ALPHA, STEP = 0.025, 0.05
UC, CC, Z2, ER = (
    "du_escanciano_unconditional",
    "du_escanciano_conditional",
    "acerbi_szekely_z2",
    "mcneil_frey",
)
EXACT = [UC, CC, Z2, "kupiec", "independence", "conditional_coverage", "berkowitz_tail"]


@pytest.fixture(scope="module", params=[tb.HS(), tb.EWMA()], ids=str)
def forecast(request, sp500):
    return tb.rolling_forecast(sp500["2003":"2012"], request.param, 1000)


def table(f):
    return pd.DataFrame({"return": f.returns, "var": f.var(ALPHA), "es": f.es(ALPHA), "pit": f.pit})


def raised(f):
    r, var, es = f.returns.to_numpy(), f.var(ALPHA).to_numpy(), f.es(ALPHA).to_numpy()
    return lambda c, with_var: Record(
        r, var + c * with_var, ALPHA, es + c, f.law.pit(r + c), simulations=2000
    )


def passes(name, record, level=0.05):
    """The backtest of the battery, with the documented rule for forecasts that are too cautious."""
    expected, runs = ALPHA * record.hits.size, (record.hits[1:] & record.hits[:-1]).any()
    if name == Z2:
        return 1 + (record.returns / record.es)[record.hits].sum() / expected >= -0.7
    result, deep = TESTS[name].run(record, **{"lags": 1} if name == CC else {}), record.pit < ALPHA
    cautious = {
        UC: result.statistic < 0,
        CC: not (deep[1:] & deep[:-1]).any(),
        "kupiec": record.hits.sum() <= expected,
        "independence": not runs,
        "conditional_coverage": record.hits.sum() <= expected and not runs,
        "berkowitz_tail": np.log(ALPHA / record.pit[deep]).sum() <= expected,
    }
    return result.p_value >= level or cautious[name]


@pytest.mark.parametrize("name", EXACT)
def test_each_correction_passes_and_no_smaller_one_does(forecast, name):
    found = backtest_corrections(forecast, ALPHA, name, step=STEP)[name]
    changes = found.index[found.diff() != 0]
    for day in changes[:: len(changes) // 8 + 1].union(found.index[::150]):
        at = raised(forecast.between(forecast.returns[:day].index[-250], day))
        steps = range(round(found[day] / STEP) + 1)
        steps = [*steps[:-3:25], *steps[-3:]] if name == "berkowitz_tail" else steps  # it is slow
        outcomes = [passes(name, at(k * STEP, name != Z2)) for k in steps]
        assert outcomes[-1]
        assert not any(outcomes[:-1])


@pytest.mark.parametrize("level", [0.01, 0.1])
@pytest.mark.parametrize("name", [name for name in EXACT if name != Z2])
def test_at_another_level_the_correction_is_where_the_p_value_crosses_it(forecast, name, level):
    found = backtest_corrections(forecast, ALPHA, name, step=STEP, level=level)[name]
    usual = backtest_corrections(forecast, ALPHA, name, step=STEP)[name]
    assert (np.sign(found - usual) * np.sign(level - 0.05) >= 0).all()
    for day in [(found - usual).abs().idxmax(), found.idxmax()]:
        at = raised(forecast.between(forecast.returns[:day].index[-250], day))
        assert passes(name, at(found[day], True), level)
        assert found[day] == 0 or not passes(name, at(found[day] - STEP, True), level)


def test_a_higher_level_asks_more_of_the_residuals(forecast):
    low, high = (backtest_corrections(forecast, ALPHA, ER, step=STEP, level=x)[ER] for x in (0.05, 0.2))
    assert (low <= high).all()
    assert low.sum() < high.sum()


@pytest.mark.parametrize(("tests", "level"), [(UC, 0), (UC, 0.95), (UC, np.nan), (UC, "5%"), (None, 0.01)])
def test_a_level_that_cannot_be_used_is_refused(forecast, tests, level):
    with pytest.raises(ValueError, match="level"):
        backtest_corrections(forecast, ALPHA, tests, level=level)


@pytest.mark.parametrize("shift_var", [False, True])
def test_the_joint_correction_is_the_first_to_pass_all(forecast, shift_var):
    found = backtest_corrections(forecast, ALPHA, step=STEP, shift_var=shift_var)
    excess = found["joint"] - found[[UC, CC, Z2]].max(axis=1)
    assert (excess >= 0).all()
    for day in [excess.idxmax(), found[Z2].idxmax()]:
        at = raised(forecast.between(forecast.returns[:day].index[-250], day))
        outcomes = [
            all(passes(name, at(k * STEP, shift_var)) for name in (UC, CC, Z2))
            for k in range(round(found["joint"][day] / STEP) + 1)
        ]
        assert outcomes[-1]
        assert not any(outcomes[:-1])


@pytest.mark.parametrize("shift_var", [False, True])
def test_the_residual_correction_stops_where_the_bootstrap_crosses_five_percent(sp500, shift_var):
    f = tb.rolling_forecast(sp500["2003":"2012"], tb.Model("constant", "constant"), 1000)
    found = backtest_corrections(f, ALPHA, ER, step=STEP, shift_var=shift_var)[ER]
    assert found.max() > 5 * STEP
    for day in found.index[::100]:
        at = raised(f.between(f.returns[:day].index[-250], day))
        p = [TESTS[ER].run(at(k * STEP, shift_var)).p_value for k in range(round(found[day] / STEP) + 1)]
        # The two bootstraps use different random numbers.
        assert p[-1] > 0.025
        assert max(p[:-1], default=0) < 0.08


def test_a_rolling_window_is_the_same_window_alone(forecast):
    f = forecast.between("2008-01", "2009-06")
    days, rolled = table(f), backtest_corrections(table(f), ALPHA, EXACT, 60, step=STEP)
    for first in range(0, len(rolled), 2):
        alone = backtest_corrections(days.iloc[first : first + 60], ALPHA, EXACT, 60, step=STEP)
        assert alone.iloc[0].equals(rolled.iloc[first])


def test_a_table_gives_nearly_the_corrections_of_its_law_in_any_units(forecast):
    exact, days = backtest_corrections(forecast, ALPHA), table(forecast)
    plain = backtest_corrections(days, ALPHA)
    assert plain[Z2].equals(exact[Z2])
    assert plain[UC].mean() == pytest.approx(exact[UC].mean(), rel=0.15)
    decimal = backtest_corrections(days * [0.01, 0.01, 0.01, 1], ALPHA)
    pd.testing.assert_frame_equal(100 * decimal, plain)


def test_cautious_forecasts_need_no_correction_and_bad_input_is_refused(forecast):
    days = table(forecast)
    assert not backtest_corrections(days.assign(var=20.0, es=30.0, pit=0.5), ALPHA, [*EXACT, ER]).any().any()
    assert list(backtest_corrections(days[["return", "var"]], ALPHA)) == [
        "kupiec",
        "conditional_coverage",
        "joint",
    ]
    for options, message in [
        ({"tests": "duration"}, "test"),
        ({"tests": []}, "at least one"),
        ({"tests": UC}, "needs the column 'pit'"),
        ({"window": 5000}, "shorter window"),
        ({"step": 0}, "positive"),
        ({"step": 1e-9}, "too fine"),
    ]:
        with pytest.raises(tb.InputError, match=message):
            backtest_corrections(days.drop(columns="pit"), ALPHA, **options)
