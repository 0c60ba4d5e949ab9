"""A notebook's parameters: their defaults, and the values that may replace them."""

import ast
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from tailbook.support.errors import InputError, look_up


def read_cells(notebook: Path) -> list[tuple[str, list[str], str]]:
    """The kind, the tags and the source of each cell; nbformat takes long to import."""
    cells = json.loads(notebook.read_bytes())["cells"]
    return [(cell["cell_type"], cell["metadata"].get("tags", []), "".join(cell["source"])) for cell in cells]


def declared_parameters(notebook: Path) -> dict[str, Any]:
    """The names and default values in the notebook's ``parameters`` cell."""
    cells = [source for _, tags, source in read_cells(notebook) if "parameters" in tags]
    if len(cells) != 1:
        raise InputError(
            f"{notebook.name} must have exactly one cell tagged 'parameters'; it has {len(cells)}."
        )
    assignments = [node for node in ast.parse(cells[0]).body if isinstance(node, ast.Assign)]
    return {ast.unparse(node.targets[0]): ast.literal_eval(node.value) for node in assignments}


def checked_parameters(notebook: Path, values: Mapping[str, Any]) -> dict[str, Any]:
    """``values`` converted to the types of the notebook's defaults; an unknown name is an error."""
    declared, checked = declared_parameters(notebook), {}
    for name, given in values.items():
        kind, value = type(look_up(declared, name, f"parameter of {notebook.stem}:")), given
        try:
            if kind is str:
                value = str(given)
            elif kind is float and not isinstance(given, bool):
                value = float(given)
            elif isinstance(given, str):
                value = yaml.safe_load(given)
        except (ValueError, TypeError, yaml.YAMLError):
            value = None
        if type(value) is not kind:
            raise InputError(f"The parameter {name} takes a value like {declared[name]!r}; got {given!r}.")
        checked[name] = value
    return checked
