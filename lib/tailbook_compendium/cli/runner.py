"""Executing a notebook through papermill."""

import json
import logging
import shutil
import threading
import time
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import DeadKernelError

from tailbook.support.errors import InputError, NotebookError
from tailbook.support.workers import worker_count
from tailbook_compendium import paths
from tailbook_compendium.cli import links
from tailbook_compendium.cli.kernel.watched import ENGINE
from tailbook_compendium.cli.parameters import checked_parameters, with_values
from tailbook_compendium.cli.parameters import declared_parameters as declared_parameters
from tailbook_compendium.files import replacing
from tailbook_compendium.profiles import notebook_path, settings

# Tables and figures hold the interpreter lock, so one notebook leaves cores idle. Two stay under 4 GB.
_AT_ONCE = 2


def prepared(notebook: Path, parameters: Mapping[str, Any]) -> Any:
    """The notebook as a run executes and stores it: with these parameters, and its links set for a run's folder."""
    values, content = checked_parameters(notebook, parameters), nbformat.read(notebook, 4)
    for cell in content.cells:
        if "parameters" in cell.metadata.get("tags", []):
            cell.source = with_values(cell.source, values)
        elif cell.cell_type == "markdown":
            cell.source = links.for_a_run(cell.source)
    return content


def execute(
    notebook: Path,
    parameters: Mapping[str, Any],
    folder: Path,
    variables: Mapping[str, str],
    stop: threading.Event | None = None,
) -> Any:
    """Run ``notebook`` with its outputs going to ``folder``, and return the executed notebook.

    The executed notebook is also written to ``folder``, after a failure too. Setting ``stop`` kills the kernel.
    """
    content, target = prepared(notebook, parameters), folder / notebook.name
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    try:
        executed = papermill.execute_notebook(
            content,
            str(target).replace("{", "{{").replace("}", "}}"),  # papermill fills in braces
            engine_name=ENGINE,
            progress_bar=False,
            start_timeout=300,  # a first start lists the fonts
            request_save_on_cell_execute=False,
            title=notebook.stem,
            variables={"TAILBOOK_OUT": str(folder.resolve()), **variables},
            stop=stop or threading.Event(),
        )
    except papermill.PapermillExecutionError as error:
        first_line = error.source.strip().splitlines()[0]
        raise NotebookError(
            f"{notebook.stem} failed in cell In [{error.exec_count}], which begins `{first_line}`:\n"
            f"{error.ename}: {error.evalue}"
        ) from None
    except DeadKernelError:
        raise NotebookError(f"{notebook.stem} failed: its kernel died, perhaps for lack of memory.") from None
    # Timings and paths belong to one machine, not to the result.
    for part in (executed, *executed.cells):
        part.metadata.pop("papermill", None)
        part.metadata.pop("execution", None)
    nbformat.write(executed, target)
    return executed


def study_parameters(study: str, profile: str, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The checked parameters of a study under a profile, with the user's changes."""
    values = settings(study, profile) | dict(changes)
    return checked_parameters(notebook_path(study), values)


def run_study(
    study: str,
    profile: str,
    changes: Mapping[str, Any],
    out: Path,
    variables: Mapping[str, str],
    stop: threading.Event | None = None,
) -> dict[str, Any]:
    """Run a study into ``out / study``, which is replaced only on success, and return its record."""
    parameters, notebook = study_parameters(study, profile, changes), notebook_path(study)
    target, failed, began = out / study, out / f"{study}.failed.ipynb", time.perf_counter()
    if target.exists() and not (target / "run.json").is_file() and any(target.iterdir()):
        raise InputError(f"{target} holds files that are not a tailbook run. Choose another --out.")
    variables = {**variables, "TAILBOOK_CHOSEN": " ".join(sorted(changes))}
    with replacing(target) as folder:
        try:
            execute(notebook, parameters, folder, variables, stop)
        except NotebookError as error:
            if not (folder / notebook.name).exists():
                raise
            shutil.move(folder / notebook.name, failed)
            raise NotebookError(
                f"{error}\nEarlier results are untouched. The failed run is in {failed}."
            ) from None
        record = {"profile": Path(profile).stem, "seconds": round(time.perf_counter() - began, 1)}
        record |= json.loads((folder / "run.json").read_text())
        (folder / "run.json").write_text(json.dumps(record, indent=2) + "\n")
    failed.unlink(missing_ok=True)
    return record


def run_studies(
    studies: Sequence[str],
    profile: str,
    changes: Mapping[str, Any],
    out: Path,
    jobs: int | None,
    variables: Mapping[str, str],
) -> Generator[tuple[str, dict[str, Any] | NotebookError]]:
    """Run studies side by side, and yield each one's record, or its error, as it ends."""
    cores = worker_count(jobs)
    at_once, stop = min(_AT_ONCE, cores, len(studies)), threading.Event()
    # A limit is shared. Without one each notebook may use every core, so the last to end leaves none idle.
    if cores < worker_count(-1):
        cores //= at_once
    variables = {**variables, "TAILBOOK_JOBS": str(cores)}

    def attempt(study: str) -> tuple[str, dict[str, Any] | NotebookError]:
        try:
            return study, run_study(study, profile, changes, out, variables, stop)
        except NotebookError as error:
            return study, error
        except OSError as error:
            return study, NotebookError(f"{study}: {error}")

    pool = ThreadPoolExecutor(at_once)
    try:
        for ended in as_completed([pool.submit(attempt, study) for study in studies]):
            yield ended.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop.set()
        pool.shutdown()


def refresh_findings(results: Path) -> None:
    """Execute the chapter that sums up the scorecard in ``results``, and store it there."""
    with replacing(results / "findings") as folder:
        execute(paths.NOTEBOOKS / "findings.ipynb", {}, folder, {"TAILBOOK_RESULTS": str(results.resolve())})
