"""The import paths of version 0.1.0 that now lead to another module. Its programs and pickles use them."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_LAWS = ("base", "bessel", "gev", "ghst", "integrated", "johnson", "nig", "skewed", "symmetric")
MOVED = {
    "runner": "cli.runner",
    "results": "cli.results",
    "report": "cli.report_page",
    "students": "cli.student_copies",
    "support.watched_kernel": "cli.kernel.watched",
    "forecasting.aggregation": "data.aggregation",
    "forecasting.bisection": "support.bisection",
    **{f"forecasting.{name}": f"laws.{name}" for name in ("cubic", "empirical", "mixture", "tabulated")},
    "models.jit": "support.jit",
    "models.special": "support.special",
    "models.pareto": "laws.pareto",
    "models.laws": "laws",
    **{f"models.laws.{name}": f"laws.{name}" for name in _LAWS},
}


class Forwarder(MetaPathFinder, Loader):
    """Answers an import of an old path with the module itself, so that no class exists twice."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, inside = name.partition(".")
        return ModuleSpec(name, self) if package == "tailbook" and inside in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        new_path = MOVED[module.__name__.removeprefix("tailbook.")]
        sys.modules[module.__name__] = import_module(f"tailbook.{new_path}")


def moved_submodule(package: str, name: str) -> ModuleType:
    """A package's ``__getattr__``, for a module that used to be its attribute."""
    if f"{package}.{name}".removeprefix("tailbook.") not in MOVED:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")
