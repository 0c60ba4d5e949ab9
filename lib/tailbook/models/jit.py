"""Compilation settings, and the signatures through which compiled parts call each other.

A law and a volatility recursion are each compiled once and reach the optimiser as function
pointers, so compile time grows with their sum and not with their product.
"""

import pickle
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

from tailbook.support.cache import source_digest
from tailbook.support.paths import compiled_folder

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
    """numba's cache of machine code, made to survive a damaged file, a full disk and two writers."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except (EOFError, pickle.UnpicklingError):
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError), FileLock(Path(self.cache_path) / "lock"):
            super().save_overload(sig, data)


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile ``function`` on first use, and keep the machine code on disk.

    numba's own cache misses an edit to a function imported from another file, so the cache folder
    is named after the source of the subpackages that the kernel can call.

    Kernels are inlined into their callers. Otherwise a caller carries its own copy of each, with sums
    in another order, and which copy runs depends on whether the code was compiled or loaded from disk.
    """
    options = {"fastmath": set(_FAST), "error_model": "numpy", "nogil": True, "forceinline": True, **options}
    package = function.__module__.split(".")[1]
    digest = source_digest(*(["models"] if package == "models" else ["models", "forecasting", package]))
    config: Any = numba.config
    compiled: Any = numba.njit(**options)(function)
    with _lock:
        before, config.CACHE_DIR = config.CACHE_DIR, str(compiled_folder() / digest)
        try:
            compiled._cache = _SturdyCache(function)
        finally:
            config.CACHE_DIR = before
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
