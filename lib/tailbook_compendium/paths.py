"""Where the compendium finds its notebooks and data."""

import os
from pathlib import Path

from platformdirs import user_data_path

from tailbook.support.folders import cache_folder as cache_folder
from tailbook.support.folders import compiled_folder as compiled_folder
from tailbook.support.folders import is_writable as is_writable

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the notebooks and printed values inside the package; a checkout has them at its root.
INSTALLED = (PACKAGE / "resources").is_dir()
ROOT = PACKAGE / "resources" if INSTALLED else PACKAGE.parents[1]
NOTEBOOKS = ROOT / "notebooks"
PUBLISHED = ROOT / "data" / "published"
DERIVED = ROOT / "data" / "derived"
BUNDLED = ROOT / "data" / "bundled"
ROUNDING = ROOT / "results" / "rounding"
SOURCES = ROOT / "data" / "sources.csv"


def download_folder() -> Path:
    """The folder of downloadable series: ``TAILBOOK_DATA`` if set."""
    if chosen := os.environ.get("TAILBOOK_DATA"):
        return Path(chosen).expanduser()
    return user_data_path("tailbook") if INSTALLED else ROOT / "data" / "raw"
