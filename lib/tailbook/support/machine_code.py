"""Keeping machine code on disk, so that each kernel is compiled once on a machine, by one process."""

import mmap
import multiprocessing
import os
import pickle
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock

from tailbook.support.cache import fingerprint
from tailbook.support.folders import PACKAGE, compiled_folder, is_writable
from tailbook.support.processor import arithmetic
from tailbook.support.sources import SOURCES
from tailbook.support.workers import COMPILING, worker_count

_announced = mmap.mmap(-1, 1)  # a byte that forked copies share
_PATIENCE_SECONDS = 90  # with another process, which may have been suspended


def _announce() -> None:
    """Say once, among this process and its copies, that code is being compiled."""
    if _announced[0]:
        return
    _announced[0] = 1
    if board := os.environ.get("TAILBOOK_PROGRESS"):  # the runner says it, so that no notebook holds it
        with suppress(OSError):
            Path(board).with_suffix(".compiling").touch()
    else:
        print(COMPILING, file=sys.stderr, flush=True)


class _SturdyCache(FunctionCache):
    """numba's cache of machine code, made to survive a damaged file, a full disk, two writers and an edit."""

    def __init__(self, function: Callable[..., Any], folder: Path, part: str) -> None:
        self._part = part
        config: Any = numba.config
        with global_compiler_lock:
            before, config.CACHE_DIR = config.CACHE_DIR, str(folder)
            try:
                super().__init__(function)
            finally:
                config.CACHE_DIR = before

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            found = super().load_overload(sig, target_context) if SOURCES.unchanged(self._part) else None
        except (EOFError, pickle.UnpicklingError):
            found = None
            with suppress(OSError):
                self.flush()
        if found is None:
            _announce()
        return found

    def save_overload(self, sig: Any, data: Any) -> None:
        if not SOURCES.unchanged(self._part):
            return
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(sig, data)


def _folder_for(part: str) -> Path | None:
    """Where the machine code of a part of the library is kept; None, with a warning, if nowhere.

    numba's own cache misses an edit to a function imported from another file, so the folder is named
    after all the source that the part can call, and after the libraries and the processor.
    """
    folder = compiled_folder() / fingerprint(SOURCES.digest(part), arithmetic())[:16]
    if is_writable(folder):
        return folder
    _warn_unwritable(compiled_folder())
    return None


@cache
def _warn_unwritable(folder: Path) -> None:
    warnings.warn(
        f"Compiled code cannot be kept in {folder}, so every run compiles it again; results are not affected. "
        "Set TAILBOOK_CACHE or NUMBA_CACHE_DIR to a folder that you can write.",
        stacklevel=1,
    )


def keep_on_disk(compiled: Any) -> None:
    """Give one of tailbook's kernels a cache. A process that needs it while another compiles it waits for that."""
    package, _, module = compiled.py_func.__module__.partition(".")
    part = module.partition(".")[0]
    if package != "tailbook" or not (folder := _folder_for(part)):
        return
    compiled._cache = _SturdyCache(compiled.py_func, folder, part)
    compile_alone, lock_file = compiled.compile, folder / f"{module}.{compiled.__name__}.lock"

    def compile_in_turn(signature: Any) -> Any:
        # numba's lock comes first, as it does when one kernel's compilation starts another's.
        with global_compiler_lock, ExitStack() as held:
            with suppress(OSError):
                held.enter_context(FileLock(lock_file, timeout=_PATIENCE_SECONDS))
            return compile_alone(signature)

    compiled.compile = compile_in_turn


def is_wanted_on_disk(compiled: Any) -> bool:
    """Whether a kernel could be kept on disk, and is not there yet."""
    if compiled.overloads or not isinstance(compiled._cache, _SturdyCache):
        return False
    file = compiled.py_func.__module__.rpartition(".")[2]
    return not any(Path(compiled._cache.cache_path).glob(f"{file}.{compiled.__name__}-*.nbc"))


@contextmanager
def compiling_beside(function: str, *arguments: Any) -> Iterator[None]:
    """While the block runs, call ``"module:function"`` in another process for the machine code that it leaves.

    Threads would not help, since numba compiles one kernel at a time. Nothing rests on that process: what it
    has not compiled when it is needed is compiled here.
    """
    program = (
        f"import sys; sys.path[:] = {[str(PACKAGE.parent), *filter(None, sys.path)]!r}; import pickle, pkgutil; "
        f"pkgutil.resolve_name({function!r})(*pickle.loads({pickle.dumps(arguments)!r}))"
    )
    variables = os.environ | {"TAILBOOK_JOBS": "1", "TAILBOOK_CACHE": "off", "TAILBOOK_SCHEDULER": ""}
    variables |= {"NUMBA_CACHE_DIR": str(compiled_folder()), "OPENBLAS_NUM_THREADS": "1"}
    with ExitStack() as running:
        if worker_count(None) > 1 and multiprocessing.parent_process() is None:
            with suppress(OSError):
                quiet: Any = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
                helper = subprocess.Popen([sys.executable, "-P", "-c", program], env=variables, **quiet)
                running.enter_context(helper)
                running.callback(helper.kill)
        yield
