"""How time and memory grow with workers, days and stocks."""

import os
import subprocess
import sys
import tracemalloc
from collections.abc import Callable
from functools import partial
from timeit import repeat, timeit
from typing import Any

os.environ.update(TAILBOOK_CACHE="off", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import numpy as np
import pandas as pd

import tailbook as tb
from tailbook.forecasting import equal_weighted, sum_of_prices, volume_weighted

TRUTH = {"mu": 0.03, "ar1": 0.0, "omega": 0.02, "alpha": 0.08, "beta": 0.9, "shape": 7}


def seconds(work: Callable[[], Any]) -> float:
    """The best of three runs, after one that compiles."""
    return min(repeat(work, number=1, repeat=4)[1:])


def in_turns(first: Callable[[], Any], second: Callable[[], Any]) -> np.ndarray:
    """Fifteen timings of each, in turns, so that a machine whose speed drifts treats both alike."""
    first()
    return np.array([[timeit(work, number=1) for work in (first, second)] for _ in range(15)]).T


def megabytes(work: Callable[[], Any]) -> float:
    """The most memory that ``work`` holds at once."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def workers() -> pd.DataFrame:
    """A daily refit over 73 years of the S&P 500; the medians of fifteen pairs of runs."""
    returns, rows = tb.load_returns("sp500"), {}
    for volatility in ("garch", "aparch"):
        work = partial(tb.rolling_forecast, returns, tb.Model("ar1", volatility, "std"), 1000)
        one, two = in_turns(partial(work, n_jobs=1), partial(work, n_jobs=2))
        rows[volatility] = {
            "1 worker s": np.median(one),
            "2 workers s": np.median(two),
            "times faster": np.median(one / two),
            "least": min(one / two),
            "most": max(one / two),
        }
    return pd.DataFrame(rows).T


def length() -> pd.DataFrame:
    """Daily VaR and ES from 1,000-day windows, for 5,000 and for 50,000 simulated days."""
    garch, rows = tb.Model("ar1", "garch", "std"), {}
    returns = garch.simulate(TRUTH, 51_000, 1, seed=0).returns[:, 0]

    def work(model: Any, days: int) -> None:
        forecast = tb.rolling_forecast(returns[: 1000 + days], model, 1000, n_jobs=1)
        forecast.var(0.01), forecast.es(0.025)

    for name, model in {"GARCH-t": garch, "HS": tb.HS(), "EVT": tb.EVT(garch)}.items():
        runs = [partial(work, model, days) for days in (5000, 50_000)]
        costs = {"s": np.median(in_turns(*runs), axis=1), "MB": map(megabytes, runs)}
        for unit, (short, long) in costs.items():
            rows[name, unit] = {"5,000 days": short, "50,000 days": long, "ratio": long / short}
    return pd.DataFrame(rows).T


def panel() -> pd.DataFrame:
    """Aggregating 5,000 stocks over 17 years; the two input tables take 342 MB more."""
    rng, days = np.random.default_rng(0), pd.bdate_range("2000-01-03", periods=4277)
    prices = pd.DataFrame(50 * np.exp(rng.normal(0, 0.02, (len(days), 5000)).cumsum(axis=0)), days)
    prices = prices.mask(np.arange(len(days))[:, None] < rng.integers(-2000, 2000, 5000))
    volumes = pd.DataFrame(rng.lognormal(10, 1, prices.shape), days).where(prices.notna())
    work = {
        "sum of prices": partial(sum_of_prices, prices),
        "volume-weighted": partial(volume_weighted, prices, volumes),
        "equal-weighted": partial(equal_weighted, prices),
    }
    return pd.DataFrame({name: {"s": seconds(run), "MB": megabytes(run)} for name, run in work.items()}).T


if __name__ == "__main__":
    for benchmark in (workers, length, panel):
        print(f"\n{benchmark.__doc__}\n{benchmark().round(2).to_string()}")
    ask = partial(
        subprocess.run, [sys.executable, "-m", "tailbook", "--help"], capture_output=True, check=True
    )
    print(f"\ntailbook --help: {seconds(ask):.2f} s")
