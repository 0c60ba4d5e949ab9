"""Keeping the results of a notebook's tasks, so that a run that was stopped carries on."""

import ast
import functools
import itertools
import os
import pickle
import warnings
from collections.abc import Callable, Iterable
from importlib.metadata import distributions
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython

from tailbook.support import cache
from tailbook.support.ledger import LEDGER
from tailbook.support.workers import inside_task, run_tasks
from tailbook_compendium.reporting.outside_input import OUTSIDE_INPUT

_PROSE = {"say", "notice", "finish"}
_maps = itertools.count()  # tells apart the maps of one cell


class _WithoutProse(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.AST:
        name = getattr(node.func, "id", getattr(node.func, "attr", ""))
        if any(isinstance(part, ast.NamedExpr) for part in ast.walk(node)):
            return node  # a sentence that assigns with := is code
        if name in _PROSE:
            return ast.Constant(None)
        if name in {"figure", "show"}:
            node.args = [word for word in node.args if not isinstance(word, ast.Constant | ast.JoinedStr)]
        return self.generic_visit(node)


def code_digest(cells: Iterable[str]) -> str:
    """A hash of code that leaves out its comments, layout, captions and sentences."""

    def meaning(cell: str) -> str:
        try:
            return ast.dump(_WithoutProse().visit(ast.parse(cell)))
        except SyntaxError:
            return cell

    return cache.fingerprint(*map(meaning, cells))


@functools.cache
def _installed_packages() -> str:
    """A hash of every package's version, since a task may use any of them."""
    return cache.fingerprint(sorted({f"{package.name} {package.version}" for package in distributions()}))


def _data_read() -> list[tuple[str, str]]:
    """Every file that tailbook has read. Threads read in any order; files of one name stay in theirs."""
    return sorted(LEDGER.files.history, key=lambda entry: entry[0])


def _key_of_next_map() -> str | None:
    """A hash of all that the next map's tasks can depend on; None where that cannot be known.

    It is known only under the runner, whose kernel starts empty, runs each cell once and is watched.
    """
    shell = get_ipython()
    if shell is None or not OUTSIDE_INPUT.watching or inside_task():
        return None
    if OUTSIDE_INPUT.first:
        warnings.warn(
            f"This notebook takes input from {OUTSIDE_INPUT.first}, so its tasks are computed afresh in every run. "
            "A file that tailbook reads, as with `read_returns`, lets a run carry on where it stopped.",
            stacklevel=1,
        )
        return None
    code = code_digest(shell.user_ns["In"])
    chosen = os.environ.get("TAILBOOK_CHOSEN")  # naming a date, even its default, cuts the user's file
    draw = os.environ.get("TAILBOOK_VENDOR_DRAW"), os.environ.get("TAILBOOK_NUDGE")
    return cache.fingerprint(code, chosen, draw, next(_maps), cache.source_digest("."), _data_read())


def remembered_map(
    function: Callable[[Any], Any], tasks: Iterable[Any], title: str, keep_fits: bool
) -> list[Any]:
    """``Page.map``."""
    tasks = list(tasks)  # before the key is made: a generator may read data
    key, data_in_key = _key_of_next_map(), set(_data_read())

    def compute(task: Any) -> cache.Arrays:
        with LEDGER.apart() as made, cache.bypassed(not keep_fits):
            result = OUTSIDE_INPUT.run_task(function, task) if key else function(task)
        return {"pickled": np.frombuffer(pickle.dumps((result, made.counts)), np.uint8)}

    def read_nothing_new() -> bool:
        return not OUTSIDE_INPUT.first and set(_data_read()) <= data_in_key

    def run(numbered: tuple[int, Any]) -> Any:
        number, task = numbered
        if key is None:
            entry = compute(task)
        else:
            entry = cache.cached(
                lambda: compute(task), key, number, _installed_packages(), keep=read_nothing_new
            )
        result, counts = pickle.loads(entry["pickled"].data)
        LEDGER.count(*counts)
        return result

    return run_tasks(run, enumerate(tasks), title)
