import ast
import re
import subprocess
import sys

import nbformat
import pytest

from tailbook import InputError
from tailbook_compendium import paths
from tailbook_compendium.cli import runner
from tailbook_compendium.cli.parameters import with_values
from tailbook_compendium.cli.student_copies import write_copies
from tailbook_compendium.profiles import notebook_path, paper_settings, settings


@pytest.mark.parametrize(
    "path",
    sorted([*paths.NOTEBOOKS.glob("*.ipynb"), *paths.NOTEBOOKS.glob("lessons/*.ipynb")]),
    ids=lambda path: path.stem,
)
def test_a_source_has_no_outputs_and_one_parameters_cell(path):
    assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells)
    assert runner.declared_parameters(path)


@pytest.mark.parametrize("study", paper_settings())
def test_a_chapter_opens_at_the_quick_profile_and_has_three_solutions(study):
    path = notebook_path(study)
    assert runner.declared_parameters(path) == settings(study, "quick")
    assert sum("solution" in cell.metadata.get("tags", []) for cell in nbformat.read(path, 4).cells) >= 3


@pytest.mark.parametrize("study", paper_settings())
def test_every_parameter_is_read(study):
    path = notebook_path(study)
    code = "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code")
    names = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)]
    read = {name.id for name in names if isinstance(name.ctx, ast.Load)}
    if any(reader in code for reader in (".own_returns()", ".own_series()", "lesson.series(")):
        read |= {"data_file", "data_options"}
    else:
        assert "data_file" not in read or ".cut_to_dates(" in code
    assert set(runner.declared_parameters(path)) <= read


@pytest.mark.parametrize("name", ["findings", *paper_settings()])
def test_a_source_links_to_files_and_uses_public_names(name):
    path = notebook_path(name)
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "markdown":
            assert all(
                (path.parent / link).is_file() for link in re.findall(r"\]\(([^):#]+)[)#]", cell.source)
            )
        else:
            assert not re.search(r"from tailbook\.\w+\.|dataclasses import replace|\w\._[a-z]", cell.source)


def test_parameters_are_written_into_their_own_cell():
    source = 'file = ""  # é\nassets = [\n    "a",\n]  # which\nalpha = 0.01\noptions = {}\nkept = 1_000'
    values = {"file": 'C:\\é "x"\n.csv', "assets": list("abcdefghij"), "alpha": 1e-5, "options": {"a": None}}
    written, namespace = with_values(source, values | {"kept": 1000}), {}
    exec(written, {}, namespace)
    assert namespace == values | {"kept": 1000}
    assert "# é" in written and "# which" in written and "1_000" in written


def test_student_copies_have_no_solution_and_need_none(tmp_path):
    copies = write_copies(tmp_path)
    assert {path.stem for path in copies} == set(paper_settings())
    for path in copies:
        source, copy = (nbformat.read(file, 4).cells for file in (notebook_path(path.stem), path))
        for original, handed_out in zip(source, copy, strict=True):
            if original.cell_type == "code":
                assert (original.source == handed_out.source) == (
                    "solution" not in original.metadata.get("tags", [])
                )
            for link in re.findall(
                r"\]\(([^):]+)\)", handed_out.source if original.cell_type == "markdown" else ""
            ):
                assert (path.parent / link).is_file(), (path.name, link)
    undefined_names = [sys.executable, "-m", "ruff", "check", "--isolated", "--select", "F821", tmp_path]
    assert subprocess.run(undefined_names).returncode == 0

    copies[0].write_text(copies[0].read_text().replace("# Your answer", "my_work = 1"))
    with pytest.raises(InputError, match="differs from a fresh copy"):
        write_copies(tmp_path)
