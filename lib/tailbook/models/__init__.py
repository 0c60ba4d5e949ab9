"""Volatility models and their estimation by maximum likelihood."""

from functools import partial
from typing import TYPE_CHECKING

from tailbook._moved import moved_submodule
from tailbook.laws import law
from tailbook.laws.base import Law
from tailbook.laws.pareto import fit_pareto
from tailbook.models.batches import simulate_batches
from tailbook.models.fit import Fit
from tailbook.models.model import Model

__all__ = ["Fit", "Law", "Model", "fit_pareto", "law", "simulate_batches"]

if not TYPE_CHECKING:
    __getattr__ = partial(moved_submodule, __name__)
