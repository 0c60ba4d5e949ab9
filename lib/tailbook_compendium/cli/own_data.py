"""The commands that work on a user's file."""

import os
import sys
import warnings
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from tailbook_compendium.cli.kernel.plain_matplotlib import import_plain_matplotlib
from tailbook_compendium.cli.options import Jobs, Parameters, pairs

Input = Annotated[Path, typer.Argument(help="A CSV, TSV, xlsx or xls file.", show_default=False)]
Column = Annotated[str | None, typer.Option(help="The column to read, by name or number.")]
Security = Annotated[str | None, typer.Option(help="The ticker or code to read from a long table.")]
Kind = Annotated[str | None, typer.Option(help="What it holds: prices, returns, gross, cumulative or pnl.")]
Units = Annotated[str | None, typer.Option(help="The units of returns: percent, decimal or basis-points.")]
PriceChanges = Annotated[
    bool, typer.Option("--price-changes", help="Use changes in price, in currency, in place of returns.")
]
SkipNonpositive = Annotated[
    bool, typer.Option("--skip-nonpositive", help="Leave out the days with a price of zero or less.")
]
ReturnColumn = Annotated[str | None, typer.Option(help="The column of returns or P&L, by name or number.")]
LossColumn = Annotated[str | None, typer.Option(help="The column of losses, in place of returns.")]
VarColumn = Annotated[str | None, typer.Option(help="The column of VaR.")]
EsColumn = Annotated[str | None, typer.Option(help="The column of ES, at the same level as VaR.")]
PitColumn = Annotated[str | None, typer.Option(help="The column of the forecast cdf at the outcome.")]
SigmaColumn = Annotated[str | None, typer.Option(help="The column of forecast standard deviations.")]
DateColumn = Annotated[str | None, typer.Option(help="The column of dates, by name or number.")]
Dates = Annotated[
    str | None, typer.Option(help="The order of a date's parts: dmy, mdy or ymd; or a strptime format.")
]
Decimal = Annotated[str | None, typer.Option(help="The decimal mark: '.' or ','.")]
Delimiter = Annotated[str | None, typer.Option(help="What separates the columns; 'tab' for a tab.")]
Encoding = Annotated[str | None, typer.Option(help="The text encoding, such as cp1251.")]
Sheet = Annotated[str | None, typer.Option(help="The sheet of a workbook.")]
SkipLines = Annotated[int | None, typer.Option(min=0, help="Lines to ignore at the top.")]
_READING = (
    "column",
    "kind",
    "units",
    "price_changes",
    "skip_nonpositive",
    "return_column",
    "loss_column",
    "var_column",
    "es_column",
    "pit_column",
    "sigma_column",
    "security",
    "date_column",
    "dates",
    "decimal",
    "delimiter",
    "encoding",
    "sheet",
    "skip_lines",
)


def _reading_options(context: typer.Context) -> dict[str, Any]:
    """The reading options that the user gave."""
    return {
        name: value
        for name, value in context.params.items()
        if name in _READING and value not in (None, False)
    }


def _tell(reading: dict[str, str]) -> None:
    for topic, text in reading.items():
        if not topic.startswith("warning"):  # those were printed as they arose
            typer.echo(f"{topic}: {text}", err=True)


def _print_verdicts(results: Any, simulated: Any) -> None:
    """Print the results as a table, with each verdict taken from the simulated p-value."""
    from tailbook.evaluation.battery import TESTS

    typer.echo(f"{'test':<28}{'statistic':>10}{'p_value':>9}  note")
    for row, exact in zip(results.itertuples(), simulated.itertuples(), strict=True):
        evidence = "" if exact.p_value == row.p_value else f" (simulated p-value {exact.p_value:.4f})"
        if exact.p_value < 0.05:
            verdict = f"Rejected at 5%{evidence}: {TESTS[row.test].rejection}. "
        elif row.p_value < 0.05:
            verdict = f"Passes at 5%{evidence}. "
        else:
            verdict = ""
        typer.echo(f"{row.test:<28}{row.statistic:>10.3f}{row.p_value:>9.4f}  {verdict}{exact.note}".rstrip())


