"""An on-disk cache of arrays, keyed by data, settings, code, libraries and processor."""

import hashlib
import io
import os
import pickle
import re
import threading
import uuid
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from tailbook.support import folders
from tailbook.support.processor import arithmetic
from tailbook.support.sources import SOURCES

Arrays = dict[str, Any]

_thread = threading.local()


def source_digest(*packages: str) -> str:
    """A hash of the source of the named subpackages, and of those that they import."""
    return SOURCES.digest(*packages)


def fingerprint(*parts: Any) -> str:
    """A hash of the whole content of each part, which must be an array or something that pickles."""
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray) and not part.dtype.hasobject:
            digest.update(f"{part.dtype}{part.shape}".encode() + part.tobytes())
        else:
            # A repr would not do: it shortens a long table, and hides a random generator's state.
            pickled = io.BytesIO()
            pickler = pickle.Pickler(pickled)
            pickler.fast = True  # equal values give equal bytes, whether or not they are one object
            pickler.dump(part)
            digest.update(pickled.getvalue())
    return digest.hexdigest()


@contextmanager
def bypassed(active: bool = True) -> Iterator[None]:
    """Neither read nor write the cache in this thread."""
    before = getattr(_thread, "bypass", False)
    _thread.bypass = before or active
    try:
        yield
    finally:
        _thread.bypass = before


def cached(compute: Callable[[], Arrays], *key: Any, keep: Callable[[], bool] = lambda: True) -> Arrays:
    """Return ``compute()``, from disk if it was computed before under the same key and arithmetic.

    The key must hold the ``source_digest`` of the code behind ``compute``, and all its input.
    ``keep`` is asked after computing, and may say that the key turned out not to describe the result.
    """
    folder = folders.cache_folder()
    if folder is None or getattr(_thread, "bypass", False) or not SOURCES.unchanged("."):
        return compute()
    name = fingerprint(arithmetic(), *key)
    path = folder / name[:2] / f"{name[2:40]}.npz"
    # A missing, truncated or corrupt entry (the archive has checksums) is simply computed again.
    with (
        suppress(OSError, ValueError, EOFError, NotImplementedError, zipfile.BadZipFile),
        path.open("rb") as file,
        np.load(file) as stored,
    ):
        return {field: stored[field] for field in stored["fields"]}
    result = compute()
    if keep() and SOURCES.unchanged("."):
        _store(path, result)
    return result


def contents() -> dict[str, tuple[Path, list[Path]]]:
    """The folder and the files of each part of the cache; other files in those folders are not listed."""
    code = folders.compiled_folder()
    builds = [folder for folder in code.glob("*") if re.fullmatch(r"[0-9a-f]{16}", folder.name)]
    parts = {"compiled code": (code, [path for folder in builds for path in folder.glob("*/*.nb[ci]")])}
    if folder := folders.cache_folder():
        ours = re.compile(r"[0-9a-f]{38}\.(npz|[0-9a-f]{32}\.partial)")
        parts["results"] = folder, [path for path in folder.glob("??/*") if ours.fullmatch(path.name)]
    return parts


@contextmanager
def written_whole(path: Path) -> Iterator[BinaryIO]:
    """A file that is written under another name and then renamed, so that no reader sees half of it."""
    partial = path.with_suffix(f".{uuid.uuid4().hex}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            yield file
        os.replace(partial, path)
    finally:
        with suppress(OSError):
            partial.unlink()


def _store(path: Path, arrays: Arrays) -> None:
    try:
        with written_whole(path) as file:
            np.savez(file, fields=list(arrays), **arrays)
    except OSError as error:
        warnings.warn(
            f"The cache cannot be written ({error.strerror}); results are not affected. "
            "Set TAILBOOK_CACHE to another folder, or to 'off'.",
            stacklevel=1,
        )
