"""Running a study again and again, on its data as other vendors might have them."""

import json
import shutil
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd
import yaml

from tailbook.support import cache
from tailbook.support.errors import InputError, NotebookError, look_up
from tailbook.support.processor import arithmetic
from tailbook.support.workers import worker_count
from tailbook_compendium import paths
from tailbook_compendium.cli import runner
from tailbook_compendium.files import read_text_table, replacing, write_csv
from tailbook_compendium.profiles import notebook_path
from tailbook_compendium.reporting.memory import source_digest
from tailbook_compendium.reporting.prose import code_digest
from tailbook_compendium.reporting.sensitivity import KINDS, ranges_of

_LAST_HEADING = "## Appendix C"  # the conclusions and the exercises compare no printed number


@dataclass(frozen=True)
class Plan:
    """A study's entry in ``notebooks/sensitivity.yml``."""

    draws: int
    parameters: dict[str, Any] = field(default_factory=dict)
    simulated: list[str] = field(default_factory=list)


def plans() -> dict[str, Plan]:
    """How each study is measured."""
    entries = yaml.safe_load((paths.NOTEBOOKS / "sensitivity.yml").read_text(encoding="utf-8"))
    return {study: Plan(**entry) for study, entry in entries.items()}


def _scoring_part(study: str) -> Any:
    """The study's notebook, ending where its last table has been scored."""
    content = nbformat.read(notebook_path(study), 4)
    ends = [i for i, cell in enumerate(content.cells) if _LAST_HEADING in cell.source]
    if ends:
        content.cells = [*content.cells[: ends[0]], nbformat.v4.new_code_cell('study.finish("")')]
    return content


def run_draw(study: str, plan: Plan, draw: int, out: Path, stop: threading.Event) -> Path:
    """Run a study on one draw of its data, unless that has been done with the same code. Draw 0 changes nothing."""
    content, target = _scoring_part(study), out / study / f"draw-{draw:02}"
    parameters = runner.study_parameters(study, "paper", plan.parameters)
    code = code_digest(cell.source for cell in content.cells if cell.cell_type == "code")
    key = cache.fingerprint(code, parameters, source_digest(), arithmetic())
    if (target / "key").is_file() and (target / "key").read_text() == key:
        return target

    variables = {"TAILBOOK_VENDOR_DRAW": str(draw), "TAILBOOK_JOBS": "1"}
    # No other run shares the fits on changed data, so they are kept only until this one ends.
    fits = target.with_suffix(".cache")
    if draw:
        variables |= {"TAILBOOK_CACHE": str(fits.resolve()), "NUMBA_CACHE_DIR": str(paths.compiled_folder())}
    with replacing(target) as folder:
        notebook = folder / f"{study}.ipynb"
        nbformat.write(content, notebook)
        try:
            runner.execute(notebook, parameters, folder, variables, stop)
        except NotebookError as error:
            raise NotebookError(f"On draw {draw}, {error}") from None
        sources = json.loads((folder / "run.json").read_text())["series"]
        if lacking := [name for name, source in sources.items() if not source["best_source"]]:
            raise InputError(f"{study} ran without the downloads for {', '.join(lacking)}. Run `make data`.")
        (folder / "key").write_text(key)
    shutil.rmtree(fits, ignore_errors=True)
    return target


def _ranges(study: str, plan: Plan, folders: Sequence[Path]) -> pd.DataFrame:
    printed = read_text_table(paths.PUBLISHED / f"{study}.csv")
    cells = printed.merge(read_text_table(folders[0] / "scorecard.csv"))
    is_measured = cells["kind"].isin(KINDS) & cells["data_grade"].isin(["same", "near"])
    is_measured &= cells["published"] != ""
    for label in ("table", "row"):
        is_measured &= ~cells[label].str.startswith(tuple(plan.simulated))
    unchanged, *changed = (read_text_table(folder / "values.csv") for folder in folders)
    return ranges_of(cells[is_measured], unchanged, changed)


def measure(
    studies: Sequence[str], out: Path, into: Path, jobs: int | None
) -> Generator[tuple[str, pd.DataFrame | NotebookError]]:
    """Write each study's ranges to the folder ``into``, and yield them, or its error, as it ends."""
    chosen = {study: look_up(plans(), study, "study") for study in studies}
    pool, stop = ThreadPoolExecutor(worker_count(jobs)), threading.Event()
    try:
        runs = {
            study: [pool.submit(run_draw, study, plan, draw, out, stop) for draw in range(plan.draws + 1)]
            for study, plan in chosen.items()
        }
        for study, draws in runs.items():
            try:
                ranges = _ranges(study, chosen[study], [draw.result() for draw in draws])
            except NotebookError as error:
                yield study, error
                continue
            into.mkdir(parents=True, exist_ok=True)
            write_csv(ranges, into / f"{study}.csv")
            yield study, ranges
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop.set()
        pool.shutdown()
