"""Keeping machine code on disk, so that each kernel is compiled once on a machine, by one process."""

import hashlib
import mmap
import os
import pickle
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock

from tailbook.support.cache import fingerprint, written_whole
from tailbook.support.folders import compiled_folder, is_writable
from tailbook.support.locks import locked
from tailbook.support.processor import arithmetic
from tailbook.support.sources import SOURCES
from tailbook.support.workers import COMPILING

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


class _CheckedFiles:
    """A kernel's machine code, in a file for each signature. Each begins with a checksum, since damaged code crashes."""

    def __init__(self, stem: Path) -> None:
        self._stem = stem

    def _path(self, key: Any) -> Path:
        return Path(f"{self._stem}.{fingerprint(repr(key))[:16]}.nbc")

    def load(self, key: Any) -> Any:
        try:
            checksum, _, content = self._path(key).read_bytes().partition(b"\n")
        except OSError:
            return None
        if checksum != hashlib.sha256(content).hexdigest().encode():
            return None
        stored_key, code = pickle.loads(content)
        return code if stored_key == key else None

    def save(self, key: Any, code: Any) -> None:
        content = serialize.dumps((key, code))
        with written_whole(self._path(key)) as file:
            file.write(hashlib.sha256(content).hexdigest().encode() + b"\n" + content)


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
        self._cache_file: Any = _CheckedFiles(Path(self.cache_path, self._impl.filename_base))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        found = super().load_overload(sig, target_context) if SOURCES.unchanged(self._part) else None
        if found is None:
            _announce()
        return found

    def save_overload(self, sig: Any, data: Any) -> None:
        if SOURCES.unchanged(self._part):
            with suppress(OSError):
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
        with global_compiler_lock, locked(lock_file, _PATIENCE_SECONDS):
            return compile_alone(signature)

    compiled.compile = compile_in_turn


def is_wanted_on_disk(compiled: Any) -> bool:
    """Whether a kernel could be kept on disk, and is not there yet."""
    if not isinstance(getattr(compiled, "_cache", None), _SturdyCache) or compiled.overloads:
        return False
    file = compiled.py_func.__module__.rpartition(".")[2]
    return not any(Path(compiled._cache.cache_path).glob(f"{file}.{compiled.__name__}-*.nbc"))
