"""Runs that are killed, doubled, edited or sent to a cluster give the tables of a plain run."""

import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

import pytest
import toy
from helpers import tailbook, wait_for

# Each task logs its process; those from the third on wait for as long as the file `hold` exists.
TASKS = """
import os, pathlib, time

def task(i):
    with open(FOLDER + "/log", "a") as log:
        print(i, os.getpid(), file=log)
    while i >= 2 and pathlib.Path(FOLDER, "hold").exists():
        time.sleep(0.05)
    return tb.rolling_forecast(r, tb.Model("ar1", "gjr", "std"), 200 + i).es(0.025).mean()

say("The tasks.")
study.table("tasks", pd.Series(study.map(task, range(6), "tasks")))
study.table("chunks", tb.rolling_forecast(r, tb.TwoStep(tb.Model(), "sstd"), 100).var(0.01));
"""


def tables(out, study="toy"):
    found = {path.name: path.read_text() for path in (out / study / "tables").iterdir()}
    return found | {"fits": json.loads((out / study / "run.json").read_text())["fits"]}


def logged(folder):
    path = folder / "log"
    return [tuple(map(int, line.split())) for line in path.read_text().splitlines()] if path.exists() else []


def cells(folder, old="", new=""):
    return f"FOLDER = {str(folder)!r}", TASKS.replace(old, new)


@pytest.fixture(scope="module")
def plain_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    toy.write_compendium(folder, *cells(folder))
    subprocess.run(toy.command(folder, "--out", folder / "out", "--jobs", 1), check=True)
    return tables(folder / "out")


@pytest.fixture
def folder(plain_run, tmp_path, monkeypatch):
    toy.write_compendium(tmp_path, *cells(tmp_path))
    monkeypatch.setenv("TAILBOOK_CACHE", str(tmp_path / "cache"))
    return tmp_path


@pytest.fixture
def start():
    """Start processes that are killed when the test ends."""

    def stop(process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    with ExitStack() as stack:

        def launch(*command):
            # A shell's background job ignores SIGINT, and its children would too.
            interruptible = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
            words = list(map(str, command))
            process = subprocess.Popen(words, start_new_session=True, preexec_fn=interruptible)
            stack.callback(stop, process)
            return process

        yield launch


def test_a_killed_run_carries_on_and_prose_recomputes_nothing(folder, plain_run, start):
    command = toy.command(folder, "--out", folder / "out", "--jobs", 1)
    (folder / "hold").touch()
    run = start(*command)
    wait_for(lambda: len(logged(folder)) == 3, run)
    for pid in (run.pid, logged(folder)[0][1]):
        os.kill(pid, signal.SIGKILL)
    run.wait()
    (folder / "hold").unlink()
    assert not (folder / "out" / "toy").exists()

    subprocess.run(command, check=True)
    assert [i for i, _ in logged(folder)] == [0, 1, 2, 2, 3, 4, 5]
    assert tables(folder / "out") == plain_run

    toy.write_notebook(
        folder, *cells(folder, '"The tasks.")', 'f"Other words on {len(r)} days.")  # a remark')
    )
    subprocess.run(command, check=True)
    assert len(logged(folder)) == 7
    toy.write_notebook(folder, *cells(folder, "200 + i", "201 + i"))
    subprocess.run(command, check=True)
    assert len(logged(folder)) == 13 and tables(folder / "out") != plain_run


def test_two_runs_at_once(folder, plain_run, start):
    runs = [start(*toy.command(folder, "--out", folder / "out")) for _ in range(2)]
    assert [run.wait() for run in runs] == [0, 0]
    assert tables(folder / "out") == plain_run
    assert "results: 0 files" not in tailbook("cache").stdout


def test_notebooks_run_side_by_side_and_stop_on_an_interrupt(folder, plain_run, start):
    toy.add_twin(folder)
    command = toy.command(folder, "--out", folder / "out", "--jobs", 2, study="all")
    (folder / "hold").touch()
    run = start(*command)
    wait_for(lambda: len({pid for i, pid in logged(folder) if i >= 2}) == 2, run)
    run.send_signal(signal.SIGINT)
    assert run.wait(60) != 0
    for kernel in {pid for _, pid in logged(folder)}:
        with pytest.raises(ProcessLookupError):
            os.kill(kernel, 0)
    assert [path.name for path in (folder / "out").iterdir()] == [".staging"]

    (folder / "hold").unlink()
    subprocess.run(command, check=True)
    assert tables(folder / "out") == tables(folder / "out", "twin") == plain_run


def test_a_cluster_gives_the_same_tables_when_a_worker_is_killed(folder, plain_run, start):
    dask, note = Path(sys.executable).with_name("dask"), folder / "scheduler.json"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    scheduler = start(dask, "scheduler", *loopback, "--port", 0, "--scheduler-file", note)
    wait_for(lambda: note.exists() and note.read_text().strip().endswith("}"), scheduler)
    address = json.loads(note.read_text())["address"]
    workers = [start(dask, "worker", address, *loopback, "--nthreads", 1, "--no-nanny") for _ in range(2)]

    (folder / "hold").touch()
    run = start(*toy.command(folder, "--out", folder / "out", "--scheduler", address))
    wait_for(lambda: {pid for i, pid in logged(folder) if i >= 2} == {w.pid for w in workers}, run)
    workers[0].kill()
    (folder / "hold").unlink()
    assert run.wait() == 0
    assert tables(folder / "out") == plain_run
    assert len(logged(folder)) > 6
    assert "stderr" not in (folder / "out" / "toy" / "toy.ipynb").read_text()
