"""The catalogue of data that are not a single return series: rates, factors and panels."""

import numpy as np
import pandas as pd

from tailbook_compendium.data.files import File, downloadable
from tailbook_compendium.data.recipes import Piece, Source, as_stand_in, on_weekdays
from tailbook_compendium.data.series import DJIA, ECB, MSCI_SWITZERLAND, SP500, STOCKS, ecb_rate

_MONTHLY = File("arch/data/frenchdata/frenchdata.csv.gz", date_format="%Y%m")
_BILL, _LIBOR = File("fred/DTB3.csv", "DATE"), File("fred/USDONTD156N.csv", "DATE")
_FACTORS = File("french/F-F_Research_Data_5_Factors_2x3_daily.CSV", date_format="%Y%m%d")
_REALISED = File("oxford-man/ftse.rda")
_LATER_FACTORS = File(
    "french/F-F_Research_Data_5_Factors_2x3_daily-202601.csv", "Unnamed: 0", "%Y%m%d", skip=(0, 1, 2, 3)
)
_LATER_REALISED, _LATER_FTSE = File("oxford-man/FTSE-rv5.csv", "date"), File("yahoo/FTSE.csv")
_LATER_BILL = File("fred/DTB3-2026.csv", "observation_date")
_SOFR, _FUNDS = (File(f"fred/{name}.csv", "observation_date") for name in ("SOFR", "EFFR-2026"))
_SP500_RANGE = File("arch/data/sp500/sp500.csv.gz", date_format="%m/%d/%Y")
_PANEL = tuple(File(name) for name in downloadable() if name.startswith("us-stocks/"))
_FEW_STOCKS = File("bundled/five-stocks.csv.gz")
_STERLING_RATES = File("QRM/FXGBP.df.RData")
# The Swiss index comes from qrmdata because QRM's copy has gaps of up to 19 days in 1999.
_PORTFOLIO = {
    "ftse100": Piece(File("QRM/ftse100.df.RData"), "FTSE100"),
    "sp500": Piece(File("QRM/sp500.df.RData"), "SP500"),
    "smi": Piece(File("qrmdata/SMI.rda"), "^SSMI"),
    "usd": Piece(_STERLING_RATES, "GBP.USD"),
    "chf": Piece(_STERLING_RATES, "GBP.CHF"),
}


def _daily_rates() -> pd.DataFrame:
    """Percent a year; a day with no quote keeps the last one."""
    return pd.DataFrame({"tbill": _BILL.read()["DTB3"], "libor": _LIBOR.read()["USDONTD156N"]}).ffill()


def _later_rates() -> pd.DataFrame:
    """LIBOR is followed by SOFR, the overnight rate that replaced it."""
    libor, sofr = _LIBOR.read()["USDONTD156N"], _SOFR.read()["SOFR"]
    overnight = pd.concat([libor, sofr[sofr.index > libor.index[-1]]])
    rates = {"tbill": _LATER_BILL.read()["DTB3"], "libor": overnight, "fed funds": _FUNDS.read()["EFFR"]}
    return pd.DataFrame(rates).ffill()


def _monthly_rates() -> pd.DataFrame:
    yearly = (12 * _MONTHLY.read()["RF"]).resample("D").ffill()
    return pd.DataFrame({"tbill": yearly, "libor": yearly})


def _portfolio(returns: list[pd.Series]) -> pd.DataFrame:
    return pd.DataFrame({name: on_weekdays(series) for name, series in zip(_PORTFOLIO, returns, strict=True)})


def _bundled_portfolio() -> pd.DataFrame:
    rates = [ecb_rate(currency, "GBP").returns() for currency in ("USD", "CHF")]
    return _portfolio([DJIA.load(), SP500.load(), MSCI_SWITZERLAND.load(), *rates])


def _panel() -> pd.DataFrame:
    tables = {file.name.removeprefix("us-stocks/").removesuffix(".csv"): file.read() for file in _PANEL}
    fields = {"price": "Adj Close", "volume": "Volume"}
    return pd.DataFrame({(f, t): table[c] for f, c in fields.items() for t, table in tables.items()})


def _few_stocks() -> pd.DataFrame:
    table = _FEW_STOCKS.read().rename(columns={"Adj Close": "price", "Volume": "volume"})
    return table.pivot(columns="Ticker", values=["price", "volume"])


def _long_short_baskets() -> pd.DataFrame:
    """The market and four long-short pairs of stock baskets, as percent simple returns."""
    stocks = 100 * STOCKS.read().drop(columns="RRC").pct_change()
    legs = [stocks.iloc[:, start::8].mean(axis=1) for start in range(8)]
    spreads = {f"basket {i + 1}": legs[2 * i] - legs[2 * i + 1] for i in range(4)}
    return pd.DataFrame({"market": stocks.mean(axis=1)} | spreads)


def _range_variance() -> pd.DataFrame:
    """Parkinson's (1980) high-low estimator of the day's variance."""
    table = _SP500_RANGE.read()
    spread = 100 * np.log(table["High"] / table["Low"])
    return pd.DataFrame(
        {"return": 100 * np.log(table["Close"]).diff(), "variance": spread**2 / (4 * np.log(2))}
    )


def _realised() -> pd.DataFrame:
    return _REALISED.read().set_axis(["return", "variance"], axis=1)


