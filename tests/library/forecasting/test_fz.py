import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import tailbook as tb
from tailbook.evaluation import fz_score
from tailbook.forecasting.fz_evolution import TYPICAL_DEPTH

ALPHA = 0.05
A, B = tb.law("norm").var(ALPHA), tb.law("norm").es(ALPHA)
TRUE = {
    "gas": {"beta": 0.95, "gamma": 0.015},
    "hybrid": {"beta": 0.92, "gamma": 0.01, "delta": 0.04},
    "garch": {"beta": 0.85, "gamma": 0.1, "omega": 0.05},
}


def following(s, r, p, centre):
    """One step of the recursion as the docstring writes it."""
    if "omega" in p:
        return np.sqrt(p["omega"] + p["beta"] * s**2 + p["gamma"] * r**2)
    surprise = -r * (r < -p["a"] * s) / (ALPHA * p["b"] * s) - 1
    return s ** p["beta"] * np.exp(p["gamma"] * surprise + p.get("delta", 0) * (np.log(abs(r)) - centre))


def simulate(dynamics, days):
    p, s, rows = TRUE[dynamics] | {"a": A, "b": B}, 1.0, []
    for z in np.random.default_rng(2).standard_normal(days):
        rows.append((s * z, s))
        s = following(s, s * z, p, -0.635)  # the mean of ln |z|
    return np.array(rows).T


@pytest.mark.parametrize("dynamics", TRUE)
def test_known_parameters_are_recovered(dynamics):
    r, s = simulate(dynamics, 41_000)
    f = tb.rolling_forecast(r, tb.FZ(dynamics, ALPHA), 40_000, 1000)
    found, true = f.params.iloc[0], pd.Series(TRUE[dynamics])
    assert f.converged.all()
    assert found["beta"] == pytest.approx(true["beta"], abs=0.025)
    assert found[true.index].to_numpy() == pytest.approx(true.to_numpy(), rel=0.35)
    assert found[["a", "b"]].to_numpy() == pytest.approx([A, B], rel=0.03)
    assert (f.es(ALPHA) / (B * s[40_000:]) - 1).abs().mean() < 0.03


@pytest.mark.parametrize("dynamics", TRUE)
def test_the_reported_parameters_give_the_forecasts(dynamics):
    r = simulate(dynamics, 1200)[0]
    r = np.where(abs(r) < 0.05, 0.05, r)
    f = tb.rolling_forecast(r, tb.FZ(dynamics, ALPHA), 1000, 200)
    p = f.params.iloc[0]
    s = [f.var(ALPHA).iloc[0] / p["a"]]
    for today in r[1000:-1]:
        s.append(following(s[-1], today, p, np.log(abs(r[:1000])).mean()))
    assert f.var(ALPHA).to_numpy() == pytest.approx(p["a"] * np.array(s))
    assert f.es(ALPHA).to_numpy() == pytest.approx(p["b"] * np.array(s))


@pytest.mark.parametrize("dynamics", TRUE)
def test_on_market_data_they_beat_hs_whatever_the_units_workers_and_later_days(sp500, dynamics):
    r, model = sp500["2003":"2009"], tb.FZ(dynamics)
    f, hs = tb.rolling_forecast(r, model, 1000, n_jobs=1), tb.rolling_forecast(r, tb.HS(), 1000)
    ours, theirs = (fz_score(x.returns, x.var(0.025), x.es(0.025), 0.025).mean() for x in (f, hs))
    assert ours < theirs
    assert f.pit.between(0, 1).all()
    other = tb.rolling_forecast(r.iloc[:1400] / 100, model, 1000, n_jobs=2)
    pd.testing.assert_series_equal(100 * other.es(0.025), f.es(0.025).iloc[:400])


def score_at(point, r, alpha, dynamics, sd):
    """A slow twin of the score that the search minimises, with ES at its best multiple of VaR."""
    level, beta, reaction, delta = (*point, 0)[:4]
    moves = np.log(np.maximum(abs(r), 0.01 * sd))
    drivers = r**2 / np.mean(r**2) if dynamics == "garch" else moves - moves.mean()
    usual, var = math.exp(level), [math.exp(level)]
    for loss, driver in zip((-r[:-1]).tolist(), drivers.tolist(), strict=False):
        if dynamics == "garch":
            var.append(math.sqrt(beta * var[-1] ** 2 + (1 - beta) * usual**2 * (1 + reaction * (driver - 1))))
        else:
            surprise = (loss / var[-1] if loss > var[-1] else 0) - alpha * TYPICAL_DEPTH
            push = min(reaction * surprise + delta * driver, 50)
            var.append(var[-1] ** beta * usual ** (1 - beta) * math.exp(push))
    return np.log(1 + np.maximum(-r / var - 1, 0).mean() / alpha) + np.log(var).mean()


