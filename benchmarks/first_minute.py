"""From a new process with nothing compiled, in seconds: a first GARCH-t fit beside arch's, and a first report."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import tailbook as tb

ROUNDS = 3
READ = "import pandas as pd; r = pd.read_csv('returns.csv', index_col=0, parse_dates=True)['return']\n"
PROGRAMS = {
    "arch: first fit": READ + "from arch import arch_model; arch_model(r, dist='t').fit(disp='off')",
    "first fit": READ + "import tailbook as tb; tb.Model(innovations='std').fit(r)",
    "first rolling forecast": READ
    + "import tailbook as tb; tb.rolling_forecast(r, tb.Model(innovations='std'))",
}
REPORT = ["-m", "tailbook", "report", "returns.csv"]


def seconds(arguments: list[str], folder: str, machine_code: str) -> float:
    """The time of one process, from its start to its end. No fit is read from the cache."""
    variables = os.environ | {"TAILBOOK_CACHE": "off", "NUMBA_CACHE_DIR": machine_code}
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=folder, env=variables, check=True, capture_output=True)
    return time.perf_counter() - began


def one_round(folder: str) -> dict[str, float]:
    """Each measurement once, in turn, so that a slow spell of the machine falls on all."""
    times = {}
    for name, program in PROGRAMS.items():
        times[name] = seconds(["-c", program], folder, tempfile.mkdtemp(dir=folder))
    machine_code = tempfile.mkdtemp(dir=folder)
    for name in ("first report", "report, once compiled"):
        times[name] = seconds(REPORT, folder, machine_code)
    return times


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        returns = tb.load_returns("sp500", "2003", "2022", bundled=True)
        returns.rename("return").to_csv(Path(folder, "returns.csv"))
        rounds = [one_round(folder) for _ in range(ROUNDS)]
    medians = {name: statistics.median(times[name] for times in rounds) for name in rounds[0]}
    print(f"\n{__doc__}\nMedians of {ROUNDS} rounds, on 20 years of the S&P 500.")
    for name, median in medians.items():
        print(f"{name:<26}{median:6.1f}   ({', '.join(f'{times[name]:.1f}' for times in rounds)})")
    print(
        f"The first fit takes {medians['first fit'] / medians['arch: first fit']:.1f} times as long as arch's."
    )