def returns(
    context: typer.Context,
    file: Input,
    column: Column = None,
    security: Security = None,
    kind: Kind = None,
    units: Units = None,
    price_changes: PriceChanges = False,
    skip_nonpositive: SkipNonpositive = False,
    date_column: DateColumn = None,
    dates: Dates = None,
    decimal: Decimal = None,
    delimiter: Delimiter = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    skip_lines: SkipLines = None,
) -> None:
    """Print a file's percent returns as date,return, or its P&L; how it was read goes to standard error."""
    from tailbook_compendium.data import read_returns
    from tailbook_compendium.reader.output import write_returns

    series = read_returns(file, **_reading_options(context))
    _tell(series.attrs["reading"])
    write_returns(series, sys.stdout)


def report(
    context: typer.Context,
    file: Input,
    out: Annotated[Path | None, typer.Option(help="Where to write; FILE-report by default.")] = None,
    parameters: Parameters = None,
    jobs: Jobs = None,
    column: Column = None,
    security: Security = None,
    kind: Kind = None,
    units: Units = None,
    price_changes: PriceChanges = False,
    skip_nonpositive: SkipNonpositive = False,
    date_column: DateColumn = None,
    dates: Dates = None,
    decimal: Decimal = None,
    delimiter: Delimiter = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    skip_lines: SkipLines = None,
) -> None:
    """Write a risk report on a file of prices or returns: one HTML page, with CSV tables beside it."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the models already use every core
    import_plain_matplotlib("agg")
    from tailbook_compendium.cli.report_page import write_report
    from tailbook_compendium.data import read_returns

    options = _reading_options(context)
    _tell(read_returns(file, **options).attrs["reading"])
    out = out or Path(f"{file.stem}-report")
    page = write_report(file, options, pairs(parameters), out, {"TAILBOOK_JOBS": str(jobs)} if jobs else {})
    typer.echo(f"Read {page}")


def backtest(
    context: typer.Context,
    file: Input,
    alpha: Annotated[float, typer.Option(help="The tail probability of the forecasts, such as 0.025.")],
    format: Annotated[Literal["table", "csv"], typer.Option(help="How to print the results.")] = "table",
    seed: Annotated[int, typer.Option(min=0, help="For the simulated p-values.")] = 0,
    p_values: Annotated[
        Literal["asymptotic", "simulated"],
        typer.Option(help="Which p-values to print. The table's verdicts always rest on simulated ones."),
    ] = "asymptotic",
    return_column: ReturnColumn = None,
    loss_column: LossColumn = None,
    var_column: VarColumn = None,
    es_column: EsColumn = None,
    pit_column: PitColumn = None,
    sigma_column: SigmaColumn = None,
    security: Security = None,
    date_column: DateColumn = None,
    dates: Dates = None,
    decimal: Decimal = None,
    delimiter: Delimiter = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    skip_lines: SkipLines = None,
) -> None:
    """Backtest forecasts in a file of returns or losses and VaR, and optionally ES, pit and sigma."""
    from tailbook import evaluation
    from tailbook_compendium.files import write_csv
    from tailbook_compendium.reader import read_forecasts

    forecasts = read_forecasts(file, alpha=alpha, **_reading_options(context))
    _tell(forecasts.attrs["reading"])
    results = evaluation.backtest(forecasts, alpha, seed=seed, p_values=p_values)
    if format == "csv":
        write_csv(results, sys.stdout, digits=12)
    elif p_values == "simulated":
        _print_verdicts(results, results)
    else:
        with warnings.catch_warnings(action="ignore"):  # the first backtest has given them
            simulated = evaluation.backtest(forecasts, alpha, seed=seed, p_values="simulated")
        _print_verdicts(results, simulated)
        typer.echo(
            "The p_value column is asymptotic, and can mislead on a few years of data. The verdicts rest on "
            "simulated p-values; --p-values simulated prints those.",
            err=True,
        )
    if left_out := results.attrs["left_out"]:
        typer.echo(f"Not run, for lack of a var, es or pit column: {', '.join(left_out)}", err=True)
