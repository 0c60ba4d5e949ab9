"""Fetching the downloadable series, from their repositories or else from Software Heritage."""

import logging
import math
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from urllib.parse import quote

import pooch
import requests

from tailbook_compendium import paths
from tailbook_compendium.data.files import downloadable
from tailbook_compendium.data.loading import RETURNS
from tailbook_compendium.data.tables import TABLES
from tailbook_compendium.profiles import series_by_study

SERVER = "https://raw.githubusercontent.com"
ARCHIVE = "https://archive.softwareheritage.org"
_LONGEST_WAIT, _USUAL_WAIT = 60, 3600  # seconds; the archive counts requests by the hour


class _NotFetched(Exception):
    """Why a file did not come. If a rate limit was the cause, ``wait`` is the seconds until it lifts."""

    def __init__(self, reason: str, wait: float | None = None) -> None:
        super().__init__(reason)
        self.wait = wait


def _seconds_to_wait(headers: Mapping[str, str]) -> float:
    if (delay := headers.get("Retry-After", "")).isdigit():
        return float(delay)
    if (reset := headers.get("X-RateLimit-Reset", "")).isdigit():
        return max(int(reset) - time.time(), 0)
    return _USUAL_WAIT


def _fetch(url: str, sha256: str, target: Path) -> None:
    try:
        pooch.retrieve(url, sha256, target.name, target.parent, downloader=pooch.HTTPDownloader(timeout=30))
    except requests.RequestException as error:
        if error.response is None:
            raise _NotFetched("no connection") from None
        is_limited = error.response.status_code == requests.codes.too_many_requests
        wait = _seconds_to_wait(error.response.headers) if is_limited else None
        raise _NotFetched(f"the server answered {error.response.status_code}", wait) from None
    except ValueError:
        raise _NotFetched("its SHA-256 is not the expected one") from None


class _Archive:
    """Software Heritage, which serves a file by its SHA-256. Once its rate limit is reached, it is left alone."""

    def __init__(self, address: str) -> None:
        self._address = address
        self.closed_for: float | None = None

    def fetch(self, sha256: str, target: Path, may_wait: bool = True) -> None:
        if self.closed_for is not None:
            raise _NotFetched("its rate limit is reached")
        try:
            _fetch(f"{self._address}/api/1/content/sha256:{sha256}/raw/", sha256, target)
        except _NotFetched as refusal:
            if refusal.wait is None:
                raise
            if may_wait and refusal.wait <= _LONGEST_WAIT:
                time.sleep(refusal.wait)
            else:
                self.closed_for = refusal.wait
            self.fetch(sha256, target, may_wait=False)


def studies_needing(file: str) -> list[str]:
    """The studies that fall back on a bundled series when ``file`` is absent."""
    names = {
        name for name, sources in (RETURNS | TABLES).items() if any(f.name == file for f in sources[0].files)
    }
    return [study for study, used in series_by_study().items() if names.intersection(used)]


def _fetch_from_either(source: Mapping[str, str], target: Path, server: str, archive: _Archive) -> str:
    """Fetch one row of ``data/sources.csv``, and return a remark on where it came from."""
    try:
        _fetch(
            f"{server}/{source['repository']}/{source['commit']}/{quote(source['path'])}",
            source["sha256"],
            target,
        )
        return ""
    except _NotFetched as at_its_source:
        try:
            archive.fetch(source["sha256"], target)
        except _NotFetched as in_the_archive:
            raise _NotFetched(f"{at_its_source} (at Software Heritage: {in_the_archive})") from None
        return " from Software Heritage"


def download_all(tell: Callable[[str], None], server: str = SERVER, archive: str = ARCHIVE) -> bool:
    """Fetch each file that is absent or damaged, going on past failures; True if all are now there."""
    folder, heritage = paths.download_folder(), _Archive(archive)
    kept = fetched = failed = 0
    pooch.get_logger().setLevel(logging.ERROR)
    for name, source in downloadable().items():
        target = folder / name
        if target.is_file() and pooch.file_hash(str(target)) == source["sha256"]:
            kept += 1
            continue
        try:
            tell(f"Fetched {name}{_fetch_from_either(source, target, server, heritage)}")
            fetched += 1
        except _NotFetched as reason:
            affected = ", ".join(studies_needing(name)) or "none"
            tell(f"Could not fetch {name}: {reason}. Studies that will use bundled series: {affected}.")
            failed += 1
    if heritage.closed_for is not None:
        minutes = max(math.ceil(heritage.closed_for / 60), 1)
        tell(f"Software Heritage limits how often it is asked. Run `make data` again in {minutes} minute(s).")
    tell(f"{folder}: {kept} kept, {fetched} fetched, {failed} missing.")
    return not failed
