"""The commands that work on a user's file."""

import sys
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from tailbook.cli.options import Jobs, Parameters, pairs

Input = Annotated[Path, typer.Argument(help="A CSV, TSV or xlsx file.", show_default=False)]
Column = Annotated[str | None, typer.Option(help="The column to read, by name or number.")]
Kind = Annotated[str | None, typer.Option(help="What it holds: prices or returns.")]
Units = Annotated[str | None, typer.Option(help="The units of returns: percent or decimal.")]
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
    "date_column",
    "dates",
    "decimal",
    "delimiter",
    "encoding",
    "sheet",
    "skip_lines",
)


def _reading_options(context: typer.Context) -> dict[str, Any]:
    return {name: value for name, value in context.params.items() if name in _READING and value is not None}


def _tell(reading: dict[str, str]) -> None:
    for topic, text in reading.items():
        typer.echo(f"{topic}: {text}", err=True)


def returns(
    context: typer.Context,
    file: Input,
    column: Column = None,
    kind: Kind = None,
    units: Units = None,
    date_column: DateColumn = None,
    dates: Dates = None,
    decimal: Decimal = None,
    delimiter: Delimiter = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    skip_lines: SkipLines = None,
) -> None:
    """Print a file's percent returns as date,return; how it was read goes to standard error."""
    from tailbook.data import read_returns

    series = read_returns(file, **_reading_options(context))
    _tell(series.attrs["reading"])
    series.rename("return").to_csv(sys.stdout, index_label="date", float_format="%.12g", lineterminator="\n")


def report(
    context: typer.Context,
    file: Input,
    out: Annotated[Path | None, typer.Option(help="Where to write; FILE-report by default.")] = None,
    parameters: Parameters = None,
    jobs: Jobs = None,
    column: Column = None,
    kind: Kind = None,
    units: Units = None,
    date_column: DateColumn = None,
    dates: Dates = None,
    decimal: Decimal = None,
    delimiter: Delimiter = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    skip_lines: SkipLines = None,
) -> None:
    """Write a risk report on a file of prices or returns: one HTML page, with CSV tables beside it."""
    from tailbook.data import read_returns
    from tailbook.report import write_report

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
    date_column: DateColumn = None,
    dates: Dates = None,
    decimal: Decimal = None,
    delimiter: Delimiter = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    skip_lines: SkipLines = None,
) -> None:
    """Backtest forecasts in a file with the columns date,return,var and optionally es, pit and sigma."""
    from tailbook import evaluation
    from tailbook.data.reader import read_forecasts
    from tailbook.evaluation.battery import TESTS
    from tailbook.support.files import write_csv

    results = evaluation.backtest(read_forecasts(file, **_reading_options(context)), alpha, seed=seed)
    if format == "csv":
        write_csv(results, sys.stdout, digits=12)
    else:
        typer.echo(f"{'test':<28}{'statistic':>10}{'p_value':>9}  note")
        for row in results.itertuples():
            meaning = f"Rejected at 5%: {TESTS[row.test].rejection}. " * (row.p_value < 0.05)
            typer.echo(f"{row.test:<28}{row.statistic:>10.3f}{row.p_value:>9.4f}  {meaning}{row.note}")
    if left_out := results.attrs["left_out"]:
        typer.echo(f"Not run, for lack of an es or pit column: {', '.join(left_out)}", err=True)
