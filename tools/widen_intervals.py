"""Set the factors in data/published/headlines.csv that widen each finding's interval.

On artificial markets, each end of the bootstrap's interval is moved out until it misses the truth in at most
2.5% of them. No market data are used, and the notebook checks the result on other seeds.
"""

import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from tailbook_compendium import paths
from tailbook_compendium.headlines import artificial_effects, questions

SEEDS = range(5000, 5300)


def factors(worlds: pd.DataFrame) -> pd.Series:
    """One finding's two factors, rounded up to a tenth, and never below 1."""
    margins_too_high = (worlds["estimate"] - worlds["estimate"].mean()) / (
        worlds["estimate"] - worlds["plain_low"]
    )
    needed = pd.Series(
        {"below": margins_too_high.quantile(0.975), "above": -margins_too_high.quantile(0.025)}
    )
    return np.ceil(10 * needed.clip(lower=1)) / 10


def world(seed: int) -> pd.DataFrame:
    """The effects on one artificial market, whose wildest years look like a mistake of units."""
    warnings.filterwarnings("ignore", "The proxy averages")
    return artificial_effects(seed)


def main() -> None:
    """Rewrite the two columns. An interval that rests on Monte Carlo error is left as it is."""
    with ProcessPoolExecutor() as pool:
        worlds = pd.concat(pool.map(world, SEEDS))
    table = questions().assign(below=1.0, above=1.0)
    table.update(worlds.groupby(["study", "finding"]).apply(factors))
    table.loc[table["kind"] == "simulation", ["below", "above"]] = 1.0
    table.to_csv(paths.PUBLISHED / "headlines.csv", lineterminator="\n")


if __name__ == "__main__":
    main()
