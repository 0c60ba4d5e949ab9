"""Where the library is, and where it keeps its caches."""

import os
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).resolve().parents[1]
IN_CHECKOUT = PACKAGE.parent.name == "lib" and (PACKAGE.parents[1] / "pyproject.toml").is_file()


def is_writable(folder: Path) -> bool:
    """Whether files can be made in ``folder``, which is created if need be."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def _is_ours_to_make(folder: Path) -> bool:
    """Whether this user owns the folder, or else its nearest parent that exists, and may write there."""
    nearest = next(path for path in (folder, *folder.parents) if os.path.exists(path))
    is_owner = not hasattr(os, "geteuid") or nearest.stat().st_uid == os.geteuid()
    return is_owner and nearest.is_dir() and os.access(nearest, os.W_OK)


def _default_cache() -> Path:
    """The checkout's build/cache for its owner. Anyone else who shares the checkout has a cache of their own."""
    in_checkout = PACKAGE.parents[1] / "build" / "cache"
    return in_checkout if IN_CHECKOUT and _is_ours_to_make(in_checkout) else user_cache_path("tailbook")


def compiled_folder() -> Path:
    """The folder of machine code: ``NUMBA_CACHE_DIR`` if set, else inside ``TAILBOOK_CACHE`` if that names one.

    ``off`` leaves it in its usual place, since compiling takes minutes.
    """
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen).expanduser().absolute()
    chosen = os.environ.get("TAILBOOK_CACHE")
    if chosen and chosen != "off":
        return Path(chosen).expanduser().absolute() / "compiled"
    return _default_cache() / "compiled"


def cache_folder() -> Path | None:
    """The folder of cached fits: ``TAILBOOK_CACHE`` if set, and None if that says ``off``."""
    chosen = os.environ.get("TAILBOOK_CACHE")
    if chosen == "off":
        return None
    return Path(chosen).expanduser() if chosen else _default_cache() / "fits"
