"""The machine and the libraries that a result was computed with."""

import os
import platform
import sys
from functools import cache
from importlib import import_module

from llvmlite.binding import get_host_cpu_name

_LIBRARIES = ("numpy", "scipy", "pandas", "numba", "llvmlite")
# numba's settings that shape machine code, and the variables that choose NumPy's and OpenBLAS's routines.
_NUMBA_SETTINGS = (
    "CPU_NAME",
    "CPU_FEATURES",
    "ENABLE_AVX",
    "OPT",
    "LOOP_VECTORIZE",
    "SLP_VECTORIZE",
    "DISABLE_INTEL_SVML",
    "DISABLE_JIT",
    "BOUNDSCHECK",
)
_VARIABLES = ("NPY_DISABLE_CPU_FEATURES", "NPY_ENABLE_CPU_FEATURES", "OPENBLAS_CORETYPE")


def processor() -> str:
    """The system and the processor that kernels are compiled for; each kind rounds sums in its own way."""
    return f"{sys.platform} {os.environ.get('NUMBA_CPU_NAME') or get_host_cpu_name()}"


def library_versions() -> dict[str, str]:
    """The versions of the numerical libraries that are loaded, which an upgrade on disk does not change."""
    return {name: import_module(name).__version__ for name in _LIBRARIES}


@cache
def arithmetic() -> str:
    """All that shapes a number, other than tailbook's source and its input. It is part of every cache key."""
    from numba import config
    from numba.core.codegen import get_host_cpu_features

    return repr(
        [
            (platform.python_version(), platform.libc_ver(), platform.mac_ver()[0]),
            (sys.platform, get_host_cpu_name(), get_host_cpu_features()),
            library_versions(),
            [getattr(config, name) for name in _NUMBA_SETTINGS],
            [os.environ.get(name) for name in _VARIABLES],
        ]
    )
