"""Describing what users can rely on: names, arguments, commands, make targets and notebooks.

Each `released/COMMIT/interface.yml` is this description of a release. With that commit checked out in RELEASE:

    PYTHONPATH=RELEASE/lib python tests/promises/interface.py RELEASE > tests/promises/released/COMMIT/interface.yml
"""

import ast
import dataclasses
import importlib
import inspect
import json
import re
import sys
import textwrap
from pathlib import Path

import typer
import yaml

from tailbook.cli import app

NOT_CALLABLE = "attribute"


def arguments(function):
    """The words of the signature without its annotations, such as ['r', 'alpha=0.01', '*', 'seed=0']."""
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    words = []
    for parameter in bare:
        if parameter.kind is parameter.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        if parameter.name != "self" and not parameter.name.startswith("_"):
            words.append(str(parameter))
    by_position_only = sum(p.kind is p.POSITIONAL_ONLY and p.name != "self" for p in bare)
    if by_position_only:
        words.insert(by_position_only, "/")
    return words


def _instance_attributes(cls):
    """The names that the class, or a base of ours, declares or assigns to `self`."""
    names = set()
    for base in cls.__mro__:
        if base.__module__.startswith("tailbook"):
            names.update(inspect.get_annotations(base))
            for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(base)))):
                assigned = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
                if assigned and ast.unparse(node.value) == "self":
                    names.add(node.attr)
    return names


def describe_class(cls):
    if issubclass(cls, Exception):
        return {"caught as": [base.__name__ for base in cls.__mro__[1:-2]]}
    operators = {"__len__", "__iter__", "__getitem__", "__call__"}
    members = {}
    for name in sorted({*dir(cls), *_instance_attributes(cls)}):
        if name in operators or not name.startswith("_"):
            member = getattr(cls, name, None)
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            members[name] = arguments(member) if is_method else NOT_CALLABLE
    description = {"arguments": arguments(cls), "members": members}
    if dataclasses.is_dataclass(cls):
        fields = [field for field in dataclasses.fields(cls) if not field.name.startswith("_")]
        description["fields"] = [field.name for field in fields]
        # A signature hides the defaults that a factory makes.
        made = {
            f"{f.name}=<factory>": f"{f.name}={f.default_factory()}"
            for f in fields
            if callable(f.default_factory)
        }
        description["arguments"] = [made.get(word, word) for word in description["arguments"]]
    return description


def describe(path):
    """What a dotted name such as `tailbook.models.Fit` offers, when it is imported from that place."""
    module, name = path.rsplit(".", 1)
    thing = getattr(importlib.import_module(module), name)
    if inspect.isclass(thing):
        return describe_class(thing)
    return {"arguments": arguments(thing)} if callable(thing) else {}


def module_names(root):
    """Every path that can be imported, without running a program."""
    files = [path.relative_to(root / "lib") for path in root.glob("lib/**/*.py") if path.stem != "__main__"]
    return sorted(".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in files)


def exported(root):
    """The `__all__` of each module that has one."""
    modules = map(importlib.import_module, module_names(root))
    return {module.__name__: sorted(module.__all__) for module in modules if hasattr(module, "__all__")}


def _cells(notebook):
    cells = json.loads(notebook.read_bytes())["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code"]


def imported(root):
    """The dotted names that the notebooks and the documentation import."""
    texts = [path.read_text(encoding="utf-8") for path in [root / "README.md", *root.glob("docs/**/*.md")]]
    texts += ["".join(cell["source"]) for path in root.glob("notebooks/**/*.ipynb") for cell in _cells(path)]
    statements = re.findall(r"from (tailbook[\w.]*) import (\([^)]*\)|.*)", "\n".join(texts))
    return {f"{module}.{name}" for module, names in statements for name in re.findall(r"\w+", names)}


def commands():
    """Each command's arguments in order, as for a function, and what each spelling of an option takes."""
    found = {}
    for name, command in typer.main.get_command(app).commands.items():
        found[name] = {"arguments": [], "options": {}}
        for parameter in command.params:
            if parameter.param_type_name == "argument":
                word = parameter.name if parameter.required else f"{parameter.name}={parameter.default!r}"
                found[name]["arguments"].append(word)
            else:
                takes = "flag" if parameter.is_flag else "required value" if parameter.required else "value"
                found[name]["options"] |= dict.fromkeys(parameter.opts + parameter.secondary_opts, takes)
    return found


def make_targets(root):
    rules = re.findall(r"^([a-z][a-z -]*):(?!=)", (root / "Makefile").read_text(), re.MULTILINE)
    return list(dict.fromkeys(" ".join(rules).split()))


def notebook_parameters(notebook):
    """The type of each parameter, which decides the values that `-p` and a profile may give it."""
    (cell,) = [cell for cell in _cells(notebook) if "parameters" in cell["metadata"].get("tags", [])]
    assignments = [node for node in ast.parse("".join(cell["source"])).body if isinstance(node, ast.Assign)]
    return {node.targets[0].id: type(ast.literal_eval(node.value)).__name__ for node in assignments}


def interface(root):
    public = {f"{module}.{name}" for module, names in exported(root).items() for name in names}
    return {
        "modules": module_names(root),
        "exported": exported(root),
        "names": {path: describe(path) for path in sorted(public | imported(root))},
        "commands": commands(),
        "make targets": make_targets(root),
        "notebooks": {
            path.relative_to(root / "notebooks").as_posix(): notebook_parameters(path)
            for path in sorted(root.glob("notebooks/**/*.ipynb"))
        },
    }


if __name__ == "__main__":
    print("# The interface of the released commit, written by interface.py. Do not edit it to pass a test.")
    yaml.safe_dump(
        interface(Path(sys.argv[1])), sys.stdout, default_flow_style=None, sort_keys=False, width=110
    )