def _later_realised() -> pd.DataFrame:
    early = _realised()
    later = {"return": Piece(_LATER_FTSE, "Close").returns(), "variance": 1e4 * _LATER_REALISED.read()["rv5"]}
    both = pd.concat(later, axis=1, join="inner")
    return pd.concat([early, both[both.index > early.index[-1]]])


def _aggregates(year: int, stocks: str, dates: str) -> tuple[Source]:
    """Percent log returns of a wide panel's aggregates; ``data/derived/README.md`` gives the method."""
    file = File(f"tailbook/us-aggregates-{year}.csv", "date")

    def build() -> pd.DataFrame:
        daily = file.read()
        returns = {
            "sum": np.log(daily["sum_price"]).diff(),
            "matched sum": daily["matched_sum_log_return"],
            "volume-weighted": np.log(daily["sum_price_volume"] / daily["sum_volume"]).diff(),
            "traded value": np.log(daily["sum_price_volume"]).diff(),
            "1/N": daily["mean_log_return"],
        }
        return 100 * pd.DataFrame(returns)

    first, last = dates.split("..")
    return (Source(f"{stocks} US stocks, aggregated", "near", first, last, (file,), build),)


TABLES: dict[str, tuple[Source, ...]] = {
    "dollar-rates": (
        Source(
            "3-month T-bill and overnight LIBOR",
            "same",
            "2001-01-02",
            "2020-09-03",
            (_BILL, _LIBOR),
            _daily_rates,
        ),
        Source(
            "1-month T-bill, monthly, for both rates",
            "stand-in",
            "1926-07-01",
            "2018-11-01",
            (_MONTHLY,),
            _monthly_rates,
        ),
    ),
    "sterling-portfolio": (
        Source(
            "FTSE 100, S&P 500, SMI and two sterling rates",
            "same",
            "1990-11-12",
            "2003-12-31",
            tuple(piece.file for piece in _PORTFOLIO.values()),
            lambda: _portfolio([piece.returns() for piece in _PORTFOLIO.values()]),
        ),
        Source(
            "Dow, S&P 500, MSCI Switzerland and two sterling rates",
            "stand-in",
            "1999-01-05",
            "2011-12-30",
            (*DJIA.files, *SP500.files, *MSCI_SWITZERLAND.files, ECB),
            _bundled_portfolio,
        ),
    ),
    "us-stocks": (
        Source(
            "100 surviving US stocks, price and volume",
            "stand-in",
            "2000-01-03",
            "2017-12-04",
            _PANEL,
            _panel,
        ),
        Source(
            "5 US stocks, price and volume",
            "stand-in",
            "2000-03-01",
            "2013-03-01",
            (_FEW_STOCKS,),
            _few_stocks,
        ),
    ),
    "twenty-stocks": (
        Source(
            "20 large US stocks, adjusted close", "near", "1990-01-02", "2022-12-28", (STOCKS,), STOCKS.read
        ),
    ),
    "sp500-range": (
        Source(
            "S&P 500 return and high-low variance",
            "near",
            "1999-01-05",
            "2018-12-31",
            (_SP500_RANGE,),
            _range_variance,
        ),
    ),
    "five-factors": (
        Source(
            "Fama-French five factors",
            "near",
            "1963-07-01",
            "2021-06-30",
            (_FACTORS,),
            lambda: _FACTORS.read().drop(columns="RF"),
        ),
        Source(
            "Market and four long-short stock baskets",
            "stand-in",
            "1990-01-03",
            "2022-12-28",
            (STOCKS,),
            _long_short_baskets,
        ),
    ),
    "ftse-realised": (
        Source(
            "FTSE 100 return and 5-minute realised variance",
            "same",
            "2000-01-05",
            "2021-02-24",
            (_REALISED,),
            _realised,
        ),
        Source(
            "S&P 500 return and high-low variance",
            "stand-in",
            "1999-01-05",
            "2018-12-31",
            (_SP500_RANGE,),
            _range_variance,
        ),
    ),
    "us-aggregates": _aggregates(2018, "2,319", "2000-01-04..2018-07-13"),
    "us-aggregates-2024": _aggregates(2024, "1,793", "2000-01-04..2024-03-08"),
    "us-aggregates-2026": _aggregates(2026, "1,669", "2016-06-24..2026-06-18"),
}
_EXTENDED = {
    "dollar-rates": Source(
        "3-month T-bill, overnight LIBOR (SOFR after 2020-09-03) and federal funds",
        "same",
        "2001-01-02",
        "2026-03-26",
        (_LATER_BILL, _LIBOR, _SOFR, _FUNDS),
        _later_rates,
    ),
    "five-factors": Source(
        "Fama-French five factors, as revised in 2026",
        "near",
        "1963-07-01",
        "2026-01-30",
        (_LATER_FACTORS,),
        lambda: _LATER_FACTORS.read().drop(columns="RF"),
    ),
    "ftse-realised": Source(
        "FTSE 100 return and 5-minute realised variance",
        "same",
        "2000-01-05",
        "2022-06-28",
        (_REALISED, _LATER_REALISED, _LATER_FTSE),
        _later_realised,
    ),
}
TABLES |= {f"{name}-extended": (best, as_stand_in(TABLES[name][-1])) for name, best in _EXTENDED.items()}
