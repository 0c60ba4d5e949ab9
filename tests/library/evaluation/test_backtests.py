import io

import numpy as np
import pandas as pd
import pytest
from helpers import reference, tailbook
from scipy import stats

import tailbook as tb
from tailbook.evaluation.battery import TESTS
from tailbook.support.errors import DataWarning


def forecasts(sp500, law="norm", alpha=0.025):
    rows = reference("rolling_sp500").query("dist == @law")
    rows = rows.set_index(pd.to_datetime(rows["date"]))
    var = -rows["var_01" if alpha == 0.01 else "var_025"]
    table = pd.DataFrame(
        {"return": sp500[rows.index], "var": var, "pit": rows["pit"], "sigma": rows["sigma"]}
    )
    return table.assign(es=-rows["es_025"]) if alpha == 0.025 else table


def run(table, alpha, name, **options):
    return tb.backtest(
        table, alpha, {name: options}, simulations=100_000 if name == "mcneil_frey" else 1000
    ).iloc[0]


@pytest.mark.parametrize("alpha", [0.01, 0.025])
@pytest.mark.parametrize("law", ["norm", "sstd"])
def test_var_tests_agree_with_r(sp500, law, alpha):
    table = forecasts(sp500, law, alpha)
    r = (
        reference("backtests")
        .query("dist == @law and alpha == @alpha")
        .set_index(["test", "quantity"])["value"]
    )
    for name, options, test, prefix in [
        ("kupiec", {}, "VaRTest", "uc_"),
        ("conditional_coverage", {}, "VaRTest", "cc_"),
        ("duration", {}, "VaRDurTest", ""),
        ("berkowitz_tail", {}, "BerkowitzTest_tail", ""),
        ("dynamic_quantile", {"lags": 1}, "DQ_lags1", ""),
        ("dynamic_quantile", {}, "DQ_lags4", ""),
    ]:
        ours = run(table, alpha, name, **options)
        assert [ours.statistic, ours.p_value] == pytest.approx(
            [r[test, f"{prefix}stat"], r[test, f"{prefix}pvalue"]], abs=1e-5
        ), name
    assert run(table, alpha, "independence").statistic == pytest.approx(
        r["VaRTest", "cc_stat"] - r["VaRTest", "uc_stat"]
    )
    assert run(table, alpha, "binomial").statistic == r["VaRTest", "exceedances"]


@pytest.mark.parametrize("law", ["norm", "sstd"])
def test_es_tests_agree_with_r(sp500, law):
    scaled = forecasts(sp500, law)
    raw = scaled.drop(columns="sigma")
    r = (
        reference("backtests")
        .query("dist == @law and alpha == 0.025")
        .set_index(["test", "quantity"])["value"]
    )
    for name, options, test in [
        ("mcneil_frey", {"bootstrap": False}, "ESTest"),
        ("du_escanciano_unconditional", {}, "DuEscanciano_unconditional"),
        ("du_escanciano_conditional", {"lags": 1}, "DuEscanciano_conditional_lags1"),
        ("du_escanciano_conditional", {}, "DuEscanciano_conditional_lags5"),
    ]:
        ours = run(raw, 0.025, name, **options)
        assert [ours.statistic, ours.p_value] == pytest.approx(
            [r[test, "stat"], r[test, "pvalue"]], abs=1e-7
        ), name
    for sides, two_sided in {"onesided": False, "twosided": True}.items():
        for kind, table in {"simple": raw, "standardized": scaled}.items():
            ours = run(table, 0.025, "mcneil_frey", two_sided=two_sided)
            assert ours.statistic == pytest.approx(-r["er_backtest", f"stat_{kind}"])
            assert ours.p_value == pytest.approx(r["er_backtest", f"pvalue_{sides}_{kind}"], abs=0.006)
        for kind in ("simple", "general"):
            ours = run(scaled, 0.025, "nolde_ziegel", general=kind == "general", two_sided=two_sided)
            assert ours.p_value == pytest.approx(r["cc_backtest", f"pvalue_{sides}_{kind}"], rel=1e-6), (
                sides,
                kind,
            )


def with_hits(count, days=250):
    r = np.linspace(0, 1, days)
    r[np.linspace(0, days - 1, count).astype(int)] = -np.linspace(2.1, 3.5, count)
    return pd.DataFrame({"return": r, "var": 2.0, "es": 2.4, "pit": stats.norm.cdf(r)})


@pytest.mark.parametrize(
    ("count", "zone"), [(0, "green"), (4, "green"), (5, "yellow"), (9, "yellow"), (10, "red")]
)
def test_basel_zones(count, zone):
    assert zone in run(with_hits(count), 0.01, "traffic_light").note


