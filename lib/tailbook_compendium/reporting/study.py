"""The frame of a study notebook: its comparisons with the document, and its verdicts."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
from IPython.display import HTML
from scipy.stats import binom

from tailbook.support.errors import InputError, look_up
from tailbook_compendium import paths
from tailbook_compendium.files import write_csv
from tailbook_compendium.reporting import borderline
from tailbook_compendium.reporting.agreement import agreement_line, cell_by_cell, document_map
from tailbook_compendium.reporting.chapter import Chapter
from tailbook_compendium.reporting.conclusions import (
    CLAIM_COLUMNS,
    IN_WORDS,
    RULE_IN_WORDS,
    Conclusion,
    Judgement,
    judge,
)
from tailbook_compendium.reporting.display import markdown_table, publish, replaceable, say, show
from tailbook_compendium.reporting.refits import refit_gaps
from tailbook_compendium.reporting.scorecard import (
    NOT_RUN,
    Key,
    PerCell,
    Reading,
    Scorecard,
    Values,
    tally,
    with_levels,
)
from tailbook_compendium.reporting.table_verdicts import TABLE_COLUMNS, contents, judge_tables
from tailbook_compendium.reporting.verdicts import Estimate, Misprint

_GRADES = ["none", "same", "near", "stand-in"]
_GRADES_IN_WORDS = (
    "Data are graded *same* if they are the document's own series, *near* if they are the same asset from "
    "another source, and *stand-in* otherwise."
)


def _file_name(title: str) -> str:
    return "-".join(title.lower().replace(",", "").split())


class Study(Chapter):
    """A :class:`Chapter` that re-runs a document, and judges its printed numbers and its conclusions."""

    def __init__(self, name: str, namespace: Mapping[str, Any]) -> None:
        super().__init__(name, namespace)
        obstacle = "The user's own data." if self.own_data else "A reduced run." if self._changed else ""
        if self._vendor_draw is not None:
            obstacle = "A test of sensitivity."
        self._scorecard = Scorecard(name, obstacle)
        statements = pd.read_csv(paths.PUBLISHED / f"{name}.claims.csv", dtype=str, keep_default_na=False)
        self._statements = statements.set_index("id").to_dict("index")
        self._conclusions: dict[str, Conclusion] = {}
        self._agreement_lines: dict[str, Callable[[str], None]] = {}
        self._scaled_down: list[str] = []
        self._downgraded: dict[str, str] = {}

    @property
    def conclusions(self) -> list[str]:
        """The ids of the document's conclusions, in its order."""
        return list(self._statements)

    def grade(self, *names: str) -> str:
        """The worst grade among the named series, or among all that were loaded."""
        loaded = [name for name in names or self._sources if name in self._sources]
        grades = ["stand-in" if name in self._downgraded else self._sources[name]["grade"] for name in loaded]
        return max(grades, key=_GRADES.index, default="none")

    def downgrade(self, name: str, reason: str) -> None:
        """Grade a loaded series as a stand-in for this study, and give the reason, a clause, at the top."""
        look_up(self._sources, name, "loaded series")
        self._downgraded[name] = reason

    def scaled_down(self, text: str) -> None:
        """Say, here and at the top, that an experiment is smaller than the document's, and by how much."""
        self._scaled_down.append(" ".join(text.split()))
        say(f"**Smaller than in the document.** {self._scaled_down[-1]}")

    def check_refits(
        self, name: str, sparse: pd.DataFrame, daily: pd.DataFrame, every: int, digits: int = 3
    ) -> pd.DataFrame:
        """Show whether daily refits would move a simulated result, and call it reduced if they would.

        Parameters
        ----------
        name : str
            The result, such as "Table 2.3.1".
        sparse : DataFrame
            A row for each path, and a column for each mean over the paths, with refits ``every`` so many days.
        daily : DataFrame
            The same with daily refits, for some of those rows.
        every, digits : int

        Returns
        -------
        DataFrame
            For each column, the ``result``, the ``gap`` that daily refits would add to it, the ``allowed``
            gap, which is two Monte Carlo standard errors, and whether it is ``within`` that.
        """
        gaps = self.table(f"{_file_name(name)}-refits", refit_gaps(sparse, daily))
        beyond = int((~gaps["within"]).sum())
        headings = {"result": "our result", "gap": "daily refits add", "allowed": "Monte Carlo error, twice"}
        shown = (
            gaps[list(headings)]
            .rename(columns=headings)
            .assign(within=gaps["within"].map({True: "yes", False: "no"}))
        )
        show(
            shown,
            f"{name}: refits every {every} days, checked against daily refits on {len(daily):,} paths",
            digits,
        )
        # One mean in twenty lies beyond two standard errors by chance, so a few do not count.
        if beyond > binom.ppf(0.95, len(gaps), 0.05):
            self.scaled_down(
                f"""{name} refits every {every} days. Daily refits on {len(daily):,} of its paths move {beyond} of
                {len(gaps)} results by more than Monte Carlo error."""
            )
        else:
            say(
                f"Daily refits change nothing that we can detect: {beyond} of these {len(gaps)} results move by "
                "more than Monte Carlo error, where one in twenty would by chance."
            )
        return gaps

    def compare(
        self,
        table: str,
        reproduced: Values,
        departures: Mapping[str, Values] | None = None,
        *,
        grade: PerCell | None = None,
        tried: PerCell = "",
        misprints: Mapping[Key, str | Misprint] | None = None,
        quantity: PerCell | None = None,
    ) -> None:
        """Judge every printed cell of a table, and save ours as CSV.

        Parameters
        ----------
        table : str
            Its name in ``data/published``.
        reproduced : DataFrame or Estimate
            The stated method's values, labelled like the printed ones.
        departures, tried, misprints
            As the ``variants``, ``tried`` and ``misprints`` of :meth:`explain`, which can give them later.
        grade : str or function of (row, column), optional
            The grade of the data behind a cell; by default the worst so far.
        quantity : str or function of (row, column), optional
            What a cell measures; by default its column. Chance agreement is reckoned among cells of one quantity.
        """
        grade = self.grade() if grade is None else grade
        reading = Reading(
            reproduced, grade, quantity, departures or {}, tried=tried, misprints=misprints or {}
        )
        self._scorecard.score(table, reading)
        self.table(_file_name(table), reproduced.value if isinstance(reproduced, Estimate) else reproduced)

    def agreement(self, *tables: str) -> None:
        """Show how far each compared table agrees with the print, as a line over its folded cells.

        A later :meth:`explain` brings the line up to date. With the user's own data nothing is shown.
        """
        for table in () if self.own_data else tables:
            self._agreement_lines[table] = replaceable(HTML(agreement_line(self.cells(table))))

    def explain(
        self,
        table: str,
        variants: Mapping[str, Values] | None = None,
        *,
        block: PerCell = "",
        tried: PerCell = "",
        misprints: Mapping[Key, str | Misprint] | None = None,
    ) -> None:
        """Judge a compared table again, with all that is known about the cells that the stated method misses.

        Parameters
        ----------
        table : str
        variants : mapping, optional
            Values under each named departure from the stated method. A name completes "Reproduced with ...".
        block : str or function of (row, column)
            The model that a cell belongs to, if each model may have a variant of its own; by default one
            variant serves the whole table. It counts only if it lands more cells than the stated method.
        tried : str or function of (row, column)
            What else is known about a cell that differs.
        misprints : mapping, optional
            A :class:`Misprint` for each (row, column) that the document's other numbers contradict.
        """
        reading = look_up(self._scorecard.readings, table, "compared table")
        reading = replace(
            reading, variants=variants or {}, block=block, tried=tried, misprints=misprints or {}
        )
        cells = self._scorecard.score(table, reading)
        if table in self._agreement_lines:
            self._agreement_lines[table](agreement_line(cells))

    def show_variants(self, *tables: str) -> None:
        """Show what each table's variants add to the stated method, unless none of it can be compared."""
        judged = judge_tables(pd.concat(map(self.cells, tables))).query("comparable > 0").set_index("table")
        shares = 100 * judged[["stated", "agree", "chance"]].set_axis(
            ["as stated", "in all", "by chance"], axis=1
        )
        if len(judged):
            variants = judged["variant"].replace("", "none")
            show(
                shares.assign(**{"variant that counts": variants}),
                "Printed numbers that agree with ours (%)",
                0,
            )

    def show(self, table: str, rows: str = "", columns: str = "") -> None:
        """Show a compared table beside the printed one; ``rows`` and ``columns`` are regular expressions."""
        cells = self.cells(table)
        chosen = cells[cells["row"].str.contains(rows) & cells["column"].str.contains(columns)]
        publish(HTML(cell_by_cell(chosen, table if len(chosen) == len(cells) else f"{table}, in part")))

    def cells(self, table: str | None = None) -> pd.DataFrame:
        """The scorecard rows of a compared table, or of all of them."""
        return self._scorecard.cells(table)

    def printed(self, table: str, *, levels: bool = False, text: bool = False) -> pd.DataFrame:
        """A printed table, for display and for checks of the print; never an input to a method.

        Parameters
        ----------
        table : str
        levels : bool
            Split labels such as ``"VaR | mean"`` into the levels of a MultiIndex.
        text : bool
            Keep the entries as they are printed, as for labels and dates. Otherwise they are numbers.
        """
        cells = self._scorecard.printed.query("table == @table")
        values = cells["published"] if text else pd.to_numeric(cells["published"], errors="coerce")
        grid = cells.assign(value=values).pivot(index="row", columns="column", values="value")
        grid = grid.reindex(index=cells["row"].unique(), columns=cells["column"].unique())
        return with_levels(grid) if levels else grid

    def claim(
        self,
        key: str,
        checks: Any,
        evidence: str = "",
        *,
        grade: Any = None,
        variant: Mapping[str, Any] | None = None,
        on_printed: Any = None,
    ) -> None:
        """Judge and show one of the document's conclusions; ``docs/scorecard.md`` gives the rule.

        Parameters
        ----------
        key : str
            Its ``id`` in ``data/published``.
        checks : Comparisons or array_like of bool
            The comparisons that it implies, made by the stated method. Plain truths are taken as exact.
        evidence : str
            A further remark.
        grade : str or array_like of str, optional
            The grade of the data behind all comparisons or each; by default the worst so far.
            Those on stand-ins do not count.
        variant : mapping, optional
            The name of one variant, with the same comparisons made under it.
        on_printed : Comparisons or array_like of bool, optional
            The same comparisons, made on the document's own numbers.
        """
        statement = self._statements[key]
        needs, grade = statement.get("needs", "nearly all"), self.grade() if grade is None else grade
        if variant and len(variant) > 1:
            raise InputError(f"Judge {key!r} under one variant: the one that serves its table.")

        def ours(comparisons: Any) -> Judgement:
            judgement = judge(comparisons, needs, grade)
            if not self._scorecard.obstacle:
                return judgement
            return Judgement("inconclusive", f"{judgement.counts} This is not the document's experiment.")

        if not self._conclusions:
            say(RULE_IN_WORDS)
        if statement["claim"] in self.borderline("claims"):
            evidence = f"{evidence} {borderline.REMARK}".strip()
        name = next(iter(variant or {}), "")
        conclusion = self._conclusions[key] = Conclusion(
            key,
            statement,
            ours(checks),
            evidence,
            on_printed=None if on_printed is None else judge(on_printed, needs),
            variant=name,
            under_variant=ours(variant[name]) if variant else None,
        )
        publish(HTML(conclusion.html()))

    def _claims(self) -> pd.DataFrame:
        """A row for every conclusion, in the document's order; with the user's data, for those judged."""
        rows = [
            self._conclusions.get(key, Conclusion(key, statement, Judgement("inconclusive", NOT_RUN))).row(
                self.name
            )
            for key, statement in self._statements.items()
            if key in self._conclusions or not self.own_data
        ]
        return pd.DataFrame(rows, columns=CLAIM_COLUMNS)

    def _about_data(self) -> list[str]:
        if self.own_data or not self._sources:
            return super()._about_data()
        table = self._data_used().assign(Grade=[self.grade(name) for name in self._sources])
        reasons = [
            f"Here `{name}` is a stand-in, because {reason}." for name, reason in self._downgraded.items()
        ]
        return [markdown_table(table), " ".join([_GRADES_IN_WORDS, *reasons])]

    def _overview(self, tables: pd.DataFrame, claims: pd.DataFrame) -> list[str]:
        """The paragraphs that follow the summary at the top of the notebook."""
        if self.own_data:
            return [
                "These are the document's experiments on your data, so nothing is compared with the print."
            ]
        counts = [
            f"{words.lower()} ({(claims['verdict'] == verdict).sum()})" for verdict, words in IN_WORDS.items()
        ]
        paragraphs = [f"The verdicts on the document's {len(claims)} conclusions: {', '.join(counts)}."]
        left_out = [name for name in tables["table"] if name not in self._scorecard.readings]
        if left_out := left_out + [key for key in self._statements if key not in self._conclusions]:
            paragraphs.append(f"**Not computed by this notebook:** {', '.join(left_out)}.")
        # A copy of version 0.1.0 shows no agreement lines, and has other sections than the map's.
        if len(items := contents(self.name)) and self._agreement_lines:
            paragraphs.append(document_map(items, tables))
        if self._scaled_down:
            paragraphs += [
                "**Smaller than in the document:**",
                "\n".join(f"- {s}" for s in self._scaled_down),
            ]
        return paragraphs

    def finish(self, summary: str) -> None:
        """Count the verdicts, put ``summary`` and the map at the top of the notebook, and save the record."""
        cells, claims = self.cells(), self._claims()
        tables = judge_tables(cells)
        if tables["comparable"].any():
            say("**The scorecard of this run**")
            show(tally(cells), "Printed numbers, by verdict")
        if self._folder:
            write_csv(cells, self._folder / "scorecard.csv")
            write_csv(claims, self._folder / "claims.csv")
            write_csv(tables[TABLE_COLUMNS], self._folder / "tables.csv")
            write_csv(self._scorecard.values(), self._folder / "values.csv")
        super().finish("\n\n".join([f"**What we find.** {summary}", *self._overview(tables, claims)]))
