"""Forecasts from parts and from a user's function; averages, short positions, tables and pictures."""

import pickle
import re
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from helpers import ROOT
from IPython.core.formatters import DisplayFormatter
from scipy import integrate, stats

import tailbook as tb
from tailbook import model_risk
from tailbook.laws import empirical_law

NORMAL, T5 = tb.law("norm"), tb.law("std", shape=5)
pytestmark = pytest.mark.filterwarnings("error::tailbook.DataWarning")


@pytest.fixture(scope="module")
def r(sp500):
    return sp500["2004":"2010"]


@pytest.fixture(scope="module")
def garch(r):
    return tb.rolling_forecast(r, tb.Model("ar1", "gjr", "sstd"), 1000, 20)


def arch_forecast(model, r, align="target", **options):
    fit = model.fit(last_obs=r.index[1000], disp="off")
    ahead = fit.forecast(start=r.index[999], align=align, **options)
    return fit, ahead.mean["h.1"].iloc[1:], np.sqrt(ahead.variance["h.1"].iloc[1:])


def test_figarch_from_arch_gets_its_own_quantiles_and_all_our_measures(r):
    model = arch_model(r, vol="FIGARCH", dist="t")
    fit, mu, sigma = arch_forecast(model, r)
    nu = fit.params["nu"]
    f = tb.Forecast.from_parts(r.iloc[1000:], mu, sigma, tb.law("std", shape=nu), "FIGARCH")
    np.testing.assert_allclose(f.var(0.01), -mu - sigma * model.distribution.ppf(0.01, [nu]))
    np.testing.assert_allclose(f.pit, model.distribution.cdf((f.returns - mu) / sigma, [nu]))
    tests = tb.backtest(f, 0.025, simulations=200).set_index("test")
    assert tests.loc["binomial", "statistic"] == (f.returns < -f.var(0.025)).sum()
    assert np.isfinite(tests["p_value"]).all() and not tests.attrs["left_out"]
    assert model_risk.backtest_corrections(f, 0.025)["joint"].max() > 0
    assert model_risk.score_model_risk(f, 0.025, 400, 100)["joint"].min() > 0


def test_a_regressor_in_the_mean_earns_a_better_score():
    rng = np.random.default_rng(1)
    days = pd.bdate_range("2001-01-01", periods=900)
    signal = pd.Series(rng.standard_normal(900), days)
    r = 0.3 * signal.shift(1, fill_value=0) + 0.6 * rng.standard_normal(900)

    def regression(window):
        known = signal.shift(1, fill_value=0)[window.index]
        slope = known @ window / (known @ known)
        return slope * signal[window.index[-1]], (window - slope * known).std(), NORMAL

    rolled = tb.rolling_forecast(r, regression, 200)
    true_mean = 0.3 * signal.shift(1).iloc[200:]
    truth = tb.Forecast.from_parts(r.iloc[200:], true_mean, 0.6, NORMAL)
    assert rolled.name == "regression" and rolled.mu.corr(true_mean) > 0.97
    table = tb.compare({"truth": truth, "rolled": rolled, "HS": tb.rolling_forecast(r, tb.HS(), 200)}, 0.05)
    assert table.loc["HS", "rank"] == 3 and not table.loc["HS", "in_mcs"]


def test_the_parts_of_a_forecast_rebuild_it(garch):
    laws = [
        tb.law("sstd", skew=skew, shape=shape) for skew, shape in garch.params[["skew", "shape"]].to_numpy()
    ]
    tomorrow = garch.tomorrow.mu, garch.tomorrow.sigma, garch.tomorrow.innovations
    for law in (garch.shocks, laws, pd.Series(laws, garch.returns.index)):
        again = tb.Forecast.from_parts(
            garch.returns, garch.mu.to_numpy(), garch.sigma, law, tomorrow=tomorrow
        )
        pd.testing.assert_frame_equal(again.table([0.01, 0.05]), garch.table([0.01, 0.05]))
        assert again.tomorrow.es(0.025) == garch.tomorrow.es(0.025)


def test_an_unknown_tomorrow_is_an_error_that_survives_pickling(garch):
    doubled = pickle.loads(pickle.dumps(garch.with_parts(sigma=2 * garch.sigma)))
    np.testing.assert_allclose(doubled.es(0.025) + garch.mu, 2 * (garch.es(0.025) + garch.mu))
    for f in (doubled, doubled.short(), tb.average([doubled, garch])):
        with pytest.raises(tb.InputError, match="Give tomorrow="):
            f.tomorrow.var(0.01)
        assert "VaR tomorrow" not in f._repr_html_()
    assert doubled.between(end=doubled.returns.index[9]).tomorrow.var(0.01) == doubled.var(0.01).iloc[10]
    assert garch.with_parts(name="other").tomorrow is garch.tomorrow


