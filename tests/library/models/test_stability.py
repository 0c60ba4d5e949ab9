"""No fit ends where its filter is unstable, as judged by the readable twins."""

import numpy as np
import pytest
import twins

import tailbook as tb
from tailbook.models import engine


def forgetting(fit, returns):
    """The mean log slope of each state in the one before, by finite differences; below zero if it forgets."""
    e, sigma, size = (returns - fit.mu).to_numpy(), fit.sigma.to_numpy(), twins.abs_mean(fit.law)

    def state(s):
        return np.log(s) if fit.model.volatility == "egarch" else s ** fit.params["delta"]

    def following(s):
        return state(twins.next_sigma(fit.model.volatility, fit.params, s, e / s, size))

    def slope(moved):
        return np.abs((following(moved) - following(sigma)) / (state(moved) - state(sigma)))

    # A peak may sit on a cusp, where a day has no slope that differences can find.
    is_smooth = np.abs(fit.residuals.to_numpy() - fit.params.get("shift", 0)) > 1e-6
    return np.log(slope(sigma * (1 + 1e-7))[is_smooth] + 1e-300).mean()


def growth(fit, z):
    """The factor by which a shock raises a very large sigma."""
    return twins.next_sigma(fit.model.volatility, fit.params, 1e50, z, None) / 1e50


def is_stable(fit, returns):
    is_bounded = fit.model.volatility == "egarch" or (
        growth(fit, 0) < 1 and max(growth(fit, -10), growth(fit, 10)) < 20
    )
    return is_bounded and forgetting(fit, returns) < 1e-5


def test_rounding_does_not_choose_between_a_sane_peak_and_a_cliff():
    """The highest peak has an alpha of 6,674, which waits for a shock beyond any in the window."""
    gold = tb.load_returns("gold", "2009", "2014-06", calendar="weekdays", bundled=True)
    for seed in range(6):
        copy = gold * (1 + 1e-6 * np.random.default_rng(seed).standard_normal(len(gold)))
        f = tb.rolling_forecast(copy, tb.Model("ar1", "fgarch", "norm"), len(gold[:"2013-02-14"]), 400)
        assert f.params["alpha"].iloc[0] == pytest.approx(0.109, abs=0.002) and not f.degenerate.any()


@pytest.mark.parametrize("volatility", ["egarch", "fgarch"])
def test_every_fit_on_a_single_year_is_stable_though_some_highest_peaks_are_not(volatility, monkeypatch):
    series = [tb.load_returns(name, "2000", "2018", bundled=True) for name in ("sp500", "eurusd", "wti")]
    years = [year for r in series for _, year in r.groupby(r.index.year)]
    model = tb.Model("constant", volatility)
    fits = [model.fit(year) for year in years]
    assert all(map(is_stable, fits, years))
    assert any("stability" in fit.at_bound for fit in fits)

    monkeypatch.setattr(engine.Engine, "boxes", lambda self, centre: self.box(centre)[None])
    assert not all(is_stable(model.fit(year), year) for year in years)


def test_a_stable_fit_is_still_no_worse_than_the_model_that_it_nests(sp500):
    for _, year in sp500.groupby(sp500.index.year):
        assert (
            tb.Model(volatility="fgarch").fit(year).loglik
            > tb.Model(volatility="aparch").fit(year).loglik - 1e-3
        )
