"""Measures of model risk, for anyone's forecasts."""

from tailbook.model_risk.agreement import tau_x
from tailbook.model_risk.corrections import backtest_corrections
from tailbook.model_risk.loss_function import loss_measures
from tailbook.model_risk.multipliers import multiplier_gaps, optimal_multipliers, score_model_risk
from tailbook.model_risk.volatility import mincer_zarnowitz, volatility_model_risk
from tailbook.model_risk.worst_case import worst_case_measures

__all__ = [
    "backtest_corrections",
    "loss_measures",
    "mincer_zarnowitz",
    "multiplier_gaps",
    "optimal_multipliers",
    "score_model_risk",
    "tau_x",
    "volatility_model_risk",
    "worst_case_measures",
]
