from functools import cache

import numpy as np
import pytest
from arch.univariate import SkewStudent
from helpers import reference
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, signal, special, stats

import tailbook as tb
from tailbook.laws import LAWS
from tailbook.laws.bessel import scaled_bessel
from tailbook.models.volatility.base import accumulate
from tailbook.support import special as ours
from tailbook.support.jit import kernel


def typical(name):
    return tb.law(name, **{p.name: p.start for p in LAWS[name].parameters})


@pytest.mark.parametrize(
    ("key", "rows"), list(reference("distributions").groupby(["dist", "set"])), ids=lambda k: str(k)[:20]
)
def test_laws_agree_with_r(key, rows):
    first = rows.iloc[0]
    params = first[["skew", "shape"]].dropna().to_dict()
    if key[0] == "sgt":
        params = {"skew": first.sgt_lambda, "peak": first.sgt_p, "shape": first.sgt_p * first.sgt_q}
    law = tb.law(key[0], **params)
    for row in rows.itertuples():
        ours = -law.es(row.arg) if row.quantity == "es" else getattr(law, row.quantity)(row.arg)
        assert ours == pytest.approx(row.value, abs=1e-8, rel=0), row


def test_laws_that_r_lacks_agree_with_arch_and_scipy():
    z = np.linspace(-6, 5, 23)
    hansen, logistic = tb.law("skewt", skew=-0.3, shape=5), stats.logistic(scale=np.sqrt(3) / np.pi)
    assert hansen.cdf(z) == pytest.approx(SkewStudent().cdf(z, [5, -0.3]))
    assert hansen.logpdf(z) == pytest.approx(SkewStudent().loglikelihood([5, -0.3], z, np.ones(23), True))
    assert tb.law("logistic").pdf(z) == pytest.approx(logistic.pdf(z))
    assert tb.law("logistic").quantile(0.01) == pytest.approx(logistic.ppf(0.01))


def test_hyperbolic_t_interpolation_agrees_with_scipy_bessel():
    b, nu, z = -2.0, 7.0, np.linspace(-30, 8, 200)
    delta = (2 * b**2 / ((nu - 2) ** 2 * (nu - 4)) + 1 / (nu - 2)) ** -0.5
    x, order = z / delta + b / (nu - 2), (nu + 1) / 2
    q = np.hypot(1, x)
    density = 2 ** (1 - order) * (abs(b) / q) ** order * special.kv(order, abs(b) * q) * np.exp(b * x)
    density /= special.gamma(nu / 2) * np.sqrt(np.pi) * delta
    assert tb.law("ghst", skew=b, shape=nu).pdf(z) == pytest.approx(density, rel=1e-9, abs=0)
    assert tb.law("ghst", skew=0, shape=nu).pdf(z) == pytest.approx(tb.law("std", shape=nu).pdf(z), rel=1e-9)


@pytest.mark.parametrize("name", LAWS)
def test_moments_es_and_expectile_by_quadrature(name):
    law = typical(name)

    def expect(function, low=-np.inf, high=np.inf):
        return integrate.quad(lambda z: function(z) * law.pdf(z), low, high, limit=200)[0]

    assert [expect(lambda z, k=k: z**k) for k in range(3)] == pytest.approx([1, 0, 1], abs=1e-6)
    assert law.es(0.025) == pytest.approx(-expect(lambda z: z, high=law.quantile(0.025)) / 0.025, rel=1e-7)
    assert law.partial_mean(1.3) == pytest.approx(expect(lambda z: z, high=1.3), abs=1e-7)
    e = -law.expectile(0.01)
    assert 0.01 * expect(lambda z: z - e, low=e) == pytest.approx(
        0.99 * expect(lambda z: e - z, high=e), rel=1e-6
    )


@pytest.mark.parametrize("name", LAWS)
def test_samples_follow_the_law(name):
    law = typical(name)
    assert stats.kstest(law.sample(20_000, seed=1), law.cdf).pvalue > 0.001
    assert np.array_equal(law.sample((2, 3), seed=2), law.sample((2, 3), seed=2))


@pytest.mark.parametrize("name", LAWS)
@given(data=st.data(), p=st.floats(1e-5, 1 - 1e-5))
def test_quantile_inverts_cdf_wherever_a_fit_can_land(name, data, p):
    # Below these shapes, a double cannot resolve the peak.
    floor = {"ged": 0.3, "sged": 0.3, "jsu": 0.5}.get(name, -np.inf)
    params = {
        q.name: data.draw(
            st.floats(max(q.bounds[0], floor) if q.name == "shape" else q.bounds[0], q.bounds[1])
        )
        for q in LAWS[name].parameters
    }
    law = tb.law(name, **params)
    assert law.cdf(law.quantile(p)) == pytest.approx(p, rel=1e-5, abs=1e-9)
    assert law.es(0.025) >= law.var(0.025)


