"""The kind of machine that a result was computed on."""

import os
import sys

from llvmlite.binding import get_host_cpu_name


def processor() -> str:
    """The system and the processor that kernels are compiled for; each kind rounds sums in its own way."""
    return f"{sys.platform} {os.environ.get('NUMBA_CPU_NAME') or get_host_cpu_name()}"
