"""Keeping a notebook's links alive in its copies. A source links to its neighbours as they lie in notebooks/."""

import re

_TO_NOTEBOOK = re.compile(r"\]\((?:\.\./|lessons/)?([\w-]+)\.ipynb")
_TO_MANUAL = re.compile(r"\[([^\]]*)\]\((?:\.\./)+(docs/[^)]*)\)")
_TO_FINDINGS = re.compile(r"\[([^\]]*)\]\((?:\.\./)?findings\.ipynb[^)]*\)")


def for_a_run(markdown: str) -> str:
    """The links from a run's folder, as in results/ and the book, where each notebook has a folder of its own."""
    return _TO_MANUAL.sub(r"[\1](../../\2)", _TO_NOTEBOOK.sub(r"](../\1/\1.ipynb", markdown))


def for_a_student(markdown: str) -> str:
    """The same text with no link to the manual or to the findings, which are not handed out."""
    return _TO_FINDINGS.sub(r"\1", _TO_MANUAL.sub(r"\1", markdown))
