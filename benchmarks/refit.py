"""A daily refit beside warm-started arch, on one core and on the same windows of the S&P 500."""

import os
import sys
import time
import warnings
from pathlib import Path
from typing import Any

os.environ.update(TAILBOOK_CACHE="off", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
sys.path.append(str(Path(__file__).parents[1] / "tests"))

import numpy as np
import pandas as pd
import twins
from arch import arch_model

import tailbook as tb
from tailbook.forecasting.base import Schedule
from tailbook.forecasting.parametric import fit_schedule
from tailbook.laws.symmetric import DEGREES_OF_FREEDOM

ARCH_NAMES = {"garch": ("GARCH", 0), "gjr": ("GARCH", 1), "egarch": ("EGARCH", 1), "aparch": ("APARCH", 1)}
CASES = [(volatility, "std", window) for volatility in ARCH_NAMES for window in (250, 1000)]
CASES.append(("aparch", "skewt", 2915))
# arch is too slow to run on every window, so it runs on stretches spread evenly over the same years.
STRETCHES, STRETCH_DAYS = 25, 4


def arch_fit(sample: np.ndarray, volatility: str, law: str, start: np.ndarray | None) -> Any:
    """One fit by arch, with no standard errors computed."""
    name, asymmetric = ARCH_NAMES[volatility]
    dist = {"std": "t", "skewt": "skewt"}[law]
    model = arch_model(sample, mean="AR", lags=1, vol=name, o=asymmetric, dist=dist, rescale=False)
    with warnings.catch_warnings(record=True):
        return model.fit(disp="off", starting_values=start, show_warning=False)


def loglik_at_arch_estimates(sample: np.ndarray, volatility: str, law: str, theirs: pd.Series) -> float:
    """The log-likelihood of arch's estimates under our conventions, so that the two can be compared."""
    p = theirs.rename(lambda name: name.removesuffix("[1]")).to_dict()
    p |= {"ar1": p["y"], "mu": p["Const"] / (1 - p["y"])}
    shocks = tb.law(law, shape=p["nu"]) if law == "std" else tb.law(law, shape=p["eta"], skew=p["lambda"])
    if volatility == "egarch":
        p["omega"] += p["alpha"] * (twins.abs_mean(shocks) - np.sqrt(2 / np.pi))
        p["alpha"], p["gamma"] = p["gamma"], p["alpha"]
    with np.errstate(all="ignore"):
        if not np.all(twins.filter_path(volatility, p, shocks, sample)[1] > 1e-100):
            return -np.inf
        return float(twins.daily_loglik(volatility, p, shocks, sample).sum())


def within_our_bounds(theirs: pd.Series, volatility: str) -> bool:
    """Arch allows over 100 degrees of freedom, and an EGARCH whose volatility falls with the size of a shock."""
    shape = theirs["nu"] if "nu" in theirs else theirs["eta"]
    return shape <= DEGREES_OF_FREEDOM.bounds[1] and (volatility != "egarch" or theirs["alpha[1]"] >= 0)


def compare(returns: np.ndarray, volatility: str, law: str, window: int) -> dict[str, float]:
    """Time both packages, and compare their fits on the windows that both made."""
    model, began = tb.Model("ar1", volatility, law), time.process_time()
    tb.rolling_forecast(returns[: window + 1], model, window)
    first_call, began = time.process_time() - began, time.process_time()
    forecast = tb.rolling_forecast(returns, model, window, n_jobs=1)
    ours = (time.process_time() - began) / len(forecast)
    passes = fit_schedule(model, returns, Schedule.build(len(returns), window, 1, False), 1)["passes"]

    seconds, logliks, inside = [], [], []
    for first in np.linspace(0, len(forecast) - STRETCH_DAYS - 1, STRETCHES).astype(int):
        fit = arch_fit(returns[first : first + window], volatility, law, None)
        for day in range(first + 1, first + 1 + STRETCH_DAYS):
            sample, began = returns[day : day + window], time.process_time()
            fit = arch_fit(sample, volatility, law, fit.params.to_numpy())
            seconds.append(time.process_time() - began)
            rescored = loglik_at_arch_estimates(sample, volatility, law, fit.params)
            logliks.append((forecast.loglik.iloc[day], fit.loglikelihood, rescored))
            inside.append(within_our_bounds(fit.params, volatility))
    mine, own, theirs = np.array(logliks).T
    return {
        "ours ms": 1e3 * ours,
        "arch ms": 1e3 * np.mean(seconds),
        "times faster": np.mean(seconds) / ours,
        "our lnL": np.median(mine),
        "arch lnL": np.median(own),
        "gain": np.median(mine - theirs),
        "% as good": 100 * np.mean(mine > theirs - 0.05),
        "in bounds": 100 * np.mean((mine > theirs - 0.05)[inside]),
        "passes": passes.mean(),
        "ns/obs": 1e9 * ours / passes.mean() / window,
        "unconverged": (~forecast.converged).sum(),
        "first call s": first_call,
    }


if __name__ == "__main__":
    sp500 = tb.load_returns("sp500", "1999-01-05", "2018-12-31").to_numpy()
    rows = {f"{v}-{law} {window}": compare(sp500, v, law, window) for v, law, window in CASES}
    print(__doc__, pd.DataFrame(rows).T.round(3).to_string(), sep="\n")
    print("'first call' is compilation, or loading compiled code; it is not in the other columns.")
    print("The ln L are medians. arch's own leaves out the first day and starts the variance differently, so")
    print("'gain' is the median of our ln L less that of arch's estimates under our conventions, and")
    print("'% as good' is the share of windows where that difference is above -0.05; 'in bounds' is the")
    print("same share among the windows where arch's estimates lie within our bounds.")
