"""The ways in which a function is compiled, and the signatures through which compiled parts call each other.

A law, a volatility recursion and the optimiser are each compiled once and reach each other as function
pointers, so compile time grows with their sum and not with their product.
"""

from collections.abc import Callable
from functools import cache
from threading import RLock
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import register_jitable

from tailbook.support.machine_code import keep_on_disk

VECTOR = types.float64[::1]
MATRIX = types.float64[:, ::1]
WINDOWS = types.int64[:, ::1]

# density(z, theta, out): rows of out are ln f, its slope in z, and its slope in each parameter.
DENSITY = types.FunctionType(types.void(VECTOR, VECTOR, MATRIX))
# recursion(free, theta, density, residuals, n_fit, work, law_work, coefficients, gradient) -> ln L
RECURSION = types.FunctionType(
    types.float64(VECTOR, VECTOR, DENSITY, VECTOR, types.int64, MATRIX, MATRIX, VECTOR, VECTOR)
)

# Sums may be reordered so that they vectorise; NaN and infinity keep their meaning.
_FAST = frozenset({"contract", "reassoc", "nsz", "arcp"})
# Counting references to arrays doubles the time to compile, so it is left out where no array is made.
_MAKES_NO_ARRAY = {"_nrt": False}
_lock = RLock()
_AS_PYTHON = bool(vars(numba.config)["DISABLE_JIT"])


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile ``function`` on first use, and keep the machine code on disk if it is part of tailbook.

    Kernels are inlined into their callers. Otherwise a caller carries its own copy of each, with sums
    in another order, and which copy runs depends on whether the code was compiled or loaded from disk.
    """
    if _AS_PYTHON:
        return np.errstate(all="ignore")(function)  # as in machine code, an overflow only gives infinity
    options = {"fastmath": set(_FAST), "error_model": "numpy", "nogil": True, "forceinline": True, **options}
    compiled = numba.njit(**options)(function)
    keep_on_disk(compiled)
    return compiled


def exact_kernel(function: Callable[..., Any]) -> Any:
    """A :func:`kernel` that keeps the order of its operations."""
    return kernel(function, fastmath={"contract"})


def lean_kernel(function: Callable[..., Any], **options: Any) -> Any:
    """A :func:`kernel` that makes no array."""
    return kernel(function, **_MAKES_NO_ARRAY, **options)


def inner(function: Callable[..., Any], **options: Any) -> Any:
    """Let kernels call a function that makes no array. Called from Python, it runs as Python."""
    options = {"fastmath": set(_FAST), "error_model": "numpy", "forceinline": True, **options}
    return register_jitable(no_cfunc_wrapper=True, **_MAKES_NO_ARRAY, **options)(function)


def exact_inner(function: Callable[..., Any]) -> Any:
    """An :func:`inner` function that keeps the order of its operations."""
    return inner(function, fastmath={"contract"})


def search_step(function: Callable[..., Any]) -> Any:
    """An :func:`inner` function on a few parameters. It rounds as written, so it need not be inlined."""
    return inner(function, fastmath=False, forceinline=False)


def _compiled(function: Any) -> Any:
    return function.compiled if isinstance(function, _EntryPoint) else function


class _Pointer(types.WrapperAddressProtocol):
    """A kernel's address. Given the kernel itself, numba spends half a millisecond a call to find it."""

    def __init__(self, compiled: Any, kind: Any) -> None:
        self._numba_type_ = kind
        self._found = types.CompileResultWAP(_compiled(compiled).get_compile_result(kind.signature))

    def __wrapper_address__(self) -> int:
        return self._found.__wrapper_address__()

    def signature(self) -> Any:
        return self._numba_type_.signature


_pointer = cache(_Pointer)


class _EntryPoint:
    """A kernel whose first arguments are other kernels."""

    def __init__(self, compiled: Any, argument_types: tuple[Any, ...]) -> None:
        self.compiled, self._types = compiled, argument_types
        self._kinds = [kind for kind in argument_types if isinstance(kind, types.FunctionType)]

    def prepare(self, *kernels: Any) -> list[_Pointer]:
        """Compile whatever is not compiled yet, and return the addresses of the kernels."""
        pairs = list(zip(kernels, self._kinds, strict=True))
        with _lock:
            if not self.compiled.overloads:
                self.compiled.compile(self._types)
            self.compiled.disable_compile()
            return [_pointer(kernel, kind) for kernel, kind in pairs]

    def __call__(self, *arguments: Any) -> Any:
        if _AS_PYTHON:
            return self.compiled(*arguments)
        count = len(self._kinds)
        return self.compiled(*self.prepare(*arguments[:count]), *arguments[count:])


def entry_point(
    *argument_types: Any, how: Any = kernel, is_pointed_to: bool = False
) -> Callable[[Callable[..., Any]], _EntryPoint]:
    """Compile a function that Python calls with kernels as arguments, once for all such kernels."""
    return lambda function: _EntryPoint(how(function, no_cfunc_wrapper=not is_pointed_to), argument_types)
