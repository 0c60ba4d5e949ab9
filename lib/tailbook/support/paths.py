"""Where tailbook finds its notebooks, data and cache."""

import os
from pathlib import Path

from platformdirs import user_cache_path, user_data_path

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the notebooks and printed values inside the package; a checkout has them at its root.
INSTALLED = (PACKAGE / "resources").is_dir()
ROOT = PACKAGE / "resources" if INSTALLED else PACKAGE.parents[1]
NOTEBOOKS = ROOT / "notebooks"
PUBLISHED = ROOT / "data" / "published"
DERIVED = ROOT / "data" / "derived"
SOURCES = ROOT / "data" / "sources.csv"


def download_folder() -> Path:
    """The folder of downloadable series: ``TAILBOOK_DATA`` if set."""
    if chosen := os.environ.get("TAILBOOK_DATA"):
        return Path(chosen).expanduser()
    return user_data_path("tailbook") if INSTALLED else ROOT / "data" / "raw"


def _default_cache() -> Path:
    return user_cache_path("tailbook") if INSTALLED else ROOT / "build" / "cache"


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


def is_writable(folder: Path) -> bool:
    """Whether files can be made in ``folder``, which is created if need be."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)
