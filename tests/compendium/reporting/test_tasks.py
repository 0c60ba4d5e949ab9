"""`page.map` reuses a result only where it knows all that the result depends on."""

import subprocess
import sys

import pandas as pd
import pytest
from toy import write_cells

from tailbook_compendium.cli import runner
from tailbook_compendium.reporting.memory import code_digest

OPENING = "import pandas as pd\nimport tailbook as tb\nfrom tailbook_compendium.reporting import Page"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TAILBOOK_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out").mkdir()
    return tmp_path


def write_prices(path, days):
    path.parent.mkdir(exist_ok=True)
    dates = pd.bdate_range("2020-01-01", periods=days, name="Date")
    pd.Series([100.0 + day % 3 for day in range(days)], dates, name="Close").to_csv(path)


def run(folder, *cells):
    """What the cells print, and their warnings."""
    notebook = write_cells(folder / "tasks.ipynb", "unused = 0", OPENING, *cells)
    executed = runner.execute(notebook, {}, folder / "out", {"TAILBOOK_JOBS": "1"})
    streams = [output for cell in executed.cells for output in cell.outputs]
    printed, warned = ("".join(o.text for o in streams if o.name == name) for name in ("stdout", "stderr"))
    return printed.split(), warned


def entries(folder):
    return len(list((folder / "cache").rglob("*.npz")))


def test_an_interactive_map_is_computed_afresh(folder):
    (folder / "script.py").write_text(f"{OPENING}\nprint(*Page().map(lambda x: x * alpha, [1], 'tasks'))")
    session = (
        "from IPython import InteractiveShell\n"
        "shell = InteractiveShell.instance()\n"
        "for alpha in (1, 2):\n"
        "    shell.user_ns['alpha'] = alpha\n"
        "    shell.run_cell('%run -i script.py')"
    )
    assert subprocess.check_output([sys.executable, "-c", session], text=True).split() == ["1", "2"]
    assert entries(folder) == 0


def test_files_that_tailbook_reads_are_in_the_key_and_others_stop_all_reuse(folder):
    cells = [
        "print(*Page().map(abs, [-1], 'one page'), *Page().map(abs, [-2], 'another, in the same cell'))",
        "first, second = tb.read_returns('a/prices.csv'), tb.read_returns('b/prices.csv')",
        "print(*Page().map(len, [first], 'the first of two files of one name'))",
        "print(*Page().map(lambda name: len(tb.read_returns(name)), ['a/late.csv'], 'read in a task'))",
        "print(len(*Page().map(pd.read_csv, ['a/other.csv'], 'read by pandas in a task')))",
        "print(*Page().map(len, [pd.read_csv('a/other.csv')], 'read by pandas'))",
    ]
    write_prices(folder / "b" / "prices.csv", 30)
    for name in ("prices", "late", "other"):
        write_prices(folder / "a" / f"{name}.csv", 41)
    printed, warned = run(folder, *cells)
    assert printed == ["1", "2", "40", "40", "41", "41"] and "the file other.csv" in warned
    assert entries(folder) == 3

    for name in ("late", "other"):
        write_prices(folder / "a" / f"{name}.csv", 51)
    assert run(folder, *cells)[0] == ["1", "2", "40", "50", "51", "51"]
    assert entries(folder) == 3
    write_prices(folder / "a" / "prices.csv", 61)
    assert run(folder, *cells)[0] == ["1", "2", "60", "50", "51", "51"]


def test_a_notebook_that_runs_a_script_keeps_nothing(folder):
    (folder / "helper.py").write_text("alpha = 1\n")
    printed, warned = run(folder, "%run helper.py\nprint(*Page().map(abs, [-1], 'tasks'))")
    assert printed == ["1"] and "the file helper.py" in warned
    assert entries(folder) == 0


def test_a_sentence_counts_as_code_only_if_it_assigns():
    assert code_digest(["say(f'{x} days')"]) == code_digest(["say(f'{x + 1} weeks')"])
    assert code_digest(["say(f'{(x := 1)}')"]) != code_digest(["say(f'{(x := 2)}')"])
