"""Fetching the downloadable series."""

import logging
from collections.abc import Callable
from urllib.parse import quote

import pooch
import requests

from tailbook_compendium import paths
from tailbook_compendium.data.files import downloadable
from tailbook_compendium.data.loading import RETURNS
from tailbook_compendium.data.tables import TABLES
from tailbook_compendium.profiles import series_by_study

SERVER = "https://raw.githubusercontent.com"


def studies_needing(file: str) -> list[str]:
    """The studies that fall back on a bundled series when ``file`` is absent."""
    names = {
        name for name, sources in (RETURNS | TABLES).items() if any(f.name == file for f in sources[0].files)
    }
    return [study for study, used in series_by_study().items() if names.intersection(used)]


def download_all(tell: Callable[[str], None], server: str = SERVER) -> bool:
    """Fetch each file that is absent or damaged, going on past failures; True if all are now there."""
    folder, kept, fetched, failed = paths.download_folder(), 0, 0, 0
    pooch.get_logger().setLevel(logging.ERROR)
    for name, source in downloadable().items():
        target = folder / name
        if target.is_file() and pooch.file_hash(str(target)) == source["sha256"]:
            kept += 1
            continue
        url = f"{server}/{source['repository']}/{source['commit']}/{quote(source['path'])}"
        try:
            pooch.retrieve(
                url, source["sha256"], target.name, target.parent, downloader=pooch.HTTPDownloader(timeout=30)
            )
        except (requests.RequestException, ValueError) as error:
            failed += 1
            affected = ", ".join(studies_needing(name)) or "none"
            tell(
                f"Could not fetch {name}: {_reason(error)}. Studies that will use bundled series: {affected}."
            )
        else:
            fetched += 1
            tell(f"Fetched {name}")
    tell(f"{folder}: {kept} kept, {fetched} fetched, {failed} missing.")
    return not failed


def _reason(error: Exception) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answered {error.response.status_code}"
    return (
        "no connection"
        if isinstance(error, requests.RequestException)
        else "its SHA-256 is not the expected one"
    )
