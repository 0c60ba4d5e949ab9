"""The import paths of earlier releases that now lead to another module. Their programs and pickles use them."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# A package takes its modules with it, unless one has an entry of its own.
MOVED = {
    "cli": "tailbook_compendium.cli",
    "data": "tailbook_compendium.data",
    "data.aggregation": "tailbook.forecasting.aggregation",
    "data.reader": "tailbook_compendium.reader",
    "forecasting.bisection": "tailbook.support.bisection",
    "forecasting.cubic": "tailbook.laws.cubic",
    "forecasting.empirical": "tailbook.laws.empirical",
    "forecasting.mixture": "tailbook.laws.mixture",
    "forecasting.tabulated": "tailbook.laws.tabulated",
    "headlines": "tailbook_compendium.headlines",
    "models.jit": "tailbook.support.jit",
    "models.laws": "tailbook.laws",
    "models.pareto": "tailbook.laws.pareto",
    "models.special": "tailbook.support.special",
    "report": "tailbook_compendium.cli.report_page",
    "reporting": "tailbook_compendium.reporting",
    "results": "tailbook_compendium.cli.results",
    "runner": "tailbook_compendium.cli.runner",
    "students": "tailbook_compendium.cli.student_copies",
    "support.files": "tailbook_compendium.files",
    "support.outside_input": "tailbook_compendium.outside_input",
    "support.paths": "tailbook_compendium.paths",
    "support.profiles": "tailbook_compendium.profiles",
    "support.watched_kernel": "tailbook_compendium.cli.kernel.watched",
}


def new_path(name: str) -> str | None:
    """Where a module such as ``tailbook.data.reader.table`` is today; None if it has not moved."""
    moved = [old for old in MOVED if f"{name}.".startswith(f"tailbook.{old}.")]
    if not moved:
        return None
    closest = max(moved, key=len)
    return MOVED[closest] + name.removeprefix(f"tailbook.{closest}")


class Forwarder(MetaPathFinder, Loader):
    """Answers an import of an old path with the module itself, so that no class exists twice."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        today = new_path(name)
        return ModuleSpec(name, self, loader_state=today) if today and find_spec(today) else None

    def exec_module(self, module: Any) -> None:
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


def moved_submodule(package: str, name: str) -> ModuleType:
    """A package's ``__getattr__``, for a module that used to be its attribute."""
    if not new_path(f"{package}.{name}"):
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")
