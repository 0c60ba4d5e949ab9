"""Value at Risk, Expected Shortfall and model risk.

VaR and ES are positive losses, ``alpha`` is the tail probability, and a forecast is indexed by the
day it is for. Results are in the units of the input.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from tailbook._moved import Forwarder, moved_submodule

__version__ = "0.3.0"
__all__ = [
    "EVT",
    "EWMA",
    "FHS",
    "FZ",
    "HS",
    "CornishFisher",
    "DataWarning",
    "DegenerateWarning",
    "Forecast",
    "InputError",
    "MarkovGARCH",
    "Model",
    "TwoStep",
    "Unbiased",
    "average",
    "backtest",
    "compare",
    "law",
    "load_returns",
    "read_returns",
    "rolling_forecast",
]

sys.meta_path.insert(0, Forwarder())

# Editors and type checkers read these imports. At run time each name is imported on first use, so
# that the command line answers without loading numba and pandas.
if TYPE_CHECKING:
    from tailbook import evaluation as evaluation
    from tailbook import forecasting as forecasting
    from tailbook import laws as laws
    from tailbook import model_risk as model_risk
    from tailbook import models as models
    from tailbook.evaluation import backtest, compare
    from tailbook.forecasting import (
        EVT,
        EWMA,
        FHS,
        FZ,
        HS,
        CornishFisher,
        Forecast,
        MarkovGARCH,
        TwoStep,
        Unbiased,
        average,
        rolling_forecast,
    )
    from tailbook.laws import law
    from tailbook.models import Model
    from tailbook.support.errors import DataWarning, DegenerateWarning, InputError
    from tailbook_compendium import data as data
    from tailbook_compendium import headlines as headlines
    from tailbook_compendium import reporting as reporting
    from tailbook_compendium.data import load_returns, read_returns
else:
    _LAYERS = ("support.errors", "laws", "models", "forecasting", "evaluation", "model_risk")
    _FROM_THE_COMPENDIUM = {"load_returns": "data", "read_returns": "reader"}

    def __getattr__(name: str) -> Any:
        if name in _LAYERS:
            return import_module(f"tailbook.{name}")
        if name in _FROM_THE_COMPENDIUM:
            return getattr(import_module(f"tailbook_compendium.{_FROM_THE_COMPENDIUM[name]}"), name)
        if name not in __all__:
            return moved_submodule(__name__, name)
        # The lowest layer that has the name is its home, so no layer above that one is loaded.
        layers = (import_module(f"tailbook.{layer}") for layer in _LAYERS)
        return next(
            getattr(layer, name) for layer in layers if name in getattr(layer, "__all__", vars(layer))
        )

    def __dir__() -> list[str]:
        return __all__
