"""A notebook's kernel in this interpreter, untouched by the current folder and by the user's Jupyter settings.

The kernel does work in the current folder, so that relative paths keep their meaning.
"""

import os
import sys
import warnings
from collections.abc import Mapping
from pathlib import Path

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from tailbook_compendium import paths

_LONGEST_SOCKET_PATH = 100
# The tasks already use every core, and idle BLAS threads spin.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class _ThisPython(KernelSpecManager):
    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        # -P keeps the current folder off the module search path, unless tailbook itself is installed there.
        python = [sys.executable] if Path.cwd() == paths.PACKAGE.parent else [sys.executable, "-P"]
        start = ["-m", "tailbook_compendium.cli.kernel.start", "-f", "{connection_file}"]
        return KernelSpec(argv=[*python, *start], language="python")


def kernel_manager(scratch: Path) -> AsyncKernelManager:
    """The manager of a kernel that has the empty folder ``scratch`` to itself."""
    specs = _ThisPython(data_dir=str(scratch), kernel_dirs=[])
    manager = AsyncKernelManager(kernel_spec_manager=specs)
    # Sockets are files where the system allows; a TCP port can be taken before the kernel binds it.
    socket = str(scratch / "kernel")
    if os.name == "posix" and len(os.fsencode(socket)) < _LONGEST_SOCKET_PATH:
        manager.transport, manager.ip = "ipc", socket
    return manager


def _in_place_of_unwritable_caches(scratch: Path) -> dict[str, str]:
    """Variables that spare the kernel a cache it cannot write. The warning goes here, not into the notebook."""
    variables = {}
    if (results := paths.cache_folder()) and not paths.is_writable(results):
        variables["TAILBOOK_CACHE"] = "off"
        variables["NUMBA_CACHE_DIR"] = str(paths.compiled_folder())
    if not paths.is_writable(paths.compiled_folder()):
        variables["NUMBA_CACHE_DIR"] = str(scratch / "compiled")
    if variables:
        warnings.warn(
            "The cache cannot be written, so this run's work is not kept for the next; results are not affected. "
            "Set TAILBOOK_CACHE to a folder that you can write.",
            stacklevel=1,
        )
    return variables


def kernel_variables(scratch: Path, variables: Mapping[str, str]) -> dict[str, str]:
    """The kernel's environment: ours, with ``variables``."""
    return {
        **_ONE_THREAD,
        **os.environ,
        **_in_place_of_unwritable_caches(scratch),
        **variables,
        "IPYTHONDIR": str(scratch / "ipython"),
        "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # spares a remark by an old ipykernel's debugger
        "PYTHONHASHSEED": "0",  # tasks are kept by their number, so a set must give them in one order
    }
