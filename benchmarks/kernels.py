"""The cost of each kernel: a likelihood pass over 1,000 days, and a quantile, in nanoseconds a day."""

import os
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

os.environ.update(TAILBOOK_CACHE="off", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import numpy as np
import pandas as pd

import tailbook as tb
from tailbook.laws import LAWS
from tailbook.models.engine import Engine, standardise
from tailbook.models.likelihood import PASS, WORKSPACE, one_pass, workspace
from tailbook.models.volatility import VOLATILITIES
from tailbook.support.jit import DENSITY, RECURSION, VECTOR, entry_point, kernel

DAYS, PASSES = 1000, 1000


@entry_point(PASS, RECURSION, DENSITY, WORKSPACE, VECTOR, VECTOR, how=kernel)
def passes(one_pass: Any, recursion: Any, density: Any, space: Any, r: np.ndarray, x: np.ndarray) -> None:
    """Many passes at one point, so that the call from Python costs nothing."""
    gradient = np.empty(x.size)
    for _ in range(PASSES):
        one_pass(recursion, density, space, r, r.size, x, gradient)


def nanoseconds(work: Callable[[], Any], count: int) -> float:
    """For each of ``count`` items, in the best of several runs."""
    return 1e9 * min(timeit.repeat(work, number=1, repeat=8)) / count


def cost_of_pass(returns: np.ndarray, volatility: str, law: str) -> float:
    """At the estimates."""
    engine, (r, _, centre) = Engine("ar1", volatility, law), standardise(returns[-DAYS:])
    free = engine.fit_windows(r, centre, [(0, DAYS, DAYS + 1)])["free"][0]
    recursion, density, scales = engine._kernels
    space = workspace(scales, DAYS)
    return nanoseconds(partial(passes, one_pass, recursion, density, space, r, free), DAYS * PASSES)


def cost_of_quantile(returns: np.ndarray, law: str) -> float:
    """Of a daily refit's laws, each with its own parameters."""
    forecast = tb.rolling_forecast(returns, tb.Model("ar1", "garch", law), DAYS)
    return nanoseconds(partial(forecast.law.quantile, 0.01), len(forecast))


if __name__ == "__main__":
    sp500 = tb.load_returns("sp500", "2007", "2014").to_numpy()
    recursions = pd.Series({name: cost_of_pass(sp500, name, "norm") for name in VOLATILITIES})
    laws = {name: [cost_of_pass(sp500, "garch", name), cost_of_quantile(sp500, name)] for name in LAWS}
    print(f"\n{__doc__}\nWith normal shocks:\n{recursions.round(1).to_string()}")
    print(f"With GARCH:\n{pd.DataFrame(laws, ['pass', 'quantile']).T.round(1).to_string()}")
