"""File locks, which some file systems do not have."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock


@contextmanager
def locked(path: Path, patience: float = -1) -> Iterator[bool]:
    """Hold a lock on ``path`` during the block, and give whether that succeeded. The block runs in either case.

    It fails after waiting ``patience`` seconds for another process, or where there are no locks, as on some NFS.
    """
    with ExitStack() as held:
        try:
            held.enter_context(FileLock(path, timeout=patience))
            is_held = True
        except (OSError, NotImplementedError):
            is_held = False
        yield is_held
