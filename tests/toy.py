"""A one-study compendium, for testing the machinery around notebooks."""

import sys

import nbformat

STUDY = """
import pandas as pd
import tailbook as tb
from tailbook_compendium.reporting import Study, say

study = Study("toy", globals())
r = study.returns(series, "2010", "2011")
f = tb.rolling_forecast(r, tb.Model(), window)
study.compare("Table 1", pd.DataFrame({"days": [len(f)]}, index=["all"]))
study.claim("some", [len(f) > 0])
"""


def write_cells(path, parameters, *cells, tagged=True):
    first = nbformat.v4.new_code_cell(parameters, metadata={"tags": ["parameters"] if tagged else []})
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    cells = [first, *map(nbformat.v4.new_code_cell, cells)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)
    return path


def write_notebook(folder, *more_cells, tagged=True):
    cells = [relocation(folder), STUDY, *more_cells, 'study.finish("Fine.")']
    write_cells(folder / "toy.ipynb", 'window = 250\nseries = "sp500"', *cells, tagged=tagged)


def relocation(folder):
    return f"from tailbook_compendium import paths\npaths.NOTEBOOKS = paths.PUBLISHED = paths.Path({str(folder)!r})"


def write_compendium(folder, *more_cells):
    (folder / "profiles").mkdir()
    (folder / "profiles" / "paper.yml").write_text("toy: {window: 250, series: sp500}")
    (folder / "profiles" / "quick.yml").write_text("toy: {window: 400}")
    (folder / "toy.csv").write_text("table,row,column,published,kind,remark\nTable 1,all,days,254,count,\n")
    (folder / "toy.claims.csv").write_text("id,where,claim,rule\nsome,1,There are days.,their count\n")
    write_notebook(folder, *more_cells)


def add_twin(folder):
    """A second study, `twin`, with the same cells."""
    for suffix in (".ipynb", ".csv", ".claims.csv"):
        text = (folder / f"toy{suffix}").read_text()
        (folder / f"twin{suffix}").write_text(text.replace('Study(\\"toy', 'Study(\\"twin'))
    profile = folder / "profiles" / "paper.yml"
    profile.write_text(f"{profile.read_text()}\n{profile.read_text().replace('toy', 'twin')}")


def command(folder, *arguments, study="toy"):
    """`tailbook run toy`, as a list for subprocess."""
    program = f"{relocation(folder)}\nfrom tailbook_compendium.cli import main\nmain()"
    return [sys.executable, "-c", program, "run", study, "--profile", "paper", *map(str, arguments)]
