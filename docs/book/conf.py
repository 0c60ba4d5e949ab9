"""Sphinx settings. `make book` puts this folder, docs/ and results/ side by side and builds from there."""

import json
from typing import Any

project = html_title = "tailbook"
author = "the tailbook developers"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "sphinx_copybutton",
]
exclude_patterns = ["**/.*"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 2
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_code_prompt_show, nb_code_prompt_hide = "Show code", "Hide code"

autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "sphinx_book_theme"
html_static_path = ["_static"]
html_css_files = ["tailbook.css"]
html_sourcelink_suffix = ""
html_show_copyright = html_use_index = html_domain_indices = False
# The figures have white backgrounds, so there is no dark mode.
html_context = {"default_mode": "light"}
html_theme_options = {"use_fullscreen_button": False, "home_page_in_toc": True, "navbar_persistent": []}


def label_solutions(cells: list[dict]) -> None:
    """Say that a folded cell holds a solution."""
    for cell in cells:
        if "solution" in cell["metadata"].get("tags", []):
            cell["metadata"]["mystnb"] = {
                "code_prompt_show": "Show solution",
                "code_prompt_hide": "Hide solution",
            }


def join_folds(cells: list[dict]) -> list[dict]:
    """Put a run of folded cells under one fold, where only the last of them shows anything."""
    joined: list[dict] = []
    for cell in cells:
        both_folded = joined and all(c["metadata"].get("tags") == ["hide-input"] for c in (joined[-1], cell))
        if both_folded and not joined[-1]["outputs"]:
            cell["source"] = [*joined.pop()["source"], "\n\n\n", *cell["source"]]
        joined.append(cell)
    return joined


def prepare_notebook(app: object, name: str, source: list[str]) -> None:
    """Fit an executed notebook to the page."""
    if name.startswith("results/"):
        notebook = json.loads(source[0])
        notebook["metadata"].pop("widgets", None)  # they would load scripts from the network
        label_solutions(notebook["cells"])
        source[0] = json.dumps(notebook | {"cells": join_folds(notebook["cells"])})


def setup(app: Any) -> None:
    """Sphinx's hook."""
    app.connect("source-read", prepare_notebook)
