"""Write the daily aggregates of a folder of stock files, as in data/derived/. Its README gives the method.

python tools/make_aggregates.py FOLDER us-aggregates.csv --start 2000-01-03 --drop BH
"""

import argparse
from collections.abc import Sequence

import numpy as np
import pandas as pd

from tailbook import InputError
from tailbook_compendium.data import daily_aggregates, read_panel

# A file whose log price moves this far on more than this many days mixes two securities.
JUMP, MOST_JUMPS = 1.5, 20


def aggregate(options: argparse.Namespace) -> pd.DataFrame:
    """The aggregates of the chosen days and stocks. Whatever is left out is printed."""
    stocks = None
    if options.tickers:
        stocks = pd.read_csv(options.tickers, dtype=str, keep_default_na=False).iloc[:, 0]
    prices, volumes = read_panel(options.folder, options.price or "Adj Close", options.volume, stocks)
    if unknown := [name for name in [*options.drop, options.calendar] if name and name not in prices]:
        raise InputError(f"No file was read for {', '.join(unknown)}. Spell each as its file does.")

    trading = prices[[options.calendar]] if options.calendar else prices
    days = trading.dropna(how="all").loc[options.start : options.end].index
    print(f"Days left out, as outside the dates or the calendar: {len(prices) - len(days):,}")
    prices = prices.loc[days]
    reasons = {
        "as asked": prices.columns.isin(options.drop),
        "for having no price on these days": prices.isna().all().to_numpy(),
        "for mixing two securities": ((np.log(prices).diff().abs() > JUMP).sum() > MOST_JUMPS).to_numpy(),
    }
    for reason, is_dropped in reasons.items():
        print(f"Stocks left out {reason}: {', '.join(prices.columns[is_dropped]) or 'none'}")
    kept = prices.columns[~np.any(list(reasons.values()), axis=0)]
    print(f"Kept: {len(kept):,} stocks on {len(days):,} days")
    return daily_aggregates(prices[kept], volumes.loc[days, kept])


def main(arguments: Sequence[str] | None = None) -> None:
    """Read the command line, and write the file."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", help="one CSV file for each stock, named after it")
    parser.add_argument("out", help="the CSV file to write")
    parser.add_argument(
        "--price", action="append", help="its heading (Adj Close); repeat for a second choice"
    )
    parser.add_argument("--volume", default="Volume", help="its heading (Volume)")
    parser.add_argument(
        "--tickers", help="a CSV file whose first column, under a heading, lists the stocks to read"
    )
    parser.add_argument(
        "--calendar", metavar="STOCK", help="keep only the days on which this stock has a price"
    )
    parser.add_argument("--start", type=pd.Timestamp, help="the first day")
    parser.add_argument("--end", type=pd.Timestamp, help="the last day")
    parser.add_argument("--drop", nargs="+", default=[], metavar="STOCK", help="stocks to leave out")
    options = parser.parse_args(arguments)
    try:
        aggregate(options).to_csv(options.out, float_format="%.10g", lineterminator="\n")
    except (InputError, OSError) as error:
        parser.exit(1, f"{error}\n")


if __name__ == "__main__":
    main()
