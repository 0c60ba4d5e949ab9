"""The example in every docstring of the library gives what it shows."""

import doctest
import pkgutil
from importlib import import_module

import pytest

PACKAGES = [
    import_module(f"tailbook.{name}")
    for name in ("laws", "models", "forecasting", "evaluation", "model_risk")
]
MODULES = [found.name for p in PACKAGES for found in pkgutil.walk_packages(p.__path__, f"{p.__name__}.")]
EXAMPLES = {
    test.name: test
    for module in [*PACKAGES, *map(import_module, MODULES)]
    for test in doctest.DocTestFinder().find(module)
    if test.examples
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_what_it_shows(name):
    assert doctest.DocTestRunner().run(EXAMPLES[name]).failed == 0
