"""Copies of the notebooks to hand out."""

from pathlib import Path

import nbformat

from tailbook.support.errors import InputError
from tailbook_compendium import paths
from tailbook_compendium.cli import links
from tailbook_compendium.profiles import notebook_path, paper_settings


def _without_solutions(source: Path) -> str:
    notebook = nbformat.read(source, 4)
    for cell in notebook.cells:
        if "solution" in cell.metadata.get("tags", []):
            cell.update(source="# Your answer", metadata={})
        elif cell.cell_type == "markdown":
            cell.source = links.for_a_student(cell.source)
    return nbformat.writes(notebook) + "\n"


def write_copies(out: Path) -> list[Path]:
    """Write each notebook with an empty cell for every solution; a copy that was worked in is never replaced."""
    sources = map(notebook_path, paper_settings())
    copies = {out / source.relative_to(paths.NOTEBOOKS): _without_solutions(source) for source in sources}
    for path, text in copies.items():
        if path.exists() and path.read_text(encoding="utf-8", errors="replace") != text:
            raise InputError(f"{path} differs from a fresh copy. Move it, or choose another --out.")
    for path, text in copies.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return list(copies)
