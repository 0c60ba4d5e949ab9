import numpy as np
import pytest
from scipy import integrate, stats

import tailbook as tb
from tailbook.forecasting import bootstrap_unbiased_var, unbiased_level
from tailbook.forecasting.distortion import fit_two_normals, resampling_counts


@pytest.mark.parametrize(("n", "alpha"), [(10, 0.005), (25, 0.05)])
def test_the_closed_form_solves_the_double_integral(n, alpha):
    z, x = stats.norm.ppf(unbiased_level(n, alpha)), np.linspace(-3, 3, 601)

    def inner(y):
        return integrate.simpson(
            stats.norm.cdf(x + np.sqrt(y / (n - 1)) * z) * stats.norm.pdf(x, scale=n**-0.5), x=x
        )

    assert integrate.quad(lambda y: inner(y) * stats.chi2.pdf(y, n - 1), 0, 200)[0] == pytest.approx(
        alpha, rel=1e-6
    )


def test_the_forecaster_has_its_nominal_coverage_on_ten_days():
    f = tb.rolling_forecast(np.random.default_rng(0).normal(1, 2, 200_000), tb.Unbiased(), 10)
    assert (f.returns < -f.var(0.01)).mean() == pytest.approx(0.01, abs=7e-4)


@pytest.mark.parametrize("family", ["norm", "std"])
def test_the_bootstrap_solves_equation_four_as_written(family):
    sample = np.random.default_rng(1).standard_t(3, 20) * 1.2
    found = bootstrap_unbiased_var(sample, 0.05, family, resamples=500).iloc[0]
    resamples = [np.repeat(sample, row.astype(int)) for row in resampling_counts(20, 500, 0)]

    def fitted(x):
        variance = x.var(ddof=1)
        if family == "norm":
            return stats.norm(x.mean(), np.sqrt(variance))
        return stats.t(2 * variance / (variance - 1)) if variance > 1 else stats.norm()

    assert fitted(sample).cdf([fitted(x).ppf(found["level"]) for x in resamples]).mean() == pytest.approx(
        0.05, rel=2e-3
    )
    assert [found["var"], found["plug_in"]] == pytest.approx(
        -fitted(sample).ppf([found["level"], 0.05]), rel=2e-3
    )


def test_the_mixture_bootstrap_and_its_fit():
    rng = np.random.default_rng(2)
    draws = np.where(rng.random(20_000) < 0.1, rng.normal(-5, 10, 20_000), rng.normal(size=20_000))
    weight, wide_mean, wide, _, calm = fit_two_normals(stats.zscore(draws, ddof=1)[None])[:, 0]
    assert [
        weight,
        wide_mean * draws.std() + draws.mean(),
        wide * draws.std(),
        calm * draws.std(),
    ] == pytest.approx([0.1, -5, 10, 1], rel=0.07)

    sample = np.sort(draws[:200])
    found = bootstrap_unbiased_var(sample, 0.05, "mixture", resamples=2000).iloc[0]
    weight, wide_mean, wide, calm_mean, calm = fit_two_normals(stats.zscore(sample, ddof=1)[None])[:, 0]
    again = [
        np.quantile(np.repeat(sample, row.astype(int)), found["level"], method="hazen")
        for row in resampling_counts(200, 2000, 0)
    ]
    z = (np.array(again) - sample.mean()) / sample.std(ddof=1)
    level = weight * stats.norm.cdf(z, wide_mean, wide) + (1 - weight) * stats.norm.cdf(z, calm_mean, calm)
    assert level.mean() == pytest.approx(0.05, rel=0.02)
    assert found["plug_in"] == pytest.approx(-np.quantile(sample, 0.05, method="hazen"))


@pytest.mark.parametrize(("family", "window"), [("std", 15), ("mixture", 100)])
def test_the_forecaster_is_the_bootstrap_of_the_days_before(family, window):
    returns = 0.1 + 2 * np.random.default_rng(3).standard_t(5, window + 20)
    f = tb.rolling_forecast(returns, tb.Unbiased(family, 5, resamples=300), window)
    windows = np.lib.stride_tricks.sliding_window_view(returns[:-1], window)
    direct = bootstrap_unbiased_var(
        windows, 0.05, family, shape=5 if family == "std" else None, resamples=300
    )
    assert f.var(0.05).to_numpy() == pytest.approx(direct["var"].to_numpy(), rel=1e-6)


def test_the_bootstrap_nearly_attains_its_level_for_normal_samples():
    samples = np.random.default_rng(4).standard_normal((2048, 25))
    found = bootstrap_unbiased_var(samples, 0.05, resamples=300)
    assert stats.norm.cdf(-found["plug_in"]).mean() == pytest.approx(0.06, abs=0.003)
    assert stats.norm.cdf(-found["var"]).mean() == pytest.approx(0.05, abs=0.004)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: unbiased_level(1, 0.05), "at least 2"),
        (lambda: bootstrap_unbiased_var(np.ones(10), 0.05), "not all equal"),
        (lambda: bootstrap_unbiased_var(np.arange(10), 0.95), "confidence level"),
        (lambda: bootstrap_unbiased_var(np.arange(10), 0.05, shape=4), "takes a shape"),
        (lambda: tb.rolling_forecast(np.arange(30), tb.Unbiased("t"), 10), "mixture"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(tb.InputError, match=message):
        call()
