import ast
import subprocess
import sys

import nbformat
import pytest

from tailbook import InputError
from tailbook.cli import runner
from tailbook.cli.student_copies import write_copies
from tailbook.support import paths
from tailbook.support.profiles import paper_settings, settings


@pytest.mark.parametrize("path", sorted(paths.NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_source_has_no_outputs_and_one_parameters_cell(path):
    assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells)
    assert runner.declared_parameters(path)


@pytest.mark.parametrize("study", paper_settings())
def test_a_chapter_opens_at_the_quick_profile_and_has_three_solutions(study):
    path = paths.NOTEBOOKS / f"{study}.ipynb"
    assert runner.declared_parameters(path) == settings(study, "quick")
    assert sum("solution" in cell.metadata.get("tags", []) for cell in nbformat.read(path, 4).cells) >= 3


@pytest.mark.parametrize("study", paper_settings())
def test_every_parameter_is_read(study):
    path = paths.NOTEBOOKS / f"{study}.ipynb"
    code = "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code")
    names = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)]
    read = {name.id for name in names if isinstance(name.ctx, ast.Load)}
    if ".own_returns()" in code:
        read |= {"data_file", "data_options"}
    else:
        assert "data_file" not in read or ".cut_to_dates(" in code
    assert set(runner.declared_parameters(path)) <= read


def test_student_copies_have_no_solution_and_need_none(tmp_path):
    copies = write_copies(tmp_path)
    assert {path.stem for path in copies} == set(paper_settings())
    for path in copies:
        cells = nbformat.read(paths.NOTEBOOKS / path.name, 4).cells
        kept = [cell.source for cell in nbformat.read(path, 4).cells]
        assert [cell.source in kept for cell in cells] == [
            "solution" not in c.metadata.get("tags", []) for c in cells
        ]
    undefined_names = [sys.executable, "-m", "ruff", "check", "--isolated", "--select", "F821", tmp_path]
    assert subprocess.run(undefined_names).returncode == 0

    copies[0].write_text(copies[0].read_text().replace("# Your answer", "my_work = 1"))
    with pytest.raises(InputError, match="differs from a fresh copy"):
        write_copies(tmp_path)
