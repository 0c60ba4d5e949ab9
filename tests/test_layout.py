"""Imports point down, old paths lead to the same modules, and type checkers see the top-level names."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module

import pytest

from tailbook._moved import MOVED
from tailbook_compendium.paths import PACKAGE

LAYERS = [
    "support",
    "data",
    "laws",
    "models",
    "forecasting",
    "evaluation",
    "model_risk",
    "headlines",
    "reporting",
    "cli",
]


def imports():
    """For each module of a layer, the library's modules that it imports anywhere in its text."""
    files = {
        ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
        for path in PACKAGE.glob("*/**/*.py")
    }
    graph = {name: set() for name in files}
    for name, path in files.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and re.match(r"tailbook(?!\._moved)", node.module):
                source = node.module.removeprefix("tailbook").lstrip(".")
                for alias in node.names:
                    submodule = f"{source}.{alias.name}".lstrip(".")
                    graph[name].add(submodule if submodule in files else source)
    return graph


def test_imports_point_down_with_no_circle():
    graph = imports()
    for name, used in graph.items():
        height = LAYERS.index(name.partition(".")[0])
        assert all(LAYERS.index(other.partition(".")[0]) <= height for other in used), name
    TopologicalSorter(graph).prepare()


@pytest.mark.parametrize("old", MOVED)
def test_a_released_path_gives_the_module_that_moved(old):
    assert import_module(f"tailbook.{old}") is import_module(f"tailbook.{MOVED[old]}")


def test_a_released_path_is_still_an_attribute():
    program = "import tailbook as tb; tb.models.laws.LAWS, tb.forecasting.empirical.Empirical"
    subprocess.run([sys.executable, "-c", program], check=True)


def test_mypy_knows_the_top_level_names_and_catches_a_misspelt_one(tmp_path):
    program = "import tailbook as tb\nreveal_type(tb.Model().fit([1.0]).aic)\ntb.rolling_forcast\n"
    (tmp_path / "program.py").write_text(program)
    command = [sys.executable, "-m", "mypy", tmp_path / "program.py"]
    said = subprocess.run(command, cwd=PACKAGE.parents[1], capture_output=True, text=True).stdout
    assert "Revealed type is" in said and "float" in said and 'no attribute "rolling_forcast"' in said
