import pytest

import tailbook as tb
from tailbook.support import cluster
from tailbook.support.cache import source_digest
from tailbook.support.processor import library_versions


def test_a_worker_with_other_source_or_libraries_is_refused():
    with pytest.raises(tb.InputError, match="another version of tailbook"):
        cluster._on_worker(b"", b"", "another digest", library_versions())
    with pytest.raises(tb.InputError, match=r"A worker has numba .*, and this run 0\.1\."):
        cluster._on_worker(b"", b"", source_digest("."), library_versions() | {"numba": "0.1"})
