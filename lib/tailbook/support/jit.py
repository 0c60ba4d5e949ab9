"""Compilation settings, and the signatures through which compiled parts call each other.

A law and a volatility recursion are each compiled once and reach the optimiser as function
pointers, so compile time grows with their sum and not with their product.
"""

import pickle
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from threading import RLock
from typing import Any

import numba
from filelock import FileLock
from numba import types
from numba.core.caching import FunctionCache

from tailbook.support.cache import fingerprint
from tailbook.support.paths import compiled_folder, is_writable
from tailbook.support.processor import arithmetic
from tailbook.support.sources import SOURCES

VECTOR = types.float64[::1]
MATRIX = types.float64[:, ::1]
INDICES = types.int64[::1]

# density(z, theta, out): rows of out are ln f, its slope in z, and its slope in each parameter.
DENSITY = types.FunctionType(types.void(VECTOR, VECTOR, MATRIX))
# recursion(free, theta, density, residuals, n_fit, work, law_work, coefficients, gradient) -> ln L
RECURSION = types.FunctionType(
    types.float64(VECTOR, VECTOR, DENSITY, VECTOR, types.int64, MATRIX, MATRIX, VECTOR, VECTOR)
)

# Sums may be reordered so that they vectorise; NaN and infinity keep their meaning.
_FAST = frozenset({"contract", "reassoc", "nsz", "arcp"})
_lock = RLock()


class _SturdyCache(FunctionCache):
    """numba's cache of machine code, made to survive a damaged file, a full disk, two writers and an edit."""

    def __init__(self, function: Callable[..., Any], folder: Path, part: str) -> None:
        self._part = part
        config: Any = numba.config
        with _lock:
            before, config.CACHE_DIR = config.CACHE_DIR, str(folder)
            try:
                super().__init__(function)
            finally:
                config.CACHE_DIR = before

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        if not SOURCES.unchanged(self._part):
            return None
        try:
            return super().load_overload(sig, target_context)
        except (EOFError, pickle.UnpicklingError):
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        if not SOURCES.unchanged(self._part):
            return
        with suppress(OSError, EOFError, pickle.UnpicklingError), FileLock(Path(self.cache_path) / "lock"):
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


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile ``function`` on first use, and keep the machine code on disk if it is part of tailbook.

    Kernels are inlined into their callers. Otherwise a caller carries its own copy of each, with sums
    in another order, and which copy runs depends on whether the code was compiled or loaded from disk.
    """
    options = {"fastmath": set(_FAST), "error_model": "numpy", "nogil": True, "forceinline": True, **options}
    compiled: Any = numba.njit(**options)(function)
    package, _, module = function.__module__.partition(".")
    part = module.partition(".")[0]
    if package == "tailbook" and (folder := _folder_for(part)):
        compiled._cache = _SturdyCache(function, folder, part)
    return compiled


def exact_kernel(function: Callable[..., Any]) -> Any:
    """Compile a scalar function, keeping the order of its operations."""
    return kernel(function, fastmath={"contract"})


class _Pointer(types.WrapperAddressProtocol):
    """A kernel's address. Given the kernel itself, numba spends half a millisecond a call to find it."""

    def __init__(self, compiled: Any, kind: Any) -> None:
        self._numba_type_ = kind
        self._found = types.CompileResultWAP(compiled.get_compile_result(kind.signature))

    def __wrapper_address__(self) -> int:
        return self._found.__wrapper_address__()

    def signature(self) -> Any:
        return self._numba_type_.signature


_pointer = cache(_Pointer)


def entry_point(*argument_types: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile a function that Python calls with kernels as arguments, once for all such kernels."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        compiled = kernel(function)

        def call(*arguments: Any) -> Any:
            with _lock:
                if not compiled.overloads:
                    compiled.compile(argument_types)
                    compiled.disable_compile()
                passed = [
                    _pointer(value, kind) if isinstance(kind, types.FunctionType) else value
                    for value, kind in zip(arguments, argument_types, strict=True)
                ]
            return compiled(*passed)

        return call

    return decorate
