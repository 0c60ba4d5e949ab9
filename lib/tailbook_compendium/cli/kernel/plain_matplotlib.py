"""Importing matplotlib without the user's settings."""

import os
from contextlib import chdir
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory


def import_plain_matplotlib(backend: str) -> None:
    """Import matplotlib beside an empty matplotlibrc: it reads the first one, and starts in the current folder."""
    os.environ["MPLBACKEND"] = backend
    with TemporaryDirectory() as folder, chdir(folder):
        Path("matplotlibrc").touch()
        # Its remarks on building the font cache then go to the terminal, not into the notebook.
        import_module("matplotlib.font_manager")
