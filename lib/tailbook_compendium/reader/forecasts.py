"""Reading forecasts made elsewhere, for a backtest."""

import math
import re
from os import PathLike
from typing import Any

import pandas as pd

from tailbook.support.checks import check_alpha, label
from tailbook.support.errors import InputError
from tailbook_compendium.reader import headings
from tailbook_compendium.reader.headings import key
from tailbook_compendium.reader.table import Column, Table, describe_skipped, naming

_SPELLINGS = {
    "return": "returns?|ret|pnl",
    "var": "var|value ?at ?risk",
    "es": "es|expected ?shortfall|cvar",
    "pit": "pit",
    "sigma": "sigma",
}
# A number in a heading is a level if it is written as one, or is a usual one; VaR2 and var_250 have none.
_LEVEL = re.compile(
    r"(?<![\d.])(?:(?P<percent>\d+(?:[.,]\d+)?) ?(?:%|pct)|(?P<fraction>0\.\d+)"
    r"|(?P<digits>9[059]|9[79][. ]?5|99[. ]?9|0[15]|025))(?![\d.]|[- ]?d(?:ays?)?\b)"
)


def read_forecasts(
    path: str | PathLike[str],
    *,
    alpha: float | None = None,
    return_column: str | int | None = None,
    loss_column: str | int | None = None,
    var_column: str | int | None = None,
    es_column: str | int | None = None,
    pit_column: str | int | None = None,
    sigma_column: str | int | None = None,
    **layout: Any,
) -> pd.DataFrame:
    """The outcomes and forecasts in a file, as :func:`tailbook.backtest` takes them.

    Days with a blank are dropped from either end, such as the warm-up of a rolling window, and refused
    in between. The values stay in the file's units.

    Parameters
    ----------
    path : str or Path
    alpha : float, optional
        The tail probability to be tested. A heading that gives another, such as ``VaR_95``, is refused.
    return_column, loss_column : str or int, optional
        The outcomes, by name or number: returns or profit and loss, or else losses.
    var_column, es_column, pit_column, sigma_column : str or int, optional
        The forecasts. By default each column is found by its heading.
    **layout
        As for :func:`read_returns`.

    Returns
    -------
    DataFrame
        Columns ``return`` and ``var``, and ``es``, ``pit`` and ``sigma`` if the file has them; or
        ``return`` and ``es``, if it has no VaR.
        ``attrs["reading"]`` says what was understood.
    """
    if alpha is not None:
        check_alpha(alpha)
    with naming(path):
        if return_column is not None and loss_column is not None:
            raise InputError("give --return-column or --loss-column, not both.")
        table = Table(path, layout)
        outcome, are_losses = _outcomes(table, return_column, loss_column)
        columns = {"return": outcome}
        has_es = es_column is not None or _mentioning(table, "es")
        if var_column is None and has_es and not _mentioning(table, "var"):
            columns["es"] = _only(table, "es", alpha) if es_column is None else _named(table, es_column)
            table.notes["var"] = "none was found, so only es_regression can run; --var-column names one"
        else:
            var = columns["var"] = (
                _only(table, "var", alpha) if var_column is None else _named(table, var_column)
            )
            for role, wanted in {"es": es_column, "pit": pit_column, "sigma": sigma_column}.items():
                if (
                    column := _named(table, wanted)
                    if wanted is not None
                    else _companion(table, role, var, alpha)
                ):
                    columns[role] = column
        _check_columns(columns, alpha)

        values = _complete_days(table, columns)
        told = {role: repr(column.name) for role, column in columns.items()}
        if are_losses:
            values["return"] = -values["return"]
            told["return"] += ", losses, so the sign was reversed"
            if "pit" in values and values["pit"].corr(values["return"], "spearman") < 0:
                values["pit"] = 1 - values["pit"]
                told["pit"] += ", the cdf of the loss, so 1 - pit was taken"
        told["dates"] = outcome.outline.date_style
        told["days"] = f"{len(values):,}, {label(values.index[0])} to {label(values.index[-1])}"
        values.attrs["reading"] = table.reading(outcome, told)
        return values


def _named(table: Table, wanted: str | int) -> Column:
    columns = table.find(wanted)
    if len(columns) > 1:
        raise InputError(f"{wanted!r} has several columns: {table.listing(columns)}. Name one.")
    return columns[0]


def _word(role: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{_SPELLINGS[role]})(?![a-z])")


def _words(column: Column) -> str:
    return re.sub(r"(?<=[a-z])(?=VaR|ES\b)|_", " ", column.name).casefold()


def _exactly(table: Table, role: str) -> list[Column]:
    return [column for column in table.columns if re.fullmatch(_SPELLINGS[role], key(column.name))]


def _mentioning(table: Table, role: str) -> list[Column]:
    """The columns whose headings have a word for the role, other than counts of exceedances."""
    return [
        column
        for column in table.columns
        if _word(role).search(_words(column)) and not re.search("hit|breach|exce[ep]|violat", _words(column))
    ]


def _level(column: Column) -> float | None:
    """The tail probability in a heading: 0.01 in 'VaR 1%', 'VaR_99' and 'var 0.01'."""
    if not (found := _LEVEL.search(_words(column))):
        return None
    if found["percent"]:
        level = float(found["percent"].replace(",", ".")) / 100
    else:
        level = float(found["fraction"] or "0." + re.sub(r"\D", "", found["digits"]))
    return round(min(level, 1 - level), 10)


