"""A notebook runs in this interpreter, whatever the user's folder, profile and permissions."""

import json
import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from helpers import ROOT, tailbook
from toy import write_cells

from tailbook.support.workers import COMPILING
from tailbook_compendium import paths
from tailbook_compendium.cli import runner

INTRUDER = "raise SystemExit('a file of the user was run')"
PROBE = """
import importlib.util, sys, matplotlib
import tailbook as tb
from tailbook_compendium import paths
from tailbook.support.workers import COMPILING
"a stray value"
assert "from_startup" not in globals()
assert matplotlib.rcParams["lines.marker"] == "None" and "inline" in matplotlib.get_backend()
assert "site-packages" in importlib.util.find_spec("arch").origin
assert (paths.download_folder() / "marker").is_file() and (paths.cache_folder() / "marker").is_file()
print(sys.executable, len(tb.read_returns(data_file)))
"""


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def outputs(notebook):
    return [output.get("text") or output["data"] for cell in notebook.cells for output in cell.outputs]


def test_a_notebook_ignores_the_folder_and_profile_but_not_relative_paths(tmp_path, monkeypatch, sp500):
    for module in ("arch", "ipykernel", "tailbook", "random"):
        write(tmp_path / f"{module}.py", INTRUDER)
    write(tmp_path / "matplotlibrc", "lines.marker: o")
    profile = tmp_path / "ipython" / "profile_default"
    write(profile / "ipython_config.py", "c.InteractiveShell.ast_node_interactivity = 'all'")
    write(profile / "startup" / "mine.py", "from_startup = 1")
    spec = {"argv": [sys.executable, "-c", INTRUDER], "display_name": "Another", "language": "python"}
    write(tmp_path / "jupyter" / "kernels" / "python3" / "kernel.json", json.dumps(spec))
    write(tmp_path / "downloads" / "marker", "")
    write(tmp_path / "cache" / "marker", "")
    sp500.iloc[:100].rename("return").to_csv(tmp_path / "mine.csv")
    for name, value in {
        "IPYTHONDIR": tmp_path / "ipython",
        "JUPYTER_PATH": tmp_path / "jupyter",
        "PYTHONSTARTUP": profile / "startup" / "mine.py",
        "MATPLOTLIBRC": tmp_path / "matplotlibrc",
        "MPLBACKEND": "pdf",
        "TAILBOOK_DATA": "downloads",
        "TAILBOOK_CACHE": "cache",
    }.items():
        monkeypatch.setenv(name, str(value))
    monkeypatch.chdir(tmp_path)

    notebook = write_cells(tmp_path / "probe.ipynb", 'data_file = ""', PROBE)
    (tmp_path / "out").mkdir()
    executed = runner.execute(notebook, {"data_file": "mine.csv"}, tmp_path / "out", {})
    assert outputs(executed) == [f"{sys.executable} 100\n"]
    assert nbformat.read(tmp_path / "out" / "probe.ipynb", 4).metadata.kernelspec.name == "python3"


def test_python_m_ignores_the_current_folder(tmp_path):
    for module in ("typer", "pandas"):
        write(tmp_path / f"{module}.py", INTRUDER)
    done = tailbook("series", cwd=tmp_path)
    assert done.returncode == 0 and "sp500" in done.stdout, done.stderr


KERNEL = "import tailbook as tb; print(tb.laws.empirical_law([-1, 1]).cdf(0))"
SKIP_RAW = shutil.ignore_patterns("raw")


@pytest.fixture
def read_only(tmp_path):
    """Run Python on an installed copy with no writable home. A file is in the way, which stops root too."""
    shutil.copytree(ROOT / "lib", tmp_path / "site")
    shutil.copytree(
        ROOT / "data", tmp_path / "site" / "tailbook_compendium" / "resources" / "data", ignore=SKIP_RAW
    )
    (tmp_path / "home").touch()
    moved = ("NUMBA_CACHE_DIR", "TAILBOOK_CACHE", "XDG_CACHE_HOME")
    base = {name: value for name, value in os.environ.items() if name not in moved}
    base |= {"PYTHONPATH": str(tmp_path / "site"), "HOME": str(tmp_path / "home")}

    def run(code, **variables):
        command = [sys.executable, "-c", code]
        done = subprocess.run(command, env=base | variables, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done

    return run


def test_with_nowhere_to_keep_machine_code_it_is_compiled_in_memory(read_only, tmp_path):
    done = read_only(KERNEL)
    assert done.stdout == "0.5\n" and done.stderr.count("Compiled code cannot be kept") == 1
    assert not list(tmp_path.rglob("*.nbc"))


def test_the_variables_move_machine_code(read_only, tmp_path, monkeypatch):
    assert read_only(KERNEL, TAILBOOK_CACHE="elsewhere").stderr == COMPILING + "\n"
    assert read_only(KERNEL, TAILBOOK_CACHE="elsewhere").stderr == ""
    assert {path.relative_to(tmp_path).parts[0] for path in tmp_path.rglob("*.nbc")} == {"elsewhere"}
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    assert os.environ["TAILBOOK_CACHE"] == "off" and paths.compiled_folder().is_relative_to(ROOT)
    monkeypatch.setenv("TAILBOOK_CACHE", "elsewhere")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert paths.compiled_folder() == tmp_path


def test_with_no_writable_cache_the_terminal_is_warned_and_not_the_notebook(read_only, tmp_path):
    tasks = "from tailbook_compendium.reporting import Page; print(Page().map(abs, [-1], 'tasks'))"
    write_cells(tmp_path / "probe.ipynb", "unused = 0", KERNEL, tasks)
    (tmp_path / "out").mkdir()
    done = read_only(
        "from pathlib import Path; from tailbook_compendium.cli import runner\n"
        "runner.execute(Path('probe.ipynb'), {}, Path('out'), {})"
    )
    assert done.stderr.count("The cache cannot be written") == 1 and done.stderr.count(COMPILING) == 1
    assert outputs(nbformat.read(tmp_path / "out" / "probe.ipynb", 4)) == ["0.5\n", "[1]\n"]
