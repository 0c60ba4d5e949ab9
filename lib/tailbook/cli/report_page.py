"""The risk report on a user's file: the ``your-data`` notebook as one HTML page that needs no network."""

import html
import os
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import mistune

from tailbook.cli import runner
from tailbook.support import paths
from tailbook.support.errors import InputError, NotebookError

PAGE = "report.html"
_SIGNATURE = '<meta name="generator" content="tailbook">'
_HEAD = f"""<!DOCTYPE html>
<html lang="en"><meta charset="utf-8">{_SIGNATURE}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body {{ font: 16px/1.55 system-ui, sans-serif; color: #222; background: #fff; max-width: 62rem; margin: 2rem auto;
       padding: 0 1rem; overflow-wrap: break-word }}
h2 {{ margin-top: 2.2rem; border-bottom: 1px solid #ddd }}
img {{ max-width: 100% }}
table {{ border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; margin-bottom: 1rem }}
th, td {{ padding: .25rem .6rem; text-align: right; border-bottom: 1px solid #eee; vertical-align: top }}
tbody th {{ text-align: left; font-weight: 500; white-space: nowrap }}
.fails {{ color: #b2182b; background: #fdecea; font-weight: 600 }}
.warns {{ background: #fff4ce }}
</style>"""
_markdown = mistune.create_markdown(escape=False, plugins=["table"])


def _sections(notebook: Any) -> Iterator[Any]:
    """The prose and the outputs of an executed notebook as HTML, without the code."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and "remove-cell" not in cell.metadata.get("tags", []):
            yield _markdown(cell.source)
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "image/png" in data:
                caption = html.escape(output.metadata.get("image/png", {}).get("alt", ""))
                yield f'<img alt="{caption}" src="data:image/png;base64,{data["image/png"].strip()}">'
            elif "text/html" in data:
                yield (
                    data["text/html"]
                    .replace("<td>✗", '<td class="fails">✗')
                    .replace("<td>!", '<td class="warns">!')
                )
            elif "text/markdown" in data:
                yield _markdown(data["text/markdown"])
            else:
                yield f"<pre>{html.escape(data.get('text/plain') or output.get('text', ''))}</pre>"


def _refuse_to_overwrite(targets: list[Path], out: Path, source: Path) -> None:
    page = out / PAGE
    earlier_report = page.is_file() and _SIGNATURE.encode() in page.read_bytes()
    for target in targets:
        if target.exists() and (not earlier_report or target.samefile(source)):
            raise InputError(f"{target} exists and is not part of an earlier report. Choose another --out.")


def write_report(
    file: Path,
    options: Mapping[str, Any],
    parameters: Mapping[str, Any],
    out: Path,
    variables: Mapping[str, str],
) -> Path:
    """Write the page and its CSV tables into ``out``, touching nothing else there, and return the page."""
    notebook = paths.NOTEBOOKS / "your-data.ipynb"
    values = runner.checked_parameters(
        notebook, {**parameters, "data_file": str(file.resolve()), "data_options": dict(options)}
    )
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out, prefix=".tailbook-") as scratch:
        folder = Path(scratch)
        try:
            executed = runner.execute(notebook, values, folder, variables)
        except NotebookError as error:
            # The reader of a report has no use for the number of a cell.
            cause = str(error).partition("\nInputError: ")[2]
            raise (InputError(cause) if cause else error) from None
        body = "\n".join(_sections(executed))
        heading = body.partition("<h1>")[2].partition("</h1>")[0]
        page = f"{_HEAD}\n<title>{heading}</title>\n{body}\n</html>\n"
        (folder / PAGE).write_text(page, encoding="utf-8", errors="replace")
        made = [*sorted(folder.glob("tables/*.csv")), folder / PAGE]
        _refuse_to_overwrite([out / path.name for path in made], out, file)
        for path in made:
            os.replace(path, out / path.name)
    return out / PAGE