def our_score(p, r, alpha, dynamics, sd):
    """The twin's score at the reported parameters; ``sd`` is the first window's, and sets the smallest move."""
    if dynamics == "garch":
        point = np.log(p["a"] * np.sqrt(np.mean(r**2))), p["beta"], p["gamma"] / (1 - p["beta"])
    else:
        ratio = p["b"] / p["a"]
        level = np.log(p["a"]) - p["gamma"] * (1 - TYPICAL_DEPTH / ratio) / (1 - p["beta"])
        point = level, p["beta"], p["gamma"] / (alpha * ratio), p.get("delta", 0)
    return score_at(point, r, alpha, dynamics, sd)


def many_starts(r, alpha, dynamics, starts=60):
    """The lowest score that SciPy finds on the twin, which takes about a minute."""
    rng, bounds = np.random.default_rng(0), [(-3, 5), (0, 0.999), (0, 1), (0, 1)]
    entries, found = 4 if dynamics == "hybrid" else 3, []
    for _ in range(starts):
        level = np.log(-np.quantile(r, alpha)) + rng.uniform(-0.4, 0.4)
        reaction = rng.uniform(0.2, 1) if dynamics == "garch" else 10 ** rng.uniform(-2, -0.3)
        start = level, 1 - 10 ** rng.uniform(-2.7, -0.4), reaction, 10 ** rng.uniform(-2.5, -0.8)
        fit = optimize.minimize(
            score_at, start[:entries], (r, alpha, dynamics, r.std()), "Nelder-Mead", bounds=bounds[:entries]
        )
        found.append(fit.fun)
    return min(found)


def test_the_decade_to_2009_reaches_the_score_of_sixty_starts(sp500):
    """Three fixed starts stop at 1.0404."""
    r = sp500["2000":"2009"].to_numpy()
    f = tb.rolling_forecast(np.append(r, 0), tb.FZ("gas"), len(r))
    assert our_score(f.params.iloc[0], r, 0.025, "gas", r.std()) <= 1.0307


# For (year, days, alpha), what `many_starts` finds on the last days to the end of that year.
# Run this file as a script to print it again.
LOWEST = {
    (2004, 1000, 0.025): {"gas": 0.9564, "hybrid": 0.9479, "garch": 0.9778},
    (2008, 500, 0.05): {"gas": 1.2147, "hybrid": 1.2192, "garch": 1.2516},
    (2011, 1000, 0.01): {"gas": 1.4301, "hybrid": 1.4173, "garch": 1.4682},
    (2015, 500, 0.025): {"gas": 0.7826, "hybrid": 0.7766, "garch": 0.7897},
    (2018, 1000, 0.05): {"gas": 0.5489, "hybrid": 0.5626, "garch": 0.6037},
}


@pytest.mark.parametrize("days_rolled", [0, 135])
def test_the_search_is_about_as_good_as_sixty_starts(sp500, days_rolled):
    gaps = []
    for (year, days, alpha), by_dynamics in LOWEST.items():
        r = sp500[: str(year)].to_numpy()[-days - days_rolled :]
        for dynamics, lowest in by_dynamics.items():
            f = tb.rolling_forecast(np.append(r, 0), tb.FZ(dynamics, alpha), days)
            gaps.append(our_score(f.params.iloc[-1], r[-days:], alpha, dynamics, r[:days].std()) - lowest)
    assert np.maximum(gaps, 0).mean() < 0.002  # Three fixed starts leave 0.005 to 0.008.


def test_bad_settings_are_refused(sp500):
    for make in (
        lambda: tb.FZ("caviar"),
        lambda: tb.FZ(alpha=0.5),
        lambda: tb.rolling_forecast(sp500, tb.FZ(), 100),
    ):
        with pytest.raises(tb.InputError):
            make()


def test_an_adjusted_forecast_has_the_new_var_and_es(sp500):
    f = tb.rolling_forecast(sp500[:"2001"], tb.EWMA(), 250)
    var, es, rise = f.var(0.025), f.es(0.025), pd.Series(0.3, f.returns.index).shift(10)
    stretched = f.adjusted(0.025, 1.1 * var, 1.3 * es)
    assert stretched.var(0.025).to_numpy() == pytest.approx(1.1 * var)
    assert stretched.es(0.025).to_numpy() == pytest.approx(1.3 * es)
    moved = f.adjusted(0.025, var + rise, es + rise)
    assert moved.pit.to_numpy() == pytest.approx(f.law.cdf(f.returns + 0.3)[10:])
    for pair in [(es, var), (var[::2], es[::2])]:
        with pytest.raises(tb.InputError):
            f.adjusted(0.025, *pair)


if __name__ == "__main__":
    for year, days, alpha in LOWEST:
        r = tb.load_returns("sp500", end=str(year), bundled=True).to_numpy()[-days:]
        print(f"{year, days, alpha}:", {name: round(float(many_starts(r, alpha, name)), 4) for name in TRUE})
