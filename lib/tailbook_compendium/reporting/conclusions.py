"""The verdict on a document's conclusion, from the comparisons that it implies. See docs/scorecard.md."""

import html
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tailbook.support.errors import InputError, look_up

CLAIM_COLUMNS = [
    "study",
    "claim",
    "evidence",
    "verdict",
    "on_printed",
    "under_variant",
    "variant",
    "id",
    "where",
]
# The share of comparisons from which a conclusion holds, by how strongly it is worded.
_NEEDS = {"every": 1.0, "nearly all": 0.9, "most": 2 / 3}
# Counts often give a gap of exactly none or two standard errors, and rounding must not decide those.
_TIE = 1e-9
IN_WORDS = {"holds": "Holds", "partly": "Holds in part", "fails": "Fails", "inconclusive": "Inconclusive"}
RULE_IN_WORDS = (
    "A comparison is *clear* if it is exact, or beyond sampling noise. A conclusion **fails** if most of its "
    "comparisons are clearly against it. If at least half are clearly for it, it **holds** when 90% go its way "
    "(two thirds, if it is hedged), and otherwise **holds in part**. In between it is **inconclusive**, as it is "
    "if it rests on stand-ins or on a reduced run. One counterexample refutes a mathematical property."
)


def _flat(values: Any) -> np.ndarray:
    """The entries of a value, an array, a table, or a list of those in any shapes."""
    if isinstance(values, list | tuple):
        return np.concatenate([_flat(part) for part in values]) if values else np.empty(0, bool)
    return np.asarray(values).ravel()


def _truths(values: Any) -> np.ndarray:
    flat = _flat(values)
    if pd.isna(flat).any():
        raise InputError("A comparison has no value. Leave it out, and say so in the conclusion's rule.")
    return flat.astype(bool)


@dataclass(frozen=True)
class Comparisons:
    """The comparisons that a conclusion implies.

    Attributes
    ----------
    agree : array_like of bool
        Whether each goes the document's way.
    clear : array_like of bool
        Whether each is beyond sampling noise, whichever way it goes; one value serves for all.
    """

    agree: Any
    clear: Any = True

    @classmethod
    def from_gaps(cls, gaps: Any, errors: Any) -> "Comparisons":
        """Comparisons from differences that should be positive, each clear beyond two standard errors.

        Parameters
        ----------
        gaps : array_like
            Signed so that the document's way is positive.
        errors : array_like
            Their standard errors, in the same order; 1 if the gaps are t-statistics.
        """
        gaps, errors = _flat(gaps).astype(float), _flat(errors).astype(float)
        if np.isnan(gaps).any() or np.isnan(errors).any() or errors.size not in (1, gaps.size):
            raise InputError("Give each gap a value and a standard error.")
        gaps = np.where(np.abs(gaps) <= _TIE * errors, 0.0, gaps)
        return cls(gaps > 0, np.abs(gaps) >= (2 - _TIE) * errors)


class Judgement(NamedTuple):
    """A verdict, and the counts behind it in words."""

    verdict: str
    counts: str


def _verdict(agree: np.ndarray, clear: np.ndarray, needs: float) -> str:
    if needs == 1:
        return "holds" if agree.all() else "fails" if (~agree & clear).any() else "inconclusive"
    if (agree | ~clear).mean() < 0.5:
        return "fails"
    if (agree & clear).mean() < 0.5:  # noise could carry it to either side of a half
        return "inconclusive"
    return "holds" if agree.mean() >= needs else "partly"


def _true_in(agree: np.ndarray) -> str:
    return f"True in {agree.sum()} of {agree.size} comparison{'s' if agree.size > 1 else ''}"


def judge(checks: Any, needs: str = "nearly all", grade: Any = "none") -> Judgement:
    """Judge a conclusion, leaving out the comparisons whose ``grade`` is ``stand-in``."""
    checks = checks if isinstance(checks, Comparisons) else Comparisons(checks)
    agree, clear, is_real = _truths(checks.agree), _truths(checks.clear), _flat(grade) != "stand-in"
    if not agree.size:
        raise InputError("A conclusion was given nothing to check.")
    if not {clear.size, is_real.size} <= {1, agree.size}:
        raise InputError(
            f"There are {agree.size} comparisons: give `clear` and `grade` one value, or as many."
        )
    agree, clear, is_real = np.broadcast_arrays(agree, clear, is_real)
    if not is_real.any():
        return Judgement("inconclusive", f"{_true_in(agree)}, all on stand-ins.")

    counts = _true_in(agree[is_real])
    if not clear[is_real].all():
        favour, against = ((side & clear & is_real).sum() for side in (agree, ~agree))
        counts += f": {favour} clearly for, {against} clearly against, and the rest too close to call"
    if not is_real.all():
        counts += f". On stand-ins, which do not count, true in {agree[~is_real].sum()} of {(~is_real).sum()}"
    verdict = _verdict(agree[is_real], clear[is_real], look_up(_NEEDS, needs, "wording"))
    if needs == "every" and verdict == "fails":
        counts += ". It is stated as a property, so one counterexample refutes it"
    return Judgement(verdict, f"{counts}.")


@dataclass(frozen=True)
class Conclusion:
    """A row of a study's list of conclusions, with our judgements of it."""

    key: str
    statement: Mapping[str, str]
    stated: Judgement
    remark: str = ""
    on_printed: Judgement | None = None
    variant: str = ""
    under_variant: Judgement | None = None

    def _others(self) -> dict[str, Judgement]:
        others = {f"With {self.variant}": self.under_variant, "On the printed numbers": self.on_printed}
        return {when: judgement for when, judgement in others.items() if judgement}

    def _method(self) -> str:
        noise = self.statement.get("noise")
        return f"Compared: {self.statement['rule']}" + (f" Noise: {noise}" if noise else "")

    def row(self, study: str) -> list[str]:
        """Its row of ``claims.csv``."""
        others = [f"{when}: {judgement.counts.lower()}" for when, judgement in self._others().items()]
        evidence = " ".join(filter(None, [self.stated.counts, self.remark, *others, self._method()]))
        verdicts = [j.verdict if j else "" for j in (self.stated, self.on_printed, self.under_variant)]
        return [
            study,
            self.statement["claim"],
            evidence,
            *verdicts,
            self.variant,
            self.key,
            self.statement["where"],
        ]

    def html(self) -> str:
        """The conclusion and its verdicts, with the rule folded."""
        claim, where = (html.escape(self.statement[name]) for name in ("claim", "where"))
        lines = [
            f"<i>{claim}</i> (in the document: {where})",
            f"<b>{IN_WORDS[self.stated.verdict]}.</b> {self.stated.counts} {html.escape(self.remark)}",
            *(
                f"{html.escape(when)}: <b>{IN_WORDS[other.verdict].lower()}</b>. {other.counts}"
                for when, other in self._others().items()
            ),
        ]
        rule = f"<details><summary>How it was judged</summary><p>{html.escape(self._method())}</p></details>"
        return f"<blockquote><p>{'<br>'.join(lines)}</p>{rule}</blockquote>"
