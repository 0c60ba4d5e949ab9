"""The findings for which the studies would be cited, each as one signed effect that any market can test."""

from tailbook_compendium.headlines.coverage import artificial_effects
from tailbook_compendium.headlines.estimates import market_effects, simulated_effects, varied_effects
from tailbook_compendium.headlines.intervals import Effect, pooled_effect
from tailbook_compendium.headlines.listing import questions
from tailbook_compendium.headlines.plans import PLANS
from tailbook_compendium.headlines.series import document_series, panel_series
from tailbook_compendium.headlines.tasks import Task, measure, simulate

__all__ = [
    "PLANS",
    "Effect",
    "Task",
    "artificial_effects",
    "document_series",
    "market_effects",
    "measure",
    "panel_series",
    "pooled_effect",
    "questions",
    "simulate",
    "simulated_effects",
    "varied_effects",
]
