"""Running notebooks on copies of their data that differ in the last digits, to see what rounding can move."""

import shutil
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from tailbook.support import folders, nudge
from tailbook.support.errors import NotebookError
from tailbook_compendium.cli import rounding, runner
from tailbook_compendium.cli.entries import entries
from tailbook_compendium.cli.records import read_record

# Ten times a millionth, so that a threshold which a millionth could cross is very likely crossed.
_SIZE = 1e-5


def run_copies(studies: Sequence[str], profile: str, seed: int, out: Path, jobs: int | None) -> list[Path]:
    """Run the studies as they are, and on two copies with opposite nudges; return the folders of those runs."""
    nudges = {"unchanged": "", f"{seed}-up": f"{seed}:{_SIZE}", f"{seed}-down": f"{seed}:{-_SIZE}"}
    for name, setting in nudges.items():
        # No other run shares the fits of a copy, so they are kept only until it ends.
        fits, variables = out / f"{name}.cache", {nudge.VARIABLE: setting}
        if setting:
            variables |= {
                "TAILBOOK_CACHE": str(fits.resolve()),
                "NUMBA_CACHE_DIR": str(folders.compiled_folder()),
            }
        with closing(runner.run_studies(studies, profile, {}, out / name, jobs, variables)) as runs:
            for _, record in runs:
                if isinstance(record, NotebookError):
                    raise NotebookError(f"On the copy {name}, {record}")
        shutil.rmtree(fits, ignore_errors=True)
    return [out / name for name in nudges]


def measure_spreads(study: str, runs: Sequence[Path], into: Path) -> int:
    """Add how far the later runs of a study are from the first to its file in ``into``, and count its entries."""
    unchanged, *copies = (entries(run / study) for run in runs)
    path = into / f"{study}.csv"
    measured = rounding.spreads(unchanged, copies, rounding.stored_spreads(path))
    rounding.store_spreads(measured, path)
    return len(measured)


def fragile_sentences(study: str, runs: Sequence[Path]) -> list[str]:
    """The sentences whose check fails in some of the runs, and not in all."""
    failed = [set((read_record(run / study) or {})["not_borne_out"]) for run in runs]
    return sorted(set.union(*failed) - set.intersection(*failed))
