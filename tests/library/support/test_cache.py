import errno

import numba
import numpy as np
import pytest
import scipy

import tailbook as tb
from tailbook.models import engine, search
from tailbook.support import cache
from tailbook_compendium import cli


@pytest.fixture
def computed(tmp_path, monkeypatch):
    """Turn the cache on, and list the chunks that were really computed."""
    monkeypatch.setenv("TAILBOOK_CACHE", str(tmp_path))
    calls, real = [], search.fit_windows
    monkeypatch.setattr(search, "fit_windows", lambda *arguments: calls.append(1) or real(*arguments))
    return calls


def forecast(r, law="std", window=250):
    return tb.rolling_forecast(r, tb.Model(innovations=law), window).es(0.025)


def test_only_what_changed_is_computed_again(sp500, computed, monkeypatch):
    r = sp500.iloc[:700]
    first = forecast(r)
    assert forecast(r).equals(first)
    assert len(computed) == 2
    forecast(sp500.iloc[:710])
    assert len(computed) == 3
    forecast(r, law="norm")
    forecast(r, window=251)
    assert len(computed) == 7
    monkeypatch.setattr(engine, "source_digest", lambda *_: "edited")
    forecast(r)
    assert len(computed) == 9


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [(numba, "__version__", "9.0"), (scipy, "__version__", "9.0"), (numba.config, "CPU_NAME", "another")],
)
def test_another_library_or_processor_computes_again(tmp_path, monkeypatch, owner, name, value):
    monkeypatch.setenv("TAILBOOK_CACHE", str(tmp_path))
    monkeypatch.setattr(cache, "arithmetic", cache.arithmetic.__wrapped__)
    cache.cached(lambda: {"x": 1}, "key")
    assert cache.cached(lambda: {"x": 2}, "key")["x"] == 1
    monkeypatch.setattr(owner, name, value)
    assert cache.cached(lambda: {"x": 2}, "key")["x"] == 2


@pytest.mark.parametrize(
    "damage", [lambda b: b[: len(b) // 2], lambda b: b"", lambda b: b[:2000] + bytes(40) + b[2040:]]
)
def test_a_damaged_entry_is_computed_again(sp500, computed, tmp_path, damage):
    first = forecast(sp500.iloc[:400])
    (entry,) = tmp_path.rglob("*.npz")
    entry.write_bytes(damage(entry.read_bytes()))
    assert forecast(sp500.iloc[:400]).equals(first)
    assert len(computed) == 2


def test_a_full_disk_warns_and_leaves_nothing(sp500, computed, tmp_path, monkeypatch):
    def fill_up(file, **arrays):
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(np, "savez", fill_up)
    with pytest.warns(UserWarning, match="No space left"):
        assert len(forecast(sp500.iloc[:300])) == 50
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_clearing_removes_our_files_and_no_others(sp500, computed, tmp_path, monkeypatch, capsys):
    forecast(sp500.iloc[:400])
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    for build in ("0123456789abcdef", "another_package"):
        (tmp_path / build / "models").mkdir(parents=True)
        (tmp_path / build / "models" / "kernel.nbi").touch()
    (tmp_path / "my").mkdir()
    (tmp_path / "my" / "own.npz").write_text("mine")
    cli.cache(clear=True)
    assert "results: 1 files" in capsys.readouterr().out
    assert [path.name for path in tmp_path.rglob("*.npz")] == ["own.npz"]
    assert [path.parts[-3] for path in tmp_path.rglob("*.nbi")] == ["another_package"]
