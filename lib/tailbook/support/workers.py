"""Running independent tasks on several cores, with progress shown in a terminal only."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

from joblib import cpu_count
from tqdm import tqdm

from tailbook.support.cluster import remote_results
from tailbook.support.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")

COMPILING = "tailbook is compiling its code for this machine. That takes seconds for each new model, and is done once."

_MOST_COPIES = 4  # each takes memory of its own
_state = threading.local()


def worker_count(n_jobs: int | None) -> int:
    """The number of workers: ``n_jobs``, else ``TAILBOOK_JOBS``, else (or for -1) every core."""
    if n_jobs is None:
        chosen = os.environ.get("TAILBOOK_JOBS") or "-1"
        if not chosen.removeprefix("-").isdigit():
            raise InputError(f"TAILBOOK_JOBS must be a number of workers; got {chosen!r}.")
        n_jobs = int(chosen)
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, Integral) or (n_jobs < 1 and n_jobs != -1):
        raise InputError(f"n_jobs must be a positive whole number, or -1 for all cores; got {n_jobs!r}.")
    return cpu_count() if n_jobs == -1 else int(n_jobs)


def inside_task() -> bool:
    """Whether this thread is running one of the tasks of ``run_tasks``."""
    return getattr(_state, "busy", False)


def _alone(function: Callable[[Task], Result], task: Task) -> Result:
    _state.busy = True
    try:
        return function(task)
    finally:
        _state.busy = False


def run_tasks(
    function: Callable[[Task], Result], tasks: Iterable[Task], title: str, n_jobs: int | None = None
) -> list[Result]:
    """Apply ``function`` to each task, and return the results in the tasks' order.

    The workers are threads, as the kernels release the interpreter lock; or the cluster that
    ``TAILBOOK_SCHEDULER`` names. Tasks started from inside a task run one after another, since the
    cores are already busy.
    """
    tasks, workers, run = list(tasks), worker_count(n_jobs), partial(_alone, function)
    if inside_task():
        return [function(task) for task in tasks]
    results: Iterable[Result]
    if len(tasks) > 1 and (address := os.environ.get("TAILBOOK_SCHEDULER")):
        results = remote_results(run, tasks, address)
    elif workers == 1 or len(tasks) < 2:
        results = map(run, tasks)
    elif getattr(_state, "forking", False) and can_fork():
        return _forked(run, tasks, workers)
    else:
        results = _threaded(run, tasks, workers)
    return list(_with_progress(results, len(tasks), title))


def _threaded(run: Callable[[Task], Result], tasks: list[Task], workers: int) -> Iterator[Result]:
    # joblib polls for results every 10 ms, which is as long as a whole chunk of fits takes.
    pool = ThreadPoolExecutor(workers)
    try:
        yield from pool.map(run, tasks)
    finally:
        pool.shutdown(cancel_futures=True)


def can_fork() -> bool:
    """Whether it is safe to copy this process: on Linux, with no other thread."""
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def forking() -> Iterator[None]:
    """Run this thread's tasks in copies of the process, if it can be copied.

    Unlike threads, the copies can compile, and run Python, at the same time.
    """
    _state.forking = True
    try:
        yield
    finally:
        _state.forking = False


def _inherited_task(number: int) -> Any:
    run, tasks = _state.inherited
    return run(tasks[number])


def _forked(run: Callable[[Task], Result], tasks: list[Task], workers: int) -> list[Result]:
    _state.inherited = run, tasks
    pool = ProcessPoolExecutor(min(workers, _MOST_COPIES), multiprocessing.get_context("fork"))
    try:
        return list(pool.map(_inherited_task, range(len(tasks))))
    finally:
        pool.shutdown(cancel_futures=True)
        del _state.inherited


def _with_progress(results: Iterable[Result], total: int, title: str) -> Iterator[Result]:
    # Under the runner, progress goes to a file that it watches, so none lands in the notebook.
    board = os.environ.get("TAILBOOK_PROGRESS")
    bar = tqdm(results, title, total, leave=False, delay=2, disable=True if board else None)
    for done, result in enumerate(bar, 1):
        if board:
            with suppress(OSError):
                Path(board).write_text(f"{title} {done}/{total}" if done < total else "", encoding="utf-8")
        yield result
