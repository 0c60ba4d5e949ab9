"""Keeping the results of a notebook's tasks, so that a run that was stopped carries on."""

import functools
import itertools
import os
import pickle
from collections.abc import Callable, Iterable
from importlib.metadata import distributions
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython

from tailbook.support import cache, nudge
from tailbook.support.errors import InputError
from tailbook.support.ledger import LEDGER
from tailbook.support.sources import Sources
from tailbook.support.workers import inside_task, run_tasks
from tailbook_compendium import paths
from tailbook_compendium.outside_input import OUTSIDE_INPUT
from tailbook_compendium.reporting.prose import code_digest

_SOURCES = Sources(paths.PACKAGE)
# The variables that change a notebook's data. Naming a date, even its default, cuts the user's file.
_VARIABLES = ("TAILBOOK_CHOSEN", "TAILBOOK_VENDOR_DRAW", nudge.VARIABLE)
_maps = itertools.count()  # tells apart the maps of one cell


def source_digest() -> str:
    """A hash of the source of the library and the compendium."""
    return cache.source_digest(".") + _SOURCES.digest(".")


@functools.cache
def _installed_packages() -> str:
    """A hash of every package's version, since a task may use any of them."""
    return cache.fingerprint(sorted({f"{package.name} {package.version}" for package in distributions()}))


def _key_of_next_map(inputs: set[str]) -> str | None:
    """A hash of all that the next map's tasks can depend on; None where that cannot be known.

    It is known only under the runner, whose kernel starts empty, runs each cell once and is watched.
    """
    shell = get_ipython()
    if shell is None or not OUTSIDE_INPUT.watching or inside_task() or not _SOURCES.unchanged("."):
        return None
    code, variables = code_digest(shell.user_ns["In"]), [os.environ.get(name) for name in _VARIABLES]
    return cache.fingerprint(code, variables, next(_maps), source_digest(), sorted(inputs))


def remembered_map(
    function: Callable[[Any], Any], tasks: Iterable[Any], title: str, keep_fits: bool
) -> list[Any]:
    """``Page.map``."""
    tasks = list(tasks)  # before the key is made: a generator may read data
    inputs, source = set(OUTSIDE_INPUT.seen), source_digest()
    key = _key_of_next_map(inputs)

    def compute(task: Any) -> cache.Arrays:
        with LEDGER.apart() as made, cache.bypassed(not keep_fits):
            result = function(task)
        return {"pickled": np.frombuffer(pickle.dumps((result, made.counts)), np.uint8)}

    def recall(number: int, task: Any) -> cache.Arrays:
        OUTSIDE_INPUT.watch()  # on a cluster's worker too
        before = len(OUTSIDE_INPUT.seen)

        def read_nothing_new() -> bool:
            return inputs.issuperset(OUTSIDE_INPUT.seen[before:])

        return cache.cached(lambda: compute(task), key, number, _installed_packages(), keep=read_nothing_new)

    def run(numbered: tuple[int, Any]) -> Any:
        if source_digest() != source:
            raise InputError(
                "A worker has another version of tailbook. Install the same one on every worker."
            )
        entry = recall(*numbered) if key else compute(numbered[1])
        result, counts = pickle.loads(entry["pickled"].data)
        LEDGER.count(*counts)
        return result

    return run_tasks(run, enumerate(tasks), title)
