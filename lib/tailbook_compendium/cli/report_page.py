"""The risk report on a user's file: the ``your-data`` notebook as one HTML page that needs no network."""

import base64
import html
import os
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from unittest.mock import patch

import mistune
from IPython.display import HTML, Markdown
from matplotlib import pyplot
from matplotlib.figure import Figure

from tailbook.support.errors import InputError
from tailbook.support.workers import can_fork, forking, run_tasks
from tailbook_compendium import paths
from tailbook_compendium.cli.parameters import checked_parameters, read_cells
from tailbook_compendium.reporting.display import collected
from tailbook_compendium.reporting.page import compact_png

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


def _run(notebook: Path, values: Mapping[str, Any]) -> list[Any]:
    """The prose and the outputs of the notebook. It runs in this process, as a kernel would take seconds to start."""
    namespace: dict[str, Any] = {"__name__": notebook.stem}
    with collected() as shown, forking(), warnings.catch_warnings():
        for kind, tags, source in read_cells(notebook):
            if kind == "code":
                exec(compile(source, notebook.name, "exec"), namespace)
            elif "remove-cell" not in tags:
                shown.append(Markdown(source))
            if "parameters" in tags:
                namespace.update(values)
    return shown


def _as_html(shown: Any) -> str:
    if isinstance(shown, Figure):
        png = base64.b64encode(compact_png(shown)).decode()
        return f'<img alt="{html.escape(str(shown.get_label()))}" src="data:image/png;base64,{png}">'
    if isinstance(shown, HTML):
        return shown.data.replace("<td>✗", '<td class="fails">✗').replace("<td>!", '<td class="warns">!')
    return str(_markdown(shown.data))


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
    values = checked_parameters(
        notebook, {**parameters, "data_file": str(file.resolve()), "data_options": dict(options)}
    )
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out, prefix=".tailbook-") as scratch:
        folder = Path(scratch)
        with patch.dict(os.environ, {**variables, "TAILBOOK_OUT": str(folder.resolve())}):
            shown = _run(notebook, values)
            with forking():  # matplotlib cannot draw in two threads
                body = "\n".join(run_tasks(_as_html, shown, "Page", None if can_fork() else 1))
            pyplot.close("all")
        heading = body.partition("<h1>")[2].partition("</h1>")[0]
        page = f"{_HEAD}\n<title>{heading}</title>\n{body}\n</html>\n"
        (folder / PAGE).write_text(page, encoding="utf-8", errors="replace")
        made = [*sorted(folder.glob("tables/*.csv")), folder / PAGE]
        _refuse_to_overwrite([out / path.name for path in made], out, file)
        for path in made:
            os.replace(path, out / path.name)
    return out / PAGE
