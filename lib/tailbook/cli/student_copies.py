"""Copies of the notebooks to hand out."""

from pathlib import Path

import nbformat

from tailbook.support import paths
from tailbook.support.errors import InputError
from tailbook.support.profiles import paper_settings


def _without_solutions(name: str) -> str:
    notebook = nbformat.read(paths.NOTEBOOKS / f"{name}.ipynb", 4)
    for cell in notebook.cells:
        if "solution" in cell.metadata.get("tags", []):
            cell.update(source="# Your answer", metadata={})
    return nbformat.writes(notebook) + "\n"


def write_copies(out: Path) -> list[Path]:
    """Write each notebook with an empty cell for every solution; a copy that was worked in is never replaced."""
    copies = {out / f"{name}.ipynb": _without_solutions(name) for name in paper_settings()}
    for path, text in copies.items():
        if path.exists() and path.read_text(encoding="utf-8", errors="replace") != text:
            raise InputError(f"{path} differs from a fresh copy. Move it, or choose another --out.")
    out.mkdir(parents=True, exist_ok=True)
    for path, text in copies.items():
        path.write_text(text, encoding="utf-8")
    return list(copies)