def _model(column: Column, role: str) -> str:
    """What a heading has besides the measure and the level: 'garcht' in 'VaR 1% | GARCH t'."""
    return key(_word(role).sub("", _LEVEL.sub("", _words(column), count=1)))


def _outcomes(table: Table, returns: str | int | None, losses: str | int | None) -> tuple[Column, bool]:
    """The column of outcomes, and whether it holds losses."""
    if returns is not None:
        return _named(table, returns), False
    if losses is not None:
        return _named(table, losses), True
    forecasts = [*_mentioning(table, "var"), *_mentioning(table, "es")]
    found = _exactly(table, "return") or [
        column
        for column in table.columns
        if (column in _mentioning(table, "return") or headings.says_pnl(column.name))
        and column not in forecasts
        and not headings.says_cumulative(column.name)
    ]
    if len(found) != 1:
        problem = "several columns could hold" if found else "no column is named as"
        raise InputError(
            f"{problem} the returns or losses: {table.listing(found or None)}. Choose one with --return-column "
            "or --loss-column."
        )
    return found[0], headings.says_losses(found[0].name)


def _only(table: Table, role: str, alpha: float | None) -> Column:
    """The one column of VaR, or of ES."""
    found = _exactly(table, role) or _mentioning(table, role)
    if len(found) == 1:
        return found[0]
    problem = "several columns could hold" if found else "no column is named as"
    example = next((column for column in found if alpha and _level(column) == alpha), None)
    hint = f", as in --{role}-column {example.name!r}" if example else ""
    measure = "VaR" if role == "var" else "ES"
    raise InputError(
        f"{problem} the {measure}: {table.listing(found or None)}. Choose one with --{role}-column{hint}."
    )


def _companion(table: Table, role: str, var: Column, alpha: float | None) -> Column | None:
    """The ES, pit or sigma that comes from the same model as the VaR, and for ES at the same level."""
    only_var = len(_mentioning(table, "var")) <= 1
    models = (_model(var, "var"), "") if only_var else (_model(var, "var"),)
    levels = (_level(var), alpha, None) if only_var else (_level(var),)
    candidates = _mentioning(table, role)
    found = [
        column
        for column in candidates
        if _model(column, role) in models and (role != "es" or _level(column) in levels)
    ]
    found = [column for column in found if column in _exactly(table, role)] or found
    if len(found) > 1:
        raise InputError(
            f"several columns could hold the {role}: {table.listing(found)}. Choose one with --{role}-column."
        )
    if candidates and not found:
        table.notes[role] = (
            f"not read, since no column is plainly of the same model and level as {var.name!r}; --{role}-column "
            "names one"
        )
    return found[0] if found else None


def _check_columns(columns: dict[str, Column], alpha: float | None) -> None:
    for role, column in columns.items():
        if (same := [other for other in columns if columns[other] is column]) != [role]:
            raise InputError(f"{column.name!r} cannot be both the {same[0]} and the {same[1]}. Name another.")
    var, es = columns.get("var"), columns.get("es")
    if var and es and _level(var) and _level(es) and _level(var) != _level(es):
        raise InputError(
            f"{var.name!r} and {es.name!r} are at different levels, and the tests of ES need the VaR at its own. "
            "Name a pair at one level, or leave out --es-column to test the VaR alone."
        )
    for column in filter(None, (var, es)):
        level = _level(column)
        if level and alpha and not math.isclose(level, alpha):
            raise InputError(
                f"by its heading {column.name!r} has a tail probability of {level:g}, not {alpha:g}. Use "
                f"--alpha {level:g}, or another column."
            )


def _complete_days(table: Table, columns: dict[str, Column]) -> pd.DataFrame:
    """The values, from the first day that has them all to the last."""
    found = {}
    for role, column in columns.items():
        found[role] = table.numbers(column)
        table.settle_bars(column, are_levels=False)
        if found[role]["value"].isna().all():
            raise InputError(f"the column {column.name!r} is empty. Fill or remove it.")
    values = pd.DataFrame({role: column["value"] for role, column in found.items()})
    lines = pd.DataFrame({role: column["line"] for role, column in found.items()}).max(axis=1).astype(int)
    complete = values.notna().all(axis=1)
    if not complete.any():
        raise InputError(
            f"no day has a value in all of {table.listing(columns.values())}. Check the columns."
        )
    warm_up, after = ~complete.cummax(), ~complete[::-1].cummax()[::-1]
    empty = values.isna().all(axis=1) & ~warm_up
    if (gaps := ~(complete | warm_up | after | empty)).any():
        blank = columns[values[gaps].iloc[0].isna().idxmax()]
        raise InputError(
            f"line {lines[gaps].iloc[0]}: {blank.name!r} has no value ({gaps.sum()} such line(s) in all). Fill "
            "or remove them: a backtest skips no day in the middle by itself."
        )
    skipped = columns["return"].outline.skipped
    skipped["with no values"] = list(lines[empty])
    skipped["at the end, with a blank"] = list(lines[after & ~empty])
    if (unexpected := describe_skipped(skipped)) != "none":
        table.warn(f"rows skipped: {unexpected}.")
    skipped["of warm-up, with a blank"] = list(lines[warm_up])
    return values[complete]
