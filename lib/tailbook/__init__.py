"""Value at Risk, Expected Shortfall and model risk.

VaR and ES are positive losses, ``alpha`` is the tail probability, and a forecast is indexed by the
day it is for. Results are in the units of the input.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Imported on first use, so that the command line answers without loading numba and pandas.
_HOMES = {
    "InputError": "support.errors",
    "DataWarning": "support.errors",
    "DegenerateWarning": "support.errors",
    "load_returns": "data",
    "read_returns": "data",
    "Model": "models",
    "law": "models",
    "rolling_forecast": "forecasting",
    "Forecast": "forecasting",
    "HS": "forecasting",
    "EWMA": "forecasting",
    "FHS": "forecasting",
    "EVT": "forecasting",
    "TwoStep": "forecasting",
    "CornishFisher": "forecasting",
    "Unbiased": "forecasting",
    "FZ": "forecasting",
    "MarkovGARCH": "forecasting",
    "backtest": "evaluation",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    if name in {"data", "models", "forecasting", "evaluation", "model_risk", "reporting"}:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module 'tailbook' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
