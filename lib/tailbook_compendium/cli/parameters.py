"""A notebook's parameters: their defaults, and the values that may replace them."""

import ast
import datetime
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from tailbook.support.errors import InputError, look_up

_ITEMS_A_LINE = 7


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


def _literal(value: Any) -> str:
    """``value`` as Python, with a long list over several lines."""
    if isinstance(value, str) and value.isprintable():
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"A parameter must be a finite number; got {value}.")
    if isinstance(value, datetime.date):  # YAML reads an unquoted date as one
        return _literal(str(value))
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(key)}: {_literal(entry)}" for key, entry in value.items()) + "}"
    if not isinstance(value, list):
        return repr(value)
    items = [_literal(item) for item in value]
    rows = [", ".join(items[first : first + _ITEMS_A_LINE]) for first in range(0, len(items), _ITEMS_A_LINE)]
    return f"[{''.join(rows)}]" if len(rows) < 2 else "[\n" + "".join(f"    {row},\n" for row in rows) + "]"


def with_values(source: str, values: Mapping[str, Any]) -> str:
    """A parameters cell with other values written into it, and its comments kept.

    papermill would add a second cell that overrides this one, so that a reader's edits had no effect.
    """
    lines = source.encode().split(b"\n")  # ast counts columns in bytes
    for node in reversed(ast.parse(source).body):
        if isinstance(node, ast.Assign) and (name := ast.unparse(node.targets[0])) in values:
            old, last = node.value, node.value.end_lineno or node.value.lineno
            if ast.literal_eval(old) != values[name]:
                before, after = lines[old.lineno - 1][: old.col_offset], lines[last - 1][old.end_col_offset :]
                lines[old.lineno - 1 : last] = [before + _literal(values[name]).encode() + after]
    return b"\n".join(lines).decode()
