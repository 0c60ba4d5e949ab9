"""Listing what a notebook has read, by whatever means, so that the key of its tasks can hold it."""

import os
import sys
import sysconfig
import uuid
from pathlib import Path
from typing import Any

from tailbook.support import folders
from tailbook_compendium import paths

# Python's audit events for input that can be different each time.
_UNREPEATABLE = {"http.client.connect", "urllib.Request", "sqlite3.connect", "os.system", "os.forkpty"}


def _not_input() -> tuple[str, ...]:
    """The software, which a key covers by version or by hash; the caches; and what serves only to judge a result."""
    packages = [folder for folder in sys.path if folder and any(Path(folder).glob("*.*-info"))]
    software = [*packages, sysconfig.get_path("stdlib"), folders.PACKAGE, paths.PACKAGE, "/proc", "/sys"]
    caches = [folder for folder in (folders.compiled_folder(), folders.cache_folder()) if folder]
    judging = [paths.PUBLISHED, paths.DERIVED / "sensitivity", paths.NOTEBOOKS / "profiles", paths.ROUNDING]
    return tuple(os.path.join(os.path.realpath(str(folder)), "") for folder in [*software, *caches, *judging])


class OutsideInput:
    """A watch over this process. ``seen`` has an entry for each time that a file, a site or a database was read."""

    def __init__(self) -> None:
        self.watching = False
        self.seen: list[str] = []

    def __reduce__(self) -> str:
        return "OUTSIDE_INPUT"  # a task sent to a worker uses that worker's own

    def watch(self) -> None:
        """Begin to watch, for the life of the process."""
        if not self.watching:
            self._ignored, self.watching = _not_input(), True
            sys.addaudithook(self._notice)

    def _notice(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in _UNREPEATABLE:
            self.seen.append(uuid.uuid4().hex)
        elif event == "open" and not isinstance(arguments[0], int) and not arguments[2] & os.O_WRONLY:
            path = os.path.realpath(os.fsdecode(arguments[0]))
            if os.path.isfile(path) and not path.startswith(self._ignored):
                self.seen.append(f"{path} {os.path.getsize(path)} {os.path.getmtime(path)}")


OUTSIDE_INPUT = OutsideInput()
