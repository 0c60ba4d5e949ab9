"""Reading the committed results."""

import os
from pathlib import Path

import pandas as pd

from tailbook_compendium import paths
from tailbook_compendium.reporting.conclusions import CLAIM_COLUMNS
from tailbook_compendium.reporting.scorecard import COLUMNS, Scorecard
from tailbook_compendium.reporting.table_verdicts import judge_tables


def _read(name: str, columns: list[str]) -> pd.DataFrame:
    """A file of the results, as text. The columns that an earlier format lacks are added, empty."""
    folder = Path(os.environ.get("TAILBOOK_RESULTS") or paths.ROOT / "results")
    table = pd.read_csv(folder / name, dtype=str, keep_default_na=False)
    return table.assign(**{column: "" for column in columns if column not in table})


def committed_results() -> tuple[pd.DataFrame, pd.DataFrame]:
    """The scorecard and the claims of the committed paper-scale run, as text; see ``docs/scorecard.md``."""
    cells, claims = _read("scorecard.csv", COLUMNS), _read("claims.csv", CLAIM_COLUMNS)
    kinds = {study: Scorecard(study).printed for study in cells["study"].unique()}
    printed = pd.concat(kinds, names=["study"]).reset_index()[["study", "table", "row", "column", "kind"]]
    return cells.merge(printed, how="left"), claims


def committed_tables() -> pd.DataFrame:
    """The verdict on each printed table of the committed run.

    Returns
    -------
    DataFrame
        The columns of ``results/tables.csv``, then the number of ``comparable`` cells, the share of them
        that the ``stated`` method lands, and the share that a change of data vendor has ``moved``.
    """
    return judge_tables(_read("scorecard.csv", COLUMNS))