def test_one_law_a_day():
    daily = tb.law("nig", skew=[-0.5, 0.0, 0.9], shape=[0.5, 2, 20])
    assert daily.es(0.025)[2] == pytest.approx(tb.law("nig", skew=0.9, shape=20).es(0.025))
    assert daily.sample(5, seed=0).shape == (5, 3)


@pytest.mark.parametrize("name", ["nig", "ghst"])
def test_a_numerical_quantile_does_not_depend_on_the_days_before(name):
    rng = np.random.default_rng(0)
    days = np.repeat(np.arange(40), rng.integers(1, 4, 40))
    skew, shape = np.cumsum(rng.normal(0, 0.03, 40))[days], 6 + np.cumsum(rng.normal(0, 0.1, 40))[days]
    law = tb.law(name, skew=skew, shape=shape)
    for p in (1e-6, 0.025, 0.5, 0.99, np.where(np.arange(days.size) % 3, 0.01, 0.011)):
        alone = [law.take(day).quantile(np.broadcast_to(p, days.shape)[day]) for day in range(days.size)]
        assert law.quantile(p) == pytest.approx(alone, abs=1e-10)
        assert law.cdf(law.quantile(p)) == pytest.approx(p, rel=1e-10)


@pytest.mark.parametrize("order", [2.5, 4.3, 13.0])
def test_bessel_lanes_agree_with_scipy(order):
    y = np.random.default_rng(0).permutation(np.geomspace(1e-8, 1e7, 101))

    def log_scaled(v):
        return v * np.log(y) + np.log(special.kve(v, y))

    value, ratio, by_order = scaled_bessel(order, y)
    assert value == pytest.approx(log_scaled(order), abs=1e-11)
    assert ratio == pytest.approx(special.kve(order - 1, y) / (y * special.kve(order, y)), rel=1e-10, abs=0)
    assert by_order == pytest.approx((log_scaled(order + 1e-4) - log_scaled(order - 1e-4)) / 2e-4, abs=1e-7)


@pytest.mark.parametrize("days", [1, 3, 4, 250, 1001])
def test_unrolled_sums_agree_with_plain_ones(days):
    pushes, states = np.random.default_rng(days).lognormal(0, 3, days), np.empty(days)
    last = kernel(lambda a, b, c, d: accumulate(a, b, c, d))(0.97, pushes, 2.0, states)
    plain = signal.lfilter([1], [1, -0.97], np.append(2.0, pushes))
    assert np.append(states, last) == pytest.approx(plain, rel=1e-13)
    assert compiled(ours.sum_of_logs)(pushes) == pytest.approx(np.log(pushes).sum(), abs=1e-11)


@cache
def compiled(function):
    """Called directly, an inner function would run as Python."""
    return kernel(lambda x: function(x))


def test_compiled_special_functions():
    for x in np.geomspace(1e-37, 1e37, 1001):
        assert compiled(ours.inverse_root)(x) == pytest.approx(x**-0.5, rel=5e-16, abs=0)
    for x in [*np.geomspace(1e-20, 1e5, 101), *-np.geomspace(1e-20, 0.9999, 101)]:
        assert compiled(ours.log1p)(x) == pytest.approx(np.log1p(x), rel=1e-14, abs=0)
    for x in np.geomspace(1e-200, 1e200, 301):
        assert compiled(ours.log)(x) == pytest.approx(np.log(x), rel=1e-14, abs=1e-15)
    for x in np.linspace(-690, 690, 301):
        assert compiled(ours.exp)(x) == pytest.approx(np.exp(x), rel=1e-14, abs=0)
    for x in np.linspace(-ours.NEAR_ZERO, ours.NEAR_ZERO, 301):
        assert compiled(ours.exp_near_zero)(x) == pytest.approx(np.exp(x), rel=1e-15, abs=0)
    for x in np.geomspace(0.01, 200, 50):
        assert compiled(ours.digamma)(x) == pytest.approx(special.digamma(x), rel=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tb.law("student"), "Choose from"),
        (lambda: tb.law("std"), "takes the parameters"),
        (lambda: tb.law("std", shape=2), "strictly between 2"),
        (lambda: tb.law("norm").quantile(1.0), "strictly between 0 and 1"),
        (lambda: tb.law("norm").cdf(np.nan), "NaN"),
        (lambda: tb.law("norm").es(0.975), "alpha=0.025"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(tb.InputError, match=message):
        call()
