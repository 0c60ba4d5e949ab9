"""`page.map` reuses a result only where it knows all that the result depends on."""

import sqlite3
import subprocess
import sys
from contextlib import closing

import pandas as pd
import pytest
from toy import write_cells

from tailbook_compendium.cli import runner
from tailbook_compendium.reporting.prose import code_digest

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


def test_every_file_that_was_read_is_in_the_key_and_a_task_that_reads_one_is_not_kept(folder):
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
    assert printed == ["1", "2", "40", "40", "41", "41"] and not warned
    assert entries(folder) == 4
    assert run(folder, *cells)[0] == printed and entries(folder) == 4

    for name in ("late", "other"):
        write_prices(folder / "a" / f"{name}.csv", 51)
    assert run(folder, *cells)[0] == ["1", "2", "40", "50", "51", "51"]
    assert entries(folder) == 5
    write_prices(folder / "a" / "prices.csv", 61)
    assert run(folder, *cells)[0] == ["1", "2", "60", "50", "51", "51"]


def test_a_script_or_a_database_that_changes_is_noticed(folder):
    cells = [
        "%run helper.py\nprint(*Page().map(abs, [alpha], 'tasks'))",
        "import sqlite3\nrow = sqlite3.connect('my.db').execute('pragma user_version').fetchone()",
        "print(*Page().map(abs, row, 'tasks'))",
    ]
    for alpha, stored in [(1, 1), (1, 2), (30, 2)]:
        if not (script := folder / "helper.py").exists() or alpha > 1:
            script.write_text(f"alpha = {alpha}\n")
        with closing(sqlite3.connect(folder / "my.db")) as database:
            database.execute(f"pragma user_version = {stored}")
        assert run(folder, *cells)[0] == [str(alpha), str(stored)]


def test_a_sentence_counts_as_code_only_if_it_assigns():
    assert code_digest(["say(f'{x} days')"]) == code_digest(["say(f'{x + 1} weeks')"])
    assert code_digest(["say(f'{(x := 1)}')"]) != code_digest(["say(f'{(x := 2)}')"])
