"""A program, command or profile that worked with the release still works. Additions are free."""

import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest
import yaml
from helpers import ROOT
from promises import interface

import tailbook as tb
from tailbook.data import read_table

RELEASES = {
    path.parent.name: yaml.safe_load(path.read_text())
    for path in sorted(Path(__file__).parent.glob("released/*/interface.yml"))
}


def in_each_release(part):
    """Run a test on each name in that part of each release's interface, with what the release says of it."""
    cases = {
        f"{commit}-{name}": (name, released)
        for commit, release in RELEASES.items()
        for name, released in release[part].items()
    }
    return pytest.mark.parametrize(("name", "released"), cases.values(), ids=cases)


def parse(words):
    """The names that go by position, in order; those that go by keyword; and every default, None if required."""
    by_position, by_keyword, defaults, after_star = [], set(), {}, False
    for word in words:
        name, _, default = word.partition("=")
        if name == "/":
            by_keyword.clear()
        elif name.startswith("*"):
            after_star = True
        else:
            defaults[name] = default or None
            by_keyword.add(name)
            if not after_star:
                by_position.append(name)
    return by_position, by_keyword, defaults


def broken_calls(released, today):
    """The ways in which a call that suited the released arguments would fail today, or mean something else."""
    old_order, old_keywords, old_defaults = parse(released)
    new_order, new_keywords, new_defaults = parse(today)
    faults = [f"{name} is no longer a keyword" for name in sorted(old_keywords - new_keywords)]
    if new_order[: len(old_order)] != old_order:
        faults.append(f"the order was {old_order}, and is {new_order}")
    for name, default in new_defaults.items():
        if name not in old_defaults and default is None:
            faults.append(f"{name} is new and required")
        elif old_defaults.get(name) not in (None, default):
            faults.append(f"the default of {name} was {old_defaults[name]}, and is {default}")
    for pattern, extras in {r"\*\w+": "further positions", r"\*\*\w+": "further keywords"}.items():
        took, takes = (any(re.fullmatch(pattern, word) for word in words) for words in (released, today))
        if took and not takes:
            faults.append(f"it no longer takes {extras}")
        elif took and extras == "further positions" and new_order != old_order:
            faults.append("a new argument takes one of the further positions")
    return faults


def broken_uses(released, today):
    """The same for all that `interface.describe` says of a function or a class."""
    faults = broken_calls(released["arguments"], today["arguments"]) if "arguments" in released else []
    for key in ("fields", "caught as"):
        faults += [
            f"{key}: {name} is gone" for name in released.get(key, []) if name not in today.get(key, [])
        ]
    for name, old in released.get("members", {}).items():
        new = today["members"].get(name)
        if type(new) is not type(old):
            faults.append(f"{name} is gone, or changed between method and attribute")
        elif old != interface.NOT_CALLABLE:
            faults += [f"{name}: {fault}" for fault in broken_calls(old, new)]
    return faults


@in_each_release("exported")
def test_released_names_are_still_exported(name, released):
    assert set(released) <= set(import_module(name).__all__)


def test_every_released_module_is_imported_under_its_one_name_of_today():
    for path in RELEASES["e52cd85"]["modules"]:
        module = import_module(path)
        assert module is import_module(module.__name__) and module.__file__, path


@in_each_release("names")
def test_a_released_name_is_imported_and_used_as_before(name, released):
    assert broken_uses(released, interface.describe(name)) == []


def test_mypy_knows_the_type_of_every_exported_name_and_catches_a_misspelt_one(tmp_path):
    lines = ["import tailbook as tb", "tb.rolling_forcast", "reveal_type(tb.data.load_table)"]
    for number, (module, names) in enumerate(RELEASES["e52cd85"]["exported"].items()):
        lines += [
            f"from {module} import {name} as m{number}_{name}; reveal_type(m{number}_{name})"
            for name in names
        ]
    (tmp_path / "program.py").write_text("\n".join(lines))
    command = [sys.executable, "-m", "mypy", tmp_path / "program.py"]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert said.count("Revealed type is") == len(lines) - 2 and 'Revealed type is "Any"' not in said
    assert said.count(": error:") == 1 and 'no attribute "rolling_forcast"' in said


def test_the_readers_take_the_released_keywords_of_layout(tmp_path):
    """A signature shows these only as `**layout`."""
    file = tmp_path / "returns.csv"
    file.write_text(
        "Exported\nDay;Café\n01/02/2020;1,5\n02/02/2020;-0,5\n03/02/2020;0,25\n", encoding="latin-1"
    )
    layout = {"date_column": "Day", "dates": "dmy", "decimal": ",", "delimiter": ";"}
    layout |= {"encoding": "latin-1", "sheet": None, "skip_lines": 1}
    expected = dict(zip(pd.date_range("2020-02-01", periods=3), [1.5, -0.5, 0.25], strict=True))
    assert read_table(file, **layout)["Café"].to_dict() == expected
    returns = tb.read_returns(file, "Café", kind="returns", units="percent", **layout)
    assert returns.to_dict() == pytest.approx(expected)


@in_each_release("commands")
def test_a_released_command_takes_its_arguments_and_options(name, released):
    today = interface.commands()[name]
    assert broken_calls(released["arguments"], today["arguments"]) == []
    for option, takes in released["options"].items():
        assert today["options"][option] in (takes, takes.removeprefix("required ")), option
    required = {option for option, takes in today["options"].items() if takes == "required value"}
    assert required <= set(released["options"])


def test_released_make_targets_remain_and_the_default_is_the_same():
    today = interface.make_targets(ROOT)
    for release in RELEASES.values():
        assert set(release["make targets"]) <= set(today)
        assert today[0] == release["make targets"][0]


@in_each_release("notebooks")
def test_a_released_notebook_keeps_its_path_and_parameters(name, released):
    today = interface.notebook_parameters(ROOT / "notebooks" / name)
    assert released.items() <= today.items()


@pytest.mark.parametrize(
    ("today", "breaks"),
    [
        (lambda r, alpha=0.01, *, seed=0, **more: None, False),
        (lambda r, alpha=0.01, added=1, *, first=2, seed=0, **more: None, False),
        (lambda r=None, alpha=0.01, seed=0, **more: None, False),
        (lambda r, *, seed=0, **more: None, True),
        (lambda r, added=1, alpha=0.01, *, seed=0, **more: None, True),
        (lambda returns, alpha=0.01, *, seed=0, **more: None, True),
        (lambda r, alpha=0.05, *, seed=0, **more: None, True),
        (lambda r, alpha, *, seed=0, **more: None, True),
        (lambda r, *, alpha=0.01, seed=0, **more: None, True),
        (lambda r, /, alpha=0.01, *, seed=0, **more: None, True),
        (lambda r, alpha=0.01, *, seed=0, added, **more: None, True),
        (lambda r, alpha=0.01, *, seed=0: None, True),
    ],
)
def test_the_check_passes_additions_and_fails_any_other_change(today, breaks):
    released = ["r", "alpha=0.01", "*", "seed=0", "**more"]
    assert bool(broken_calls(released, interface.arguments(today))) == breaks
