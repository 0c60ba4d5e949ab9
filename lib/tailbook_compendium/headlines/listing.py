"""The list of findings, which is kept in ``data/published/headlines.csv``."""

import hashlib
from functools import cache

import pandas as pd

from tailbook.support.ledger import LEDGER
from tailbook_compendium import paths
from tailbook_compendium.headlines.rules import WITHOUT_NORMAL


@cache
def listed() -> pd.DataFrame:
    """The list itself, which must not be changed."""
    return pd.read_csv(paths.PUBLISHED / "headlines.csv", index_col=["study", "finding"])


def questions() -> pd.DataFrame:
    """The list of findings, indexed by study and finding.

    Returns
    -------
    DataFrame
        ``where`` the document states each, a short ``title``, our paraphrase of the ``claim``, the ``effect`` in
        words, its ``unit``, its ``kind``, its ``form`` for :func:`pooled_effect`, and the factors that widen its
        interval ``below`` and ``above`` the estimate.
    """
    # A task's result depends on the list, so its key must too.
    text = listed().to_csv(lineterminator="\n")
    LEDGER.files["published/headlines.csv"] = hashlib.sha256(text.encode()).hexdigest()
    return listed().copy()


def question(study: str, finding: str) -> pd.Series:
    """One row of the list. A finding repeated without the normal law has the row of the original."""
    return listed().loc[study, finding.removesuffix(WITHOUT_NORMAL)]