def test_the_usual_slips_are_warned_of(r, garch):
    _, mu, sigma = arch_forecast(arch_model(r), r, align="origin")
    with pytest.warns(tb.DataWarning, match="align='target'"):
        tb.Forecast.from_parts(r.iloc[1000:], mu, sigma, NORMAL)
    year = garch.between(end=garch.returns.index[200])
    with pytest.warns(tb.DataWarning, match="units of the returns"):
        tb.Forecast.from_parts(year.returns, 0, year.sigma / 100, NORMAL)
    with pytest.warns(tb.DataWarning, match="variance 1"):
        wide = tb.Forecast.from_parts(year.returns, 0, year.sigma, empirical_law(3 * r))
    with warnings.catch_warnings(action="error"):  # a law that is kept is not doubted again
        wide.with_parts(mu=0.01)
    blown = garch.sigma.mask(garch.sigma.index == garch.sigma.index[400], 1e3)
    with pytest.warns(tb.DegenerateWarning):
        assert tb.Forecast.from_parts(garch.returns, 0, blown, NORMAL).degenerate.to_numpy().nonzero()[0] == [
            400
        ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda f: {"sigma": f.sigma.iloc[1:]}, "same days"),
        (lambda f: {"mu": f.mu.shift(1)}, "NaN"),
        (lambda f: {"mu": None}, "NaN|numbers"),
        (lambda f: {"sigma": -1.0}, "not positive"),
        (lambda f: {"law": "norm"}, "tb.law"),
        (lambda f: {"law": stats.norm()}, "tb.law"),
        (lambda f: {"law": [NORMAL, T5]}, "one for each"),
        (lambda f: {"law": tb.law("std", shape=[4, 5])}, "one for each"),
        (lambda f: {"tomorrow": (0, 1)}, r"\(mu, sigma, law\)"),
        (lambda f: {"tomorrow": (0, 0, NORMAL)}, "positive sigma"),
    ],
)
def test_bad_parts_are_refused(garch, change, message):
    parts = {"returns": garch.returns, "mu": 0.0, "sigma": garch.sigma, "law": NORMAL}
    with pytest.raises(tb.InputError, match=message):
        tb.Forecast.from_parts(**parts | change(garch))


@pytest.mark.parametrize("schedule", [{}, {"refit_every": 7}, {"expanding": True}])
def test_a_function_that_does_historical_simulation_agrees_with_ours(r, schedule):
    def by_hand(window):
        mean, sd = window.mean(), window.std()
        window -= mean  # its own copy
        return mean, sd, empirical_law(window / sd)

    own, ours = (tb.rolling_forecast(r[:400], model, 250, **schedule) for model in (by_hand, tb.HS()))
    pd.testing.assert_frame_equal(own.table(0.05), ours.table(0.05))
    pd.testing.assert_frame_equal(own.short().table(0.05), ours.short().table(0.05))
    assert own.tomorrow.es(0.05) == pytest.approx(ours.tomorrow.es(0.05))
    pd.testing.assert_frame_equal(*(tb.backtest(f, 0.05, simulations=100) for f in (own, ours)))


def test_a_failing_function_names_its_window(r):
    with pytest.raises(tb.InputError, match=r"ends at 2004-12-\d\d must be \(mu, sigma, law\)"):
        tb.rolling_forecast(r, lambda window: window.quantile(0.01), 250)
    with pytest.raises(ZeroDivisionError) as caught:
        tb.rolling_forecast(r, lambda window: 1 / 0, 250)
    assert "2004-12" in caught.value.__notes__[0]
    with pytest.raises(tb.InputError, match=r"HS\(\)"):
        tb.rolling_forecast(r, tb.HS, 250)


def test_hazen_quantiles_are_numpys(r):
    f = tb.rolling_forecast(r, tb.HS("hazen"), 250)
    for alpha in (0.001, 0.01, 0.3):
        assert f.tomorrow.var(alpha) == pytest.approx(-np.quantile(r[-250:], alpha, method="hazen"))


def test_an_average_has_the_mean_measures_and_a_law_that_agrees_with_them(r, garch):
    ewma = tb.rolling_forecast(r, tb.EWMA(), 1000)
    mixed = tb.average({"a": garch, "b": ewma}, {"b": 0.75, "a": 0.25})
    for measure in ("var", "es"):
        first, second, both = (getattr(f, measure)([0.01, 0.2]) for f in (garch, ewma, mixed))
        pd.testing.assert_frame_equal(both, 0.25 * first + 0.75 * second)
    assert ((mixed.pit < 0.05) == (mixed.returns < -mixed.var(0.05))).all()
    law = mixed.tomorrow
    assert law.cdf(law.quantile(0.03)) == pytest.approx(0.03)
    assert law.partial_mean(law.quantile(0.03)) == pytest.approx(integrate.quad(law.quantile, 0, 0.03)[0])
    pd.testing.assert_frame_equal(tb.average([garch, garch]).table(), garch.table(), atol=1e-9)
    assert tb.average([garch, garch]).tomorrow.expectile(0.1) == pytest.approx(garch.tomorrow.expectile(0.1))


