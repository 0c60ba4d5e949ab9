import numpy as np
import pandas as pd
import pytest

from tailbook.support import cache
from tailbook.support.sources import Sources

FILES = {
    "laws/t.py": "shape = 4",
    "models/fit.py": "from tailbook.laws.t import shape",
    "evaluation/tests.py": "def late():\n    from tailbook.models import fit",
    "cli.py": "import tailbook as tb",
}
PARTS = ["laws", "models", "evaluation", "cli"]


@pytest.fixture
def package(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.mark.parametrize(
    ("edited", "affected"), [("laws/t.py", PARTS), ("evaluation/tests.py", ["evaluation", "cli"])]
)
def test_a_digest_covers_what_a_part_imports_and_no_more(package, edited, affected):
    before = Sources(package)
    (package / edited).write_text(FILES[edited] + "  # edited")
    after = Sources(package)
    assert [part for part in PARTS if before.digest(part) != after.digest(part)] == affected


def test_after_an_edit_the_running_process_neither_reads_nor_writes_results(package, tmp_path, monkeypatch):
    monkeypatch.setenv("TAILBOOK_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "SOURCES", Sources(package))
    cache.cached(lambda: {"x": 1}, "key")
    assert cache.cached(lambda: {"x": 2}, "key")["x"] == 1

    def edit_while_computing():
        (package / "laws" / "t.py").write_text("shape = 40")
        return {"x": 3}

    with pytest.warns(UserWarning, match="Restart Python"):
        cache.cached(edit_while_computing, "another key")
        assert cache.cached(lambda: {"x": 2}, "key")["x"] == 2
    assert len(list(tmp_path.rglob("*.npz"))) == 1


def test_a_fingerprint_sees_what_a_repr_hides():
    long, generator = pd.Series(np.zeros(5000)), np.random.default_rng(0)
    assert cache.fingerprint(long) == cache.fingerprint(long.copy())
    assert cache.fingerprint(long) != cache.fingerprint(long.mask(long.index == 2500, 1.0))
    before = cache.fingerprint(generator)
    generator.random()
    assert cache.fingerprint(generator) != before
