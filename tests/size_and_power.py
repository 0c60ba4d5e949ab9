"""Rejection rates of the backtests by simulation. Run it to print the tables in docs/backtests.md.

Names of tests, as arguments, give their rows alone.
"""

import sys
import warnings

import numpy as np
import pandas as pd

import tailbook as tb

GARCH = {"omega": 0.03, "alpha": 0.15, "beta": 0.82}
LENGTHS = (250, 500, 2500)


def rejections(scenario, replications, days=2500, alpha=0.025, p_values="asymptotic", tests=None, law=None):
    """The share of samples in which each test rejects at 5%. ``law`` is the true shocks' name and parameters."""
    name, shape = law or ("std", {"shape": 6})
    paths = tb.Model("zero", "garch", name).simulate(GARCH | shape, days, replications, seed=1)
    shocks = tb.law("norm") if scenario == "thin tail" else tb.law(name, **shape)
    results = []
    for number, (r, sigma) in enumerate(zip(paths.returns.T, paths.sigma.T, strict=True)):
        sigma = {"too low": 0.75 * sigma, "static": np.full(days, r.std())}.get(scenario, sigma)
        with warnings.catch_warnings(action="ignore", category=tb.DegenerateWarning):
            f = tb.Forecast.from_parts(r, 0, sigma, shocks, scenario)
        if scenario == "right, no law":
            f = f.table(alpha)[["return", "var", "es", "pit"]]
        elif scenario == "right, ES alone":
            f = f.table(alpha)[["return", "es"]]
        # Simulated p-values must have the right size for someone who never changes the seed.
        seed = 0 if p_values == "simulated" else number
        table = tb.backtest(f, alpha, tests, simulations=500, seed=seed, p_values=p_values)
        results.append(table.set_index("test")["p_value"])
    return (pd.DataFrame(results) < 0.05).mean()


def show(title, replications, columns):
    rates = {
        f"{name} {days}": rejections(
            replications=replications, days=days, tests=sys.argv[1:] or None, **design
        )
        for name, design in columns.items()
        for days in LENGTHS
    }
    print(title, (100 * pd.DataFrame(rates)).round(1).to_csv(sep="|"), sep="\n", flush=True)


if __name__ == "__main__":
    for alpha in (0.025, 0.01):
        right = {"scenario": "right", "alpha": alpha}
        simulated = right | {"p_values": "simulated"}
        table = simulated | {"scenario": "right, no law"}
        show(f"Size at {alpha}", 2000, {"default": right, "simulated": simulated, "table": table})
    faults = ("too low", "thin tail", "static")
    show("Power", 500, {fault: {"scenario": fault, "p_values": "simulated"} for fault in faults})
