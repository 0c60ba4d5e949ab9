"""The program that the runner starts as a notebook's kernel: ipykernel, without the user's settings."""

import os
from contextlib import chdir
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from ipykernel.kernelapp import IPKernelApp
from IPython.core import application

from tailbook.support.outside_input import OUTSIDE_INPUT


def _import_plain_matplotlib() -> None:
    """Import matplotlib beside an empty matplotlibrc: it reads the first one, and starts in the current folder."""
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    with TemporaryDirectory() as folder, chdir(folder):
        Path("matplotlibrc").touch()
        # Its remarks on building the font cache then go to the terminal, not into the notebook.
        import_module("matplotlib.font_manager")


if __name__ == "__main__":
    _import_plain_matplotlib()
    # The runner gives IPython an empty profile; these are the other places with settings and startup files.
    application.SYSTEM_CONFIG_DIRS.clear()
    application.ENV_CONFIG_DIRS.clear()
    OUTSIDE_INPUT.watch()
    IPKernelApp.launch_instance(ignore_cwd=True, exec_PYTHONSTARTUP=False)
