"""Imports point down, the library stands alone and stays small, and old paths lead to the same modules."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.metadata import version

import pytest
from helpers import ROOT

import tailbook as tb
from tailbook._moved import MOVED

LIB = ROOT / "lib"
LAYERS = [
    *(
        f"tailbook.{name}"
        for name in ("support", "laws", "models", "forecasting", "evaluation", "model_risk")
    ),
    *(
        f"tailbook_compendium.{name}"
        for name in (
            "paths",
            "files",
            "profiles",
            "outside_input",
            "reader",
            "data",
            "headlines",
            "reporting",
            "cli",
        )
    ),
]


def height(module):
    return LAYERS.index(".".join(module.split(".")[:2]))


def imports():
    """For each module of a layer, the modules of ours that it imports anywhere in its text."""
    names = {path: ".".join(path.relative_to(LIB).with_suffix("").parts) for path in LIB.rglob("*.py")}
    files = {
        name.removesuffix(".__init__"): path
        for path, name in names.items()
        if "._" not in name.removesuffix(".__init__")
    }
    graph = {name: set() for name in files if "." in name}
    for name, used in graph.items():
        for node in ast.walk(ast.parse(files[name].read_text(encoding="utf-8"))):
            if (
                isinstance(node, ast.ImportFrom)
                and node.module.startswith("tailbook")
                and node.module != "tailbook._moved"
            ):
                for alias in node.names:
                    submodule = f"{node.module}.{alias.name}"
                    used.add(submodule if submodule in files else node.module)
    return graph


def test_imports_point_down_with_no_circle():
    graph = imports()
    for name, used in graph.items():
        assert all(height(other) <= height(name) for other in used), name
    TopologicalSorter(graph).prepare()


def test_the_library_fits_forecasts_and_backtests_without_the_compendium_or_its_packages():
    program = """
import sys
absent = "tailbook_compendium matplotlib seaborn statsmodels arch IPython yaml typer python_calamine"
sys.modules.update(dict.fromkeys(absent.split()))
import tailbook as tb
r = tb.Model("zero").simulate({"omega": 0.1, "alpha": 0.1, "beta": 0.8}, 600, seed=0).returns[:, 0]
f = tb.rolling_forecast(r, tb.EVT(), 300, 100)
print(tb.Model().fit(r).converged, len(tb.backtest(f, 0.025, simulations=200)), len(tb.model_risk.__all__) > 0)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == [
        "True",
        "20",
        "True",
    ]


def lines_of_code(folder):
    """Without blanks, comments and docstrings."""
    count = 0
    for path in folder.rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        docstrings = [
            n
            for n in ast.walk(ast.parse(text))
            if isinstance(n, ast.Expr) and isinstance(n.value, ast.Constant)
        ]
        prose = {line for node in docstrings for line in range(node.lineno, node.end_lineno + 1)}
        lines = [line.strip() for number, line in enumerate(text.splitlines(), 1) if number not in prose]
        count += sum(line != "" and not line.startswith("#") for line in lines)
    return count


def test_the_library_stays_small():
    assert lines_of_code(LIB / "tailbook") <= 8_500
    assert lines_of_code(LIB) <= 15_500


def test_the_installed_version_is_the_librarys():
    assert version("tailbook") == tb.__version__


@pytest.mark.parametrize("old", MOVED)
def test_a_released_path_gives_the_module_that_moved(old):
    assert import_module(f"tailbook.{old}") is import_module(MOVED[old])


def test_a_path_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError, match=r"tailbook\.data\.nothing"):
        import_module("tailbook.data.nothing")


def test_a_released_path_is_still_an_attribute():
    program = (
        "import tailbook as tb; tb.models.laws.LAWS, tb.forecasting.empirical.Empirical, tb.data.reader.read_table, "
        "tb.data.aggregation.factor_sum, tb.headlines.PLANS"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
