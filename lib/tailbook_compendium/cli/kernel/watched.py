"""A papermill engine that shows a kernel's progress, and that several threads can use at once."""

import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, papermill_engines
from papermill.log import logger
from tqdm import tqdm

from tailbook.support.workers import COMPILING
from tailbook_compendium.cli.kernel.private import kernel_manager, kernel_variables

ENGINE = "tailbook"
_QUIET_MINUTES = 5  # between the lines that a log file gets in place of a bar


@cache
def _say_compiling() -> None:
    tqdm.write(COMPILING, sys.stderr)


def _watch(client: Any, title: str, board: Path, stop: threading.Event, done: threading.Event) -> None:
    cells, began, signs_of_life = client.nb.cells, time.monotonic(), 0
    with tqdm(desc=title, total=len(cells), unit="cell", leave=False, disable=None) as bar:
        while not done.wait(0.25):
            # Only a kernel that is running a cell is seen to die at once.
            if stop.is_set() and client.code_cells_executed and (manager := client.km):
                process = manager.provisioner.process
                if process is not None:
                    process.kill()
            bar.n = sum(cell.metadata.papermill["status"] == "completed" for cell in cells)
            if board.with_suffix(".compiling").exists():
                _say_compiling()
            task = board.read_text(encoding="utf-8")
            bar.set_postfix_str(task)
            minutes = (time.monotonic() - began) / 60
            if not sys.stderr.isatty() and minutes > (signs_of_life + 1) * _QUIET_MINUTES:
                signs_of_life += 1
                sys.stderr.write(f"{title} is still running after {minutes:.0f} minutes. {task}\n")


class _WatchedKernel(Engine):
    @classmethod
    def execute_managed_notebook(
        cls,
        nb_man: Any,
        kernel_name: str,
        *,
        title: str,
        variables: Mapping[str, str],
        stop: threading.Event,
        start_timeout: int,
        **_: Any,
    ) -> Any:
        with tempfile.TemporaryDirectory() as folder:
            board, done = Path(folder, "progress"), threading.Event()
            board.touch()
            client = PapermillNotebookClient(
                nb_man,
                km=kernel_manager(Path(folder)),
                startup_timeout=start_timeout,
                log=logger,
                extra_arguments=["--log-level=CRITICAL"],
            )
            watcher = threading.Thread(target=_watch, args=(client, title, board, stop, done), daemon=True)
            watcher.start()
            try:
                environment = kernel_variables(Path(folder), {**variables, "TAILBOOK_PROGRESS": str(board)})
                return client.execute(env=environment, cleanup_kc=True)
            finally:
                done.set()
                watcher.join()


papermill_engines.register(ENGINE, _WatchedKernel)
