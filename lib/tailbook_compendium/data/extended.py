"""The series carried on to the latest day that we have, each under its name followed by ``-extended``.

A series of the catalogue never changes its dates, so that no stored result moves. Where a later file was
saved during a trading day, its last row is cut off.
"""

from tailbook_compendium.data.files import File
from tailbook_compendium.data.recipes import Piece, Source, as_stand_in, continued
from tailbook_compendium.data.series import SERIES, bond_price

_FRED_DAY = "observation_date"
_TICKER_LINES = (1, 2)


def _close(name: str, column: str = "Close") -> Piece:
    return Piece(File(f"yahoo/{name}.csv"), column)


def _extended(name: str, title: str, last: str, *pieces: Piece) -> tuple[Source, Source]:
    """A bundled series lacks the later years, so it serves only as a stand-in."""
    return continued(SERIES[name][0], title, last, *pieces), as_stand_in(SERIES[name][-1])


def _noon_rate(currency: str, code: str) -> tuple[Source, Source]:
    """The noon rate throughout, where the shorter series turns to the ECB's fixing."""
    name, is_in_dollars = f"{currency.lower()}usd", code.startswith("DEXUS")
    file = File(f"fed-h10/{code}.csv", _FRED_DAY)
    piece = Piece(file, code if is_in_dollars else lambda table: 1 / table[code])
    title = f"{currency}/USD, New York noon rate"
    best = Source(title, "near", SERIES[name][0].first, "2025-12-31", (file,), piece.returns)
    return best, as_stand_in(SERIES[name][-1])


def _barclays() -> tuple[Source, Source]:
    """The later files have no hole in 2016. Until 2002 the first has false gains when dividends were paid."""
    shorter, bundled = SERIES["barclays"]
    early = Source(shorter.title, shorter.grade, shorter.first, "2002-12-31", shorter.files, shorter.build)
    middle = Piece(File("yahoo/BARC.L-1998-2019.csv"), "Adj Close", filled=True)
    late = Piece(File("yahoo/BARC.L-2015-2025.csv", "Price", skip=_TICKER_LINES), "Adj Close")
    return continued(early, shorter.title, "2025-06-27", middle, late), bundled


# The title, the last day, and the later pieces.
_LATER: dict[str, tuple[str, str, *tuple[Piece, ...]]] = {
    "sp500": ("S&P 500", "2026-06-30", _close("GSPC")),
    "djia": (SERIES["djia"][0].title, "2026-06-30", _close("DJI")),
    "ftse100": ("FTSE 100", "2026-03-16", _close("FTSE")),
    "nikkei225": ("Nikkei 225", "2026-03-16", _close("N225")),
    "nasdaq100": (
        "NASDAQ 100",
        "2026-02-06",
        Piece(File("yahoo/NDX.csv", "Price", skip=_TICKER_LINES), "Close"),
        Piece(File("stooq/NDX.csv"), "Close"),
    ),
    "ibex35": ("IBEX 35", "2025-12-01", Piece(File("yahoo/IBEX-2025.csv", skip=(1,)), "IBEX")),
    "ibm": (
        "IBM, close, adjusted after 2024-03-08",
        "2026-07-31",
        _close("IBM-2024"),
        _close("IBM-adjusted"),
    ),
    "jpm": ("JPM, adjusted close", "2026-07-31", _close("JPM-adjusted")),
    "msft": ("MSFT, adjusted close", "2026-07-31", _close("MSFT-adjusted")),
    "axa-close": (
        "AXA, close, adjusted before 2001-11-09 and after 2023-08-28",
        "2026-03-03",
        _close("CS.PA-adjusted"),
    ),
    "bp": ("BP, close", "2021-01-13", _close("BP.L-2000-2021")),
    "gsci-total-return": (
        "S&P GSCI, total return, the GSG fund after 2020-06-05",
        "2026-07-31",
        _close("GSG-adjusted"),
    ),
    "gold": (
        "Gold, London PM fix",
        "2026-02-25",
        Piece(File("lbma/lbma_gold_daily.csv", "date"), "gold_pm_usd"),
    ),
    "silver": (
        "Silver, London fix",
        "2026-02-25",
        Piece(File("lbma/lbma_silver_daily.csv", "date"), "silver_usd"),
    ),
    "us10y": (
        SERIES["us10y"][0].title,
        "2026-07-30",
        Piece(File("fred/DGS10-2026.csv", _FRED_DAY), bond_price("DGS10", 10)),
    ),
    "brent": (SERIES["brent"][0].title, "2026-06-30", Piece(SERIES["brent"][0].files[0], "Price")),
    "gas": (SERIES["gas"][0].title, "2026-06-30", Piece(SERIES["gas"][0].files[0], "Price")),
}
_NOON_RATES = {"EUR": "DEXUSEU", "GBP": "DEXUSUK", "AUD": "DEXUSAL", "JPY": "DEXJPUS", "CHF": "DEXSZUS"}

EXTENDED: dict[str, tuple[Source, ...]] = {
    **{f"{name}-extended": _extended(name, *recipe) for name, recipe in _LATER.items()},
    "barclays-extended": _barclays(),
    **{
        f"{currency.lower()}usd-extended": _noon_rate(currency, code)
        for currency, code in _NOON_RATES.items()
    },
}
