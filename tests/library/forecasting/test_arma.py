"""Rolling ARMA(1,1)-GARCH, against a likelihood written with SciPy."""

import numpy as np
import pytest
from scipy import optimize, signal, stats

import tailbook as tb
from tailbook.forecasting.arma import ARMA

WINDOW = 600


@pytest.fixture(scope="module")
def returns():
    params = {"omega": 0.2, "alpha": 0.15, "beta": 0.75, "shape": 6}
    shocks = tb.Model("zero", "garch", "std").simulate(params, WINDOW + 30, seed=0).returns.ravel()
    return 0.3 + signal.lfilter([1, -0.8], [1, -0.3], shocks)


def filtered(r, mu, ar1, ma1, omega, alpha, beta):
    """Each day's residual and sigma; the variance starts at the window's mean squared residual."""
    e = signal.lfilter([1, -ar1], [1, ma1], r - mu)
    variance = [np.mean(e[:WINDOW] ** 2)]
    for residual in e[:-1]:
        variance.append(omega + alpha * residual**2 + beta * variance[-1])
    return e, np.sqrt(variance)


def estimates(f, day):
    return f.params.iloc[day][["mu", "ar1", "ma1", "omega", "alpha", "beta"]].tolist()


def test_the_fit_is_the_maximum_that_scipy_finds(returns):
    def loss(p):
        e, sigma = filtered(returns[:WINDOW], *p[:6])
        return -stats.t.logpdf(e, p[6], scale=sigma * np.sqrt(1 - 2 / p[6])).sum()

    bounds = [(-1, 1)] * 3 + [(0.01, 1)] * 3 + [(3, 50)]
    best = optimize.minimize(
        loss, [0.3, 0.3, -0.8, 0.2, 0.15, 0.75, 6], bounds=bounds, method="SLSQP", tol=1e-9
    )
    f = tb.rolling_forecast(returns, ARMA(tb.Model(innovations="std")), WINDOW, 10)
    assert f.converged.all()
    assert f.loglik.iloc[0] == pytest.approx(-best.fun, abs=1e-4)
    assert estimates(f, 0) == pytest.approx(best.x[:6], abs=2e-3)


@pytest.mark.parametrize("refit_every", [1, 7])
def test_each_forecast_follows_the_recursions(returns, refit_every):
    f = tb.rolling_forecast(returns, ARMA(), WINDOW, refit_every)
    for day in (0, 6, 7, 29):
        e, sigma = filtered(returns[day - day % refit_every : WINDOW + day + 1], *estimates(f, day))
        assert f.mu.iloc[day] == pytest.approx(returns[WINDOW + day] - e[-1], abs=1e-6)
        assert f.sigma.iloc[day] == pytest.approx(sigma[-1], rel=1e-6)


def test_filtered_simulation_takes_the_arma_residuals(returns):
    f = tb.rolling_forecast(returns, ARMA(tb.FHS()), WINDOW, 10)
    e, sigma = filtered(returns[:WINDOW], *estimates(f, 0))
    assert f.shocks.take(0).var(0.05) == pytest.approx(-np.quantile(e / sigma, 0.05), rel=1e-6)


def test_tomorrow_is_what_one_more_day_would_forecast_whatever_happens_on_it(returns):
    tomorrow = tb.rolling_forecast(returns, ARMA(), WINDOW).tomorrow.var(0.01)
    assert tb.rolling_forecast(np.append(returns, -9), ARMA(), WINDOW).var(0.01).iloc[-1] == pytest.approx(
        tomorrow
    )


@pytest.mark.parametrize(
    "forecaster", [tb.HS(), tb.Model(volatility="egarch"), tb.FHS(tb.Model(volatility="gjr"))]
)
def test_other_forecasters_are_refused(forecaster):
    with pytest.raises(tb.InputError, match="whose volatility is 'garch'"):
        ARMA(forecaster)
