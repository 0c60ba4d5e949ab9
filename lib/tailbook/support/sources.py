"""The library's own source, as the caches see it: a hash of it, and whether it is still what was loaded."""

import hashlib
import re
import sys
import threading
import warnings
from functools import cache
from pathlib import Path

from tailbook.support import folders

_IMPORTED_PART = re.compile(rb"^\s*(?:from|import) tailbook\b\.?(\w*)", re.MULTILINE)


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class Sources:
    """The Python files of a package, as they were when this object was made.

    A *part* is a subpackage or a top-level module, such as ``"models"``; ``"."`` is the whole package.
    """

    def __init__(self, package: Path) -> None:
        self._package = package
        # An editor's lock file, such as .#fit.py, is no module.
        files = sorted(path for path in package.rglob("*.py") if path.stem.isidentifier())
        self._stamps = {path: _stamp(path) for path in files}
        self._text = {path: path.read_bytes() for path in files}
        self._thread = threading.local()
        self._files = cache(self._files_behind)
        self.digest = cache(self._digest)

    def _files_behind(self, *parts: str) -> list[Path]:
        """The files of these parts, and of every part that they import, directly or not."""
        waiting = set(parts)
        reached: set[Path] = set()
        while waiting:
            part = waiting.pop()
            for path in self._text.keys() - reached:
                if part in (".", Path(path.relative_to(self._package).parts[0]).stem):
                    reached.add(path)
                    waiting.update(name.decode() or "." for name in _IMPORTED_PART.findall(self._text[path]))
        return sorted(reached)

    def _digest(self, *parts: str) -> str:
        digest = hashlib.sha256()
        for path in self._files(*parts):
            digest.update(path.relative_to(self._package).as_posix().encode() + b"\0")
            # Git on Windows may change the line ends, and a cluster may mix systems.
            digest.update(self._text[path].replace(b"\r\n", b"\n"))
        return digest.hexdigest()[:16]

    def unchanged(self, *parts: str) -> bool:
        """Whether the files behind these parts are as they were; warns if they are not.

        After an edit the running code may be the old, the new or some of each, so no key describes it.
        """
        # Looking at every file is slow beside busy threads, and a task's code changes only by an import.
        look = parts, len(sys.modules)
        in_task = threading.current_thread() is not threading.main_thread()
        if in_task and getattr(self._thread, "last_look", None) == look:
            return True
        if all(_stamp(path) == self._stamps[path] for path in self._files(*parts)):
            self._thread.last_look = look
            return True
        warnings.warn(
            "tailbook's source has changed since it was imported, so its caches are not used. "
            "Restart Python, or the notebook's kernel.",
            stacklevel=1,
        )
        return False


SOURCES = Sources(folders.PACKAGE)