def test_an_average_refuses_what_does_not_belong_together(r, garch):
    for others, message in [
        (garch.between("2009"), "same days"),
        (garch.short(), "different returns"),
        (garch.table(), "from_parts"),
    ]:
        with pytest.raises(tb.InputError, match=message):
            tb.average([garch, others])
    with pytest.raises(tb.InputError, match="summing to one"):
        tb.average([garch, garch], [1, 1])


@pytest.mark.parametrize(
    "model",
    [
        tb.HS(),
        tb.EWMA(),
        tb.Model("ar1", "gjr", "sstd"),
        tb.FHS(),
        tb.EVT(),
        tb.TwoStep(innovations="jsu"),
        tb.Unbiased(),
    ],
    ids=str,
)
def test_a_short_position_is_the_forecast_of_minus_the_returns(r, model):
    short, refitted = (
        tb.rolling_forecast(r, model, 1000, 400).short(),
        tb.rolling_forecast(-r, model, 1000, 400),
    )
    pd.testing.assert_frame_equal(*(f.table().drop(columns="exceeded") for f in (short, refitted)), atol=0.02)
    assert short.tomorrow.es(0.01) == pytest.approx(refitted.tomorrow.es(0.01), rel=3e-3)
    assert short.tomorrow.expectile(0.01) == pytest.approx(refitted.tomorrow.expectile(0.01), rel=3e-3)


def test_a_model_of_losses_alone_refuses_to_go_short(r):
    with pytest.raises(tb.InputError, match="minus the returns"):
        tb.rolling_forecast(r, tb.FZ("garch"), 1000, 1000).short()


def test_several_levels_give_a_column_each(garch):
    for levels in ([0.05, 0.01], (0.05, 0.01), np.array([0.05, 0.01])):
        table = garch.es(levels)
        assert list(table) == [0.05, 0.01] and (table[0.01] == garch.es(0.01)).all()
    for levels in ([], [0.01, 0.01], [0.01, 0.99], "0.01", None, [[0.01]]):
        with pytest.raises(tb.InputError):
            garch.var(levels)
    tests = ["kupiec", "graham_pal", "mcneil_frey"]
    pd.testing.assert_frame_equal(
        tb.backtest(garch.table(0.01), 0.01, tests), tb.backtest(garch, 0.01, tests)
    )


def test_the_picture_marks_the_exceedances_and_is_shown_once(garch):
    figure = garch.plot(0.01)
    (marks,) = [line for line in figure.axes[0].lines if line.get_marker() == "."]
    assert list(marks.get_ydata()) == list(garch.returns[garch.table(0.01)["exceeded"]])
    DisplayFormatter().format(figure)
    assert not plt.fignum_exists(figure.number)
    with pytest.raises(tb.InputError, match="Axes"):
        garch.plot(ax=figure)


def test_a_flagged_forecast_says_so_wherever_it_goes(sp500):
    with warnings.catch_warnings(action="ignore"):
        flagged, sound = (
            tb.rolling_forecast(sp500["2004":"2010"], m) for m in (tb.CornishFisher(), tb.EWMA())
        )
    assert "outside its domain" in flagged._repr_html_().lower()
    assert (tb.average([sound, flagged]).flags == flagged.flags).all()
    assert not tb.average([sound, flagged], [1, 0]).degenerate.any()
    with pytest.warns(tb.DegenerateWarning, match="Not ranked"):
        table = tb.compare([flagged, sound], 0.025, simulations=200)
    assert table["in_mcs"].to_list() == [False, True] and table["rank"].isna().to_list() == [True, False]


def test_the_manuals_examples_run_with_no_warning():
    namespace = {}
    exec(
        "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "library.md").read_text(), re.DOTALL)),
        namespace,
    )
    rates = tb.compare(namespace["forecasts"], 0.025, simulations=100)["exceedances"] / len(namespace["days"])
    assert len(rates) == 7 and rates.between(0.02, 0.08).all()


def test_an_average_of_samples_leaves_room_for_a_loss_beyond_them(r):
    hs = tb.rolling_forecast(r[:"2008"], tb.HS(), 250)
    assert tb.average([hs, hs]).pit.min() == pytest.approx(hs.pit.min()) == 0.5 / 251


def test_exchanged_parts_are_vetted_like_new_ones(garch):
    for parts, message in [
        ({"law": garch.law}, r"\.shocks"),
        ({"sigma": garch.sigma.shift(-1).ffill()}, "seen them"),
    ]:
        with pytest.warns(tb.DataWarning, match=message):
            garch.with_parts(**parts)
    with pytest.warns(tb.DataWarning):
        assert "exploded" in garch.with_parts(sigma=1e6).caution.lower()
    with pytest.raises(tb.InputError, match="same days"):
        garch.with_parts(law=tb.law("std", shape=garch.params["shape"].shift(1, freq="D")))
    assert "tomorrow" not in garch.adjusted(0.025, 2 * garch.var(0.025), 2 * garch.es(0.025))._repr_html_()
