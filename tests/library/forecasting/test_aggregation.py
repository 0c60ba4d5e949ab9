import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

import tailbook as tb
from tailbook.forecasting import equal_weighted, factor_sum, sum_of_prices, volume_weighted
from tailbook_compendium.data import daily_aggregates, traded_value

PRICES = pd.DataFrame({"a": [10, 11, 12.0], "b": [20, 18, np.nan], "c": [np.nan, 100, 110]})
VOLUMES = pd.DataFrame({"a": [1, 3, 1.0], "b": [1, 1, np.nan], "c": [np.nan, 1, 1]})
TWO_DAYS = arrays(float, (2, 4), elements=st.floats(1, 100))
FIXED = pd.DataFrame([[1.0, 2, 3, 4]] * 2)
AGGREGATES = {"sum": sum_of_prices, "volume": lambda p: volume_weighted(p, FIXED), "1/N": equal_weighted}


def test_stocks_enter_and_leave_without_a_jump():
    assert sum_of_prices(PRICES).tolist() == pytest.approx(100 * np.log([29 / 30, 122 / 111]))
    assert sum_of_prices(PRICES, matched=False).tolist() == pytest.approx(100 * np.log([129 / 30, 122 / 129]))
    assert volume_weighted(PRICES, VOLUMES).tolist() == pytest.approx(
        100 * np.log([51 / 4 / 15, 61 / (133 / 4)])
    )
    assert equal_weighted(PRICES).tolist() == pytest.approx(50 * np.log([1.1 * 0.9, 12 / 11 * 1.1]))
    assert factor_sum(PRICES.fillna(0)).tolist() == [30, 129, 122]


def test_traded_value_is_not_divided_by_the_volume():
    assert traded_value(PRICES, VOLUMES).tolist() == pytest.approx(100 * np.log([51 / 30, 122 / 133]))
    unmatched = traded_value(PRICES, VOLUMES, matched=False)
    assert unmatched.tolist() == pytest.approx(100 * np.log([151 / 30, 122 / 151]))
    idle_on_the_second_day = VOLUMES.assign(a=[1, 0, 1])
    assert traded_value(PRICES, idle_on_the_second_day).iloc[0] == pytest.approx(100 * np.log(18 / 30))


def test_the_daily_totals_count_a_volume_only_beside_a_price():
    daily = daily_aggregates(PRICES, VOLUMES.fillna(7).assign(a=[1, np.nan, 1]))
    assert daily.iloc[:, :4].to_numpy().tolist() == [[2, 30, 30, 2], [3, 129, 118, 2], [2, 122, 122, 2]]
    returns = [[np.nan] * 2, [np.log(0.99) / 2, np.log(29 / 30)], [np.log(1.2) / 2, np.log(122 / 111)]]
    np.testing.assert_allclose(daily.iloc[:, 4:], returns)


def gain(aggregate, start, end):
    """The aggregate's outcome as a share of its starting value."""
    return np.exp(aggregate(pd.DataFrame([start, end])).iloc[0] / 100)


@pytest.mark.parametrize("name", AGGREGATES)
@given(TWO_DAYS, TWO_DAYS, st.floats(0.1, 5), st.floats(0, 1))
def test_monotonicity_homogeneity_and_convexity_of_the_loss(name, x, y, scale, mix):
    def outcome(end):
        return gain(AGGREGATES[name], x[0], end)

    assert outcome(x[1] + y[0]) >= outcome(x[1])
    assert outcome(scale * x[1]) == pytest.approx(scale * outcome(x[1]))
    assert outcome(mix * x[1] + (1 - mix) * y[1]) >= mix * outcome(x[1]) + (1 - mix) * outcome(y[1]) - 1e-9


def test_only_sums_are_normalised():
    start, fallen = np.full(4, 10.0), np.full(4, 9.0)
    loss = {
        name: level * (1 - gain(AGGREGATES[name], start, fallen))
        for name, level in {"sum": 40, "volume": 10, "1/N": 10}.items()
    }
    assert loss == pytest.approx({"sum": 4, "volume": 1, "1/N": 1})
    assert factor_sum(pd.DataFrame(np.ones((1, 5))))[0] == 5


def test_changing_volumes_break_monotonicity():
    prices, volumes = pd.DataFrame([[10, 100], [11, 110.0]]), pd.DataFrame([[1, 9], [9, 1.0]])
    assert volume_weighted(prices, volumes).iloc[0] < -100


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sum_of_prices(PRICES.fillna(0)), "prices of c hold 0"),
        (lambda: sum_of_prices(PRICES[["b", "c"]].mask(PRICES == 18)), "No stock has a value"),
        (lambda: volume_weighted(PRICES, VOLUMES[["b", "a", "c"]]), "same stocks"),
        (lambda: daily_aggregates(PRICES, VOLUMES[1:]), "same days"),
        (lambda: traded_value(PRICES, 0 * VOLUMES), "Nothing was traded"),
        (lambda: factor_sum(PRICES), "returns of b"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(tb.InputError, match=message):
        call()


LOSSES = arrays(float, 5, elements=st.floats(-2, 2))


@pytest.mark.parametrize(
    "total",
    [
        lambda x: factor_sum(pd.DataFrame([x])).iloc[0],
        lambda x: -equal_weighted(pd.DataFrame([np.ones(5), np.exp(-x)])).iloc[0] / 100,
    ],
    ids=["factors", "1/N of log losses"],
)
@given(LOSSES, LOSSES, st.floats(0, 5))
def test_the_linear_aggregates_are_monotone_homogeneous_and_convex(total, x, y, scale):
    assert total(np.maximum(x, y)) >= total(x) - 1e-9
    assert total(scale * x) == pytest.approx(scale * total(x), abs=1e-9)
    assert total((x + y) / 2) <= (total(x) + total(y)) / 2 + 1e-9


def test_a_ragged_panel_agrees_with_a_day_by_day_loop():
    rng, days = np.random.default_rng(0), np.arange(60)[:, None]
    listed = (days >= rng.integers(-30, 40, 20)) & (days < rng.integers(45, 90, 20))
    prices = pd.DataFrame(np.exp(rng.normal(3, 0.5, listed.shape))).where(listed)
    volumes = pd.DataFrame(rng.integers(0, 9, listed.shape)).where(listed)
    found = pd.concat(
        [sum_of_prices(prices), volume_weighted(prices, volumes), equal_weighted(prices)], axis=1
    )
    for day, row in found.iterrows():
        p = prices.loc[day - 1 : day].dropna(axis=1)
        v = volumes.loc[p.index, p.columns]
        v = v.loc[:, (v > 0).all()]
        levels = [p.sum(axis=1), (p[v.columns] * v).sum(axis=1) / v.sum(axis=1), stats.gmean(p, axis=1)]
        assert row.tolist() == pytest.approx(100 * np.diff(np.log(levels)).ravel())
