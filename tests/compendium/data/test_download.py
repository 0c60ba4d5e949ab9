"""`make data`, against a local server that plays both the repositories and Software Heritage."""

import hashlib
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from tailbook_compendium.data import download


def digest(text):
    return hashlib.sha256(text.encode()).hexdigest()


def archived(text):
    return f"/api/1/content/sha256:{digest(text)}/raw/"


@pytest.fixture
def site(tmp_path, monkeypatch):
    """`pages` are served, after any `refusals` of the archive; `fetch` takes each wanted file's path and content."""
    monkeypatch.setenv("TAILBOOK_DATA", str(tmp_path))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    site = SimpleNamespace(pages={}, refusals=[], asked=[], said=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            is_refused = self.path.startswith("/api/") and site.refusals
            self.send_response(429 if is_refused else 200 if self.path in site.pages else 404)
            for header in site.refusals.pop(0).items() if is_refused else ():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(site.pages.get(self.path, "").encode())

        def log_message(self, *_):
            site.asked.append(self.path)

    def fetch(wanted):
        rows = {
            name: {"repository": "r", "commit": "c", "path": path, "sha256": digest(text)}
            for name, (path, text) in wanted.items()
        }
        monkeypatch.setattr(download, "downloadable", lambda: rows)
        address = f"http://127.0.0.1:{server.server_port}"
        return download.download_all(site.said.append, address, address)

    site.fetch = fetch
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield site
        server.shutdown()


def test_downloading_checks_keeps_and_goes_on(site, tmp_path):
    site.pages = {"/r/c/%5Ea%20b.csv": "good", "/r/c/wrong": "other", archived("right"): "forged"}
    wanted = {
        "fred/DTB3.csv": ("gone", "lost"),
        "x/wrong.csv": ("wrong", "right"),
        "x/good.csv": ("^a b.csv", "good"),
    }
    assert not site.fetch(wanted) and not site.fetch(wanted)
    assert "DTB3.csv: the server answered 404" in site.said[0] and "model-risk-measures" in site.said[0]
    assert site.said[1].count("SHA-256") == 2 and "1 kept, 0 fetched, 2 missing" in site.said[-1]
    assert [path.name for path in tmp_path.rglob("*.*")] == ["good.csv"]
    assert site.asked.count("/r/c/%5Ea%20b.csv") == 1 and archived("good") not in site.asked


def test_a_file_that_is_gone_comes_from_the_archive_after_a_short_wait(site, tmp_path):
    site.pages, site.refusals = {archived("old"): "old"}, [{"Retry-After": "0"}]
    assert site.fetch({"a.csv": ("gone", "old")})
    assert (tmp_path / "a.csv").read_text() == "old" and site.said[
        0
    ] == "Fetched a.csv from Software Heritage"


def test_at_the_rate_limit_the_archive_is_left_alone_until_the_next_run(site):
    site.pages = {archived("a"): "a", archived("b"): "b", "/r/c/here": "c"}
    site.refusals = [{"X-RateLimit-Reset": str(int(time.time()) + 1790)}]
    wanted = {"a.csv": ("gone", "a"), "b.csv": ("gone", "b"), "c.csv": ("here", "c")}
    assert not site.fetch(wanted)
    assert sum(path.startswith("/api/") for path in site.asked) == 1
    assert "again in 30 minute" in site.said[-2] and "1 fetched, 2 missing" in site.said[-1]
    assert site.fetch(wanted)
