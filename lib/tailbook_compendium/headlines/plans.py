"""For each study: its assets and years, the choices of the main estimate, and those that are tried beside it."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from tailbook.support.errors import look_up
from tailbook_compendium.headlines import rules, simulations
from tailbook_compendium.headlines.market import Choices, Market


class Design(NamedTuple):
    """The choices of the main estimate, and the other values that are tried for each."""

    choices: Choices
    alternatives: Mapping[str, list[Any]]

    def variations(self, varied: Iterable[str]) -> dict[str, Choices]:
        """The choices with one of those named in ``varied`` changed, under a label that says which."""
        others = {name: self.alternatives.get(name, []) for name in Choices._fields}
        return {
            f"{name} = {value}": self.choices._replace(**{name: value})
            for name in varied
            for value in look_up(others, name, "choice")
        }


class Simulation(NamedTuple):
    """The rule of a study's simulated findings, and its design."""

    rule: Callable[[Choices, int], simulations.Outcomes]
    design: Design


class Plan(NamedTuple):
    """How one study's findings are tested.

    ``assets`` gives the catalogue's name for each of the document's series, or that of a recipe in ``series.py``.
    The data begin at ``start``. The original sample is judged from ``judged_from``, or from the first forecast, to
    ``end``. The later sample is judged from the day after.
    """

    rule: Callable[[Market], rules.Terms]
    assets: Mapping[str, str]
    start: str
    end: str
    design: Design
    judged_from: str | None = None
    simulation: Simulation | None = None


def _extended(*names: str) -> dict[str, str]:
    return {name: f"{name}-extended" for name in names}


_STOCKS = _extended("ibm") | {"santander": "santander-close", "axa": "axa-close-extended"} | _extended("bp")
_EIGHTEEN = (
    _extended("nasdaq100", "gold", "ibex35", "ftse100", "nikkei225") | _STOCKS | {"german10y": "german10y"}
)
_EIGHTEEN |= _extended("us10y", "brent", "gas", "silver", "eurusd", "gbpusd", "jpyusd", "audusd")
_OF_SHORT_WINDOWS = Design(
    Choices(window=25, level=0.01, refit_every=1, mean="constant"),
    {"window": [15, 50], "level": [0.025, 0.05]},
)
_OF_LAWS = Design(
    Choices(window=2500, level=0.01, refit_every=50, mean="ar1"),
    {"window": [1000, 2000], "level": [0.025, 0.05], "refit_every": [20], "mean": ["constant"]},
)


def _of_zhang(mean: str, levels: list[float], refits: tuple[int, int] = (20, 1)) -> Design:
    """``refits`` are the main interval and the other."""
    alternatives: dict[str, list[Any]] = {
        "window": [500, 1250],
        "level": levels,
        "refit_every": [refits[1]],
        "mean": ["ar1"],
    }
    return Design(Choices(window=1000, level=0.025, refit_every=refits[0], mean=mean), alternatives)


PLANS = {
    "unbiased-var": Plan(
        rules.unbiased_var,
        {"sterling portfolio": "sterling portfolio"},
        "1992-01-01",
        "2003-12-31",
        _OF_SHORT_WINDOWS,
        judged_from="1996-01-01",
        simulation=Simulation(simulations.unbiased_var, _OF_SHORT_WINDOWS),
    ),
    "distribution-vs-volatility": Plan(
        rules.distribution_vs_volatility,
        _EIGHTEEN,
        "2000-01-04",
        "2015-12-31",
        _OF_LAWS,
        judged_from="2011-03-04",
    ),
    "evt-es-tests": Plan(
        rules.evt_es_tests, _STOCKS, "2000-10-02", "2016-09-30", _OF_LAWS, judged_from="2011-12-05"
    ),
    "systemic-risk": Plan(
        rules.systemic_risk,
        {"S&P 500": "sp500-extended", "weighted": "weighted", "1/N": "1/N", "FF": "FF"},
        "2000-01-01",
        "2016-12-31",
        Design(
            Choices(window=500, level=0.025, refit_every=20, mean="constant"),
            {"window": [250, 1000], "level": [0.01, 0.05], "refit_every": [1], "mean": ["ar1"]},
        ),
    ),
    "model-risk-measures": Plan(
        rules.model_risk_measures,
        _extended("sp500"),
        "2001-01-01",
        "2018-05-30",
        Design(
            Choices(window=250, level=0.01, refit_every=20, mean="ar1"),
            {"window": [500, 1000], "level": [0.005, 0.02], "refit_every": [1], "mean": ["constant"]},
        ),
    ),
    "es-model-risk": Plan(
        rules.es_model_risk,
        _extended("djia"),
        "1900-01-01",
        "2017-05-23",
        _of_zhang("constant", [0.0125, 0.05]),
    ),
    "scoring-model-risk": Plan(
        rules.scoring_model_risk,
        _extended("sp500", "barclays", "gold", "gsci-total-return") | {"eurusd": "euro"},
        "1980-01-01",
        "2019-02-20",
        _of_zhang("zero", [0.01, 0.05]),
        simulation=Simulation(simulations.scoring_model_risk, _of_zhang("zero", [0.01, 0.05], (50, 250))),
    ),
    # A variance has no level to vary.
    "volatility-model-risk": Plan(
        rules.volatility_model_risk,
        _extended("jpm", "gbpusd", "ftse100", "brent"),
        "1983-12-30",
        "2019-10-21",
        _of_zhang("zero", []),
        simulation=Simulation(simulations.volatility_model_risk, _of_zhang("zero", [], (50, 250))),
    ),
}
