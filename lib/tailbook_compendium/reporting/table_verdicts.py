"""The verdict on each printed table: how much of it agrees with ours, beside how much would by chance."""

import numpy as np
import pandas as pd

from tailbook_compendium import paths

TABLE_COLUMNS = ["study", "table", "title", "cells", "variant", "agree", "chance", "verdict"]


def contents(study: str) -> pd.DataFrame:
    """A document's tables and figures, each with its title, our section and a remark. A study need have none."""
    path = paths.PUBLISHED / f"{study}.contents.csv"
    if not path.is_file():
        return pd.DataFrame(columns=["title", "section", "remark"], dtype=str)
    return pd.read_csv(path, dtype=str, keep_default_na=False, index_col="item")


def table_verdict(agree: float, chance: float) -> str:
    """The verdict for a share of cells that agree, and the share that would by chance."""
    if np.isnan(agree):
        return "not-comparable"
    if chance >= 0.75:
        return "uninformative"
    return "reproduced" if agree >= 0.9 else "partly" if agree >= 0.5 else "not-reproduced"


def judge_tables(cells: pd.DataFrame) -> pd.DataFrame:
    """One row for each table of a scorecard.

    After ``TABLE_COLUMNS`` come the number of ``comparable`` cells, the share of them that the
    ``stated`` method lands, and the share that a change of vendor has ``moved``.
    A scorecard of format 1 has no chance, and names no variant.
    """
    cells = cells.reindex(columns=["study", "table", "verdict", "variant", "chance", "moved"])
    titles = {study: contents(study)["title"] for study in cells["study"].unique()}
    rows = []
    for (study, table), printed in cells.groupby(["study", "table"], sort=False):
        compared = printed[printed["verdict"] != "not-comparable"]
        agree = (compared["verdict"] != "differs").mean()
        # Rounded, so that a scorecard gives the same verdicts after it has been written and read.
        chance = round(pd.to_numeric(compared["chance"], errors="coerce").mean(), 6)
        rows.append(
            {
                "study": study,
                "table": table,
                "title": titles[study].get(table, table),
                "cells": len(printed),
                "variant": "; ".join(name for name in compared["variant"].dropna().unique() if name),
                "agree": agree,
                "chance": chance,
                "verdict": table_verdict(agree, chance),
                "moved": pd.to_numeric(compared["moved"], errors="coerce").mean(),
                "comparable": len(compared),
                "stated": (compared["verdict"] == "matches").mean(),
            }
        )
    return pd.DataFrame(rows, columns=[*TABLE_COLUMNS, "comparable", "stated", "moved"])
