"""A finished result is never lost, whatever the file system refuses."""

import errno
import os
from pathlib import Path

import pytest

from tailbook.support import folders, locks
from tailbook_compendium.files import replacing


def write(folder, text):
    with replacing(folder) as new:
        (new / "result").write_text(text)


@pytest.mark.parametrize("refused", ["run", "new"])
def test_a_run_that_cannot_take_the_old_ones_place_is_kept_beside_it(tmp_path, monkeypatch, refused):
    write(tmp_path / "run", "old")
    rename = os.rename

    def as_on_windows(source, target):
        if Path(source).name == refused:
            raise PermissionError(errno.EACCES, "In use")
        rename(source, target)

    monkeypatch.setattr(os, "rename", as_on_windows)
    with pytest.raises(OSError, match=r"could not be replaced \(In use\), so the new one is in") as raised:
        write(tmp_path / "run", "new")
    (kept,) = tmp_path.glob("run.new-*")
    assert (kept / "result").read_text() == "new" and str(kept) in str(raised.value)
    assert (tmp_path / "run" / "result").read_text() == "old"


@pytest.mark.parametrize("error", [OSError(errno.ENOLCK, "No locks available"), NotImplementedError()])
def test_with_no_locks_two_runs_leave_each_other_alone(tmp_path, monkeypatch, error):
    def refuse(*_, **__):
        raise error

    monkeypatch.setattr(locks.FileLock, "acquire", refuse)
    with replacing(tmp_path / "one") as new:
        write(tmp_path / "two", "second")
        (new / "result").write_text("first")
    assert [(tmp_path / name / "result").read_text() for name in ("one", "two")] == ["first", "second"]
    assert not list((tmp_path / ".staging").iterdir())


@pytest.mark.skipif(not hasattr(os, "geteuid"), reason="needs owners")
def test_a_second_user_of_a_checkout_has_a_cache_of_their_own(tmp_path, monkeypatch):
    for name in ("TAILBOOK_CACHE", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name)
    monkeypatch.setattr(folders, "PACKAGE", tmp_path / "lib" / "tailbook")
    assert folders.compiled_folder() == tmp_path / "build" / "cache" / "compiled"
    monkeypatch.setattr(os, "geteuid", lambda: tmp_path.stat().st_uid + 1)
    own = folders.user_cache_path("tailbook")
    assert (folders.compiled_folder(), folders.cache_folder()) == (own / "compiled", own / "fits")
