"""Judging forecasts: backtests, scores and model comparison."""

from tailbook.evaluation.battery import backtest
from tailbook.evaluation.comparison import diebold_mariano, model_confidence_set
from tailbook.evaluation.dominance import dominance
from tailbook.evaluation.scores import expectile_score, fz_score, mse_score, qlike_score, tick_score
from tailbook.evaluation.side_by_side import compare

__all__ = [
    "backtest",
    "compare",
    "diebold_mariano",
    "dominance",
    "expectile_score",
    "fz_score",
    "model_confidence_set",
    "mse_score",
    "qlike_score",
    "tick_score",
]
