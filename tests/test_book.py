"""The book builds with no warning, links to nothing that is missing, and renders with no network."""

import os
import shutil
import subprocess
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from helpers import ROOT
from playwright.sync_api import sync_playwright

from tailbook_compendium.profiles import paper_settings

CHAPTERS = ["findings", *paper_settings()]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book") / "site"
    done = subprocess.run(["make", "book", f"BOOK={folder}"], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(scope="module")
def pages(book):
    found = [path for path in book.rglob("*.html") if "_static" not in path.parts]
    return {path: BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser") for path in found}


@pytest.fixture(scope="module")
def tab():
    """A browser tab that may load local files only, and the list of whatever went wrong in it."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed.")
    with sync_playwright() as driver:
        context = driver.chromium.launch(executable_path=chromium).new_context(offline=True)
        page, faults = context.new_page(), []
        page.on(
            "request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(f"outside: {r.url}")
        )
        page.on("requestfailed", lambda r: faults.append(f"failed: {r.url}"))
        page.on("pageerror", lambda error: faults.append(str(error)))
        yield page, faults


def test_every_link_leads_somewhere(pages):
    anchors = {path: {tag["id"] for tag in soup.select("[id]")} for path, soup in pages.items()}
    broken = []
    for path, soup in pages.items():
        for tag in soup.select("[href], [src]"):
            link = urlsplit(tag.get("href") or tag.get("src") or "")
            if link.scheme:
                assert tag.name == "a" or link.scheme == "data", (path.name, link)
                continue
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            if not target.exists() or (link.fragment and unquote(link.fragment) not in anchors[target]):
                broken.append((path.name, link.geturl()))
    assert not broken


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_can_be_downloaded_and_has_its_solutions_folded(book, pages, name):
    path = book / "results" / name / f"{name}.html"
    notebook = nbformat.read(path.parent / pages[path].select_one("a[href$='.ipynb']")["href"], 4)
    solutions = sum("solution" in cell.metadata.get("tags", []) for cell in notebook.cells)
    assert (
        sum("Show solution" in fold.summary.text for fold in pages[path].select("details:not([open])"))
        == solutions
    )


def test_formulas_render_and_pages_fit_a_phone(pages, tab):
    page, faults = tab
    page.set_viewport_size({"width": 390, "height": 800})
    rendered = 0
    for path, soup in pages.items():
        page.goto(path.as_uri())
        if formulas := len(soup.select(".math")):
            page.wait_for_function("window.MathJax?.startup?.promise")
            page.evaluate("MathJax.startup.promise")
            assert page.locator(".math mjx-container").count() == formulas, path.name
            assert not page.locator("mjx-merror, mjx-mtext[style*=red]").all_inner_texts(), path.name
            rendered += formulas
        for code in soup.select("pre, code, .math"):
            code.extract()
        assert "\\frac" not in soup.text and "$$" not in soup.text, path.name
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path.name
    assert rendered > 100 and not faults


def test_search_finds_the_primer(book, tab):
    page, faults = tab
    page.goto((book / "search.html").as_uri() + "?q=elicitability")
    page.wait_for_selector("#search-results a[href*='primer']")
    assert not [fault for fault in faults if fault.startswith("outside")]