@pytest.mark.parametrize("count", [2, 6, 15])
def test_the_saddlepoint_is_near_the_exact_binomial_mixture_of_gammas(count):
    ours, k = run(with_hits(count), 0.025, "graham_pal"), np.arange(1, 251)
    assert ours.p_value == pytest.approx(
        stats.binom.pmf(k, 250, 0.025) @ stats.gamma.sf(-250 * ours.statistic, k), rel=0.02
    )


def test_acerbi_szekely_by_hand_and_their_published_threshold():
    table = with_hits(5)
    results = tb.backtest(table, 0.025).set_index("test")["statistic"]
    assert results["acerbi_szekely_z1"] == pytest.approx(1 - 2.8 / 2.4)
    assert results["acerbi_szekely_z2"] == pytest.approx(1 - 14 / (6.25 * 2.4))
    assert results["acerbi_szekely_minimal"] == pytest.approx(1 - (2 + 4 / 6.25) / 2.4)
    table.loc[table["return"] < 0, "return"] = -1.7 * 6.25 * 2.4 / 5
    threshold = tb.backtest(table, 0.025, ["acerbi_szekely_z2"]).iloc[0]
    assert (threshold.statistic, threshold.p_value) == pytest.approx((-0.7, 0.05), abs=0.01)


@pytest.mark.parametrize(("count", "note"), [(0, "No exceedance"), (1, "Only one"), (250, "Every day")])
def test_extreme_records_give_defined_results(count, note):
    results = tb.backtest(with_hits(count), 0.025)
    assert list(results["test"]) == list(TESTS)
    assert np.isfinite(results["statistic"]).all() and results["p_value"].between(0, 1).all()
    assert results["note"].str.contains(note).all()


def test_the_opposite_sign_is_reported(sp500):
    table = forecasts(sp500)
    with pytest.warns(DataWarning, match="sign was reversed"):
        flipped = tb.backtest(table.assign(var=-table["var"], es=-table["es"]), 0.025)
    assert flipped["p_value"].equals(tb.backtest(table, 0.025)["p_value"])
    assert flipped["note"].str.contains("sign was reversed").all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.assign(var=t["var"] * np.resize([1, -1], len(t))), "one sign"),
        (lambda t: t.assign(es=t["var"] / 2), "smaller than VaR"),
        (lambda t: t.assign(pit=1 - t["pit"]), "1 - pit"),
        (lambda t: t.assign(pit=100 * t["pit"]), "outside 0 to 1"),
        (lambda t: t.assign(var=t["var"].shift()), "NaN"),
        (lambda t: t.drop(columns=["var", "es"]), "columns 'return' and 'var'"),
    ],
)
def test_bad_input(sp500, change, message):
    with pytest.raises(tb.InputError, match=message):
        tb.backtest(change(forecasts(sp500)), 0.025)


def test_the_command(sp500, tmp_path):
    table, file = forecasts(sp500)[["return", "var"]], tmp_path / "mine.csv"
    table.assign(var=-table["var"]).rename(columns={"var": "VaR"}).to_csv(file, sep=";", decimal=",")
    done = tailbook("backtest", file, "--alpha", 0.025, "--format", "csv")
    printed = pd.read_csv(io.StringIO(done.stdout))
    assert list(printed) == ["test", "statistic", "p_value", "note"]
    assert printed["statistic"].tolist() == pytest.approx(tb.backtest(table, 0.025)["statistic"].tolist())
    assert "sign was reversed" in done.stderr and "Not run" in done.stderr
    assert "use alpha=0.025" in tailbook("backtest", file, "--alpha", 0.975).stderr


def test_the_commands_verdicts_rest_on_simulated_p_values(tmp_path):
    table, file = with_hits(2), tmp_path / "year.csv"
    table.set_axis(pd.bdate_range("2024-01-01", periods=250, name="date")).to_csv(file)
    default, simulated = (
        tb.backtest(table, 0.025, p_values=kind).set_index("test")["p_value"]
        for kind in ("asymptotic", "simulated")
    )
    assert default["nolde_ziegel"] < 0.05 < simulated["nolde_ziegel"]
    lines = {
        line.split()[0]: line for line in tailbook("backtest", file, "--alpha", 0.025).stdout.splitlines()
    }
    assert [("Rejected" in lines[name]) for name in TESTS] == (simulated < 0.05).tolist()
    assert lines["nolde_ziegel"].split()[2:4] == [f"{default['nolde_ziegel']:.4f}", "Passes"]
    done = tailbook("backtest", file, "--alpha", 0.025, "--format", "csv", "--p-values", "simulated")
    assert pd.read_csv(io.StringIO(done.stdout))["p_value"].tolist() == pytest.approx(simulated.tolist())


def test_a_loss_that_equals_its_var_is_no_exceedance_whatever_the_rounding():
    returns = np.resize([-0.3, 0.1, 0.2], 300)
    for var in np.nextafter(0.3, [0, 1]):
        found = tb.backtest(pd.DataFrame({"return": returns, "var": var}), 0.05, "kupiec")
        assert "No exceedance" in found["note"].item()
