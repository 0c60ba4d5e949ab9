"""Noticing when a notebook takes input that no cache key covers, such as a file read by pandas.

Python's audit events report each file, connection and process that is opened. Those that a
notebook's own code asks for, other than through tailbook or from an installed package, are outside input.
"""

import os
import re
import sys
import sysconfig
import zoneinfo
from collections.abc import Callable
from pathlib import Path
from types import FrameType
from typing import Any

from tailbook_compendium import paths

_CELL = re.compile(r"ipykernel_\d+[\\/]\d+\.py$")  # the file name that ipykernel gives a cell
_CHANNELS = {
    "socket.connect": "a network connection",
    "sqlite3.connect": "a database",
    "subprocess.Popen": "another program",
    "os.system": "another program",
    "os.forkpty": "another program",
}
# tailbook keeps a ledger of the data that it reads; the other two read only fonts and styles.
_ACCOUNTED_FOR = {"tailbook", "tailbook_compendium", "matplotlib", "seaborn"}
# Packages count cores and look up time zones here.
_SYSTEM = ("/proc", "/sys", *zoneinfo.TZPATH)


def _installation() -> tuple[str, ...]:
    """The folders that hold no data of the user's; a key covers their code by a version or a hash."""
    packages = [folder for folder in sys.path if folder and any(Path(folder).glob("*.*-info"))]
    folders = [*packages, sysconfig.get_path("stdlib"), str(paths.PACKAGE.parent), *_SYSTEM]
    return tuple(os.path.join(os.path.realpath(folder), "") for folder in folders)


class OutsideInput:
    """A watch over this process. ``first`` describes the first outside input, and is None until then."""

    def __init__(self) -> None:
        self.watching = False
        self.first: str | None = None

    def __reduce__(self) -> str:
        return "OUTSIDE_INPUT"  # a task sent to a worker uses that worker's own

    def watch(self) -> None:
        """Begin to watch, for the life of the process."""
        if not self.watching:
            self._installed = _installation()
            self.watching = True
            sys.addaudithook(self._notice)

    def run_task(self, function: Callable[[Any], Any], task: Any) -> Any:
        """``function(task)``, watched as the notebook's own code: on a cluster's worker too."""
        self.watch()
        return function(task)

    def _notice(self, event: str, arguments: tuple[Any, ...]) -> None:
        if self.first or (event != "open" and event not in _CHANNELS):
            return
        if self._asked_by_notebook(sys._getframe().f_back):
            self.first = self._outside_file(*arguments) if event == "open" else _CHANNELS[event]

    def _outside_file(self, file: Any, _mode: Any, flags: int) -> str | None:
        if isinstance(file, int) or flags & (os.O_WRONLY | os.O_TRUNC):
            return None
        path = os.path.realpath(os.fsdecode(file))
        if path.startswith(self._installed) or not os.path.isfile(path):
            return None
        return f"the file {os.path.basename(path)}"

    def _asked_by_notebook(self, frame: FrameType | None) -> bool:
        while frame is not None:
            code = frame.f_code
            if _CELL.search(code.co_filename) or code is OutsideInput.run_task.__code__:
                return True
            package = str(frame.f_globals.get("__name__")).partition(".")[0]
            # Packages look at the system as they are imported.
            importing = code.co_name == "<module>" and os.path.isabs(code.co_filename)
            if package in _ACCOUNTED_FOR or importing:
                return False
            frame = frame.f_back
        return False


OUTSIDE_INPUT = OutsideInput()
