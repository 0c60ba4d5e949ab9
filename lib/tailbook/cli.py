"""The ``tailbook`` command. Heavy imports wait inside the commands, so that --help is instant."""

import sys
import warnings
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer.core import TyperCommand

from tailbook.support.errors import InputError, NotebookError

app = typer.Typer(
    help="Value at Risk, Expected Shortfall and model risk: re-run the studies, or test your own data.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


class WithPairs(TyperCommand):
    """A command whose repeatable -p takes two words, which typer cannot declare."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words, joined = iter(args), []
        for word in words:
            joined.append(word)
            if word in ("-p", "--parameter"):
                pair = list(islice(words, 2))
                if len(pair) < 2:
                    raise InputError(f"{word} takes a name and a value, as in: -p window 500")
                joined.append("=".join(pair))
        return super().parse_args(ctx, joined)


Parameters = Annotated[
    list[str] | None,
    typer.Option("-p", "--parameter", metavar="NAME VALUE", help="Set a notebook parameter."),
]
Jobs = Annotated[int | None, typer.Option(min=1, help="Cores to use; all by default.")]
Run = Annotated[Path, typer.Option(help="The folder of the run.")]
Results = Annotated[Path, typer.Option(help="The folder of committed results.")]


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


def _pairs(parameters: Any) -> dict[str, str]:
    return dict(pair.split("=", 1) for pair in parameters or [])


@app.command(cls=WithPairs)
def run(
    study: Annotated[str, typer.Argument(help="A study's name, or 'all'.")],
    profile: Annotated[str, typer.Option(help="quick, paper, or a YAML file.")] = "quick",
    parameters: Parameters = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send the tasks to this dask.distributed scheduler.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Where to write; build/PROFILE by default.")] = None,
) -> None:
    """Execute a study's notebook."""
    from tqdm import tqdm

    from tailbook import runner
    from tailbook.support.profiles import paper_settings

    studies = list(paper_settings()) if study == "all" else [study]
    out = out or Path("build") / Path(profile).stem
    variables = {}
    for name in studies:
        runner.study_parameters(name, profile, _pairs(parameters))
    if scheduler:
        from tailbook.support.cluster import connect

        connect(scheduler).close()
        variables["TAILBOOK_SCHEDULER"] = scheduler
    failures = 0
    with closing(runner.run_studies(studies, profile, _pairs(parameters), out, jobs, variables)) as runs:
        for name, record in runs:
            if isinstance(record, NotebookError):
                tqdm.write(f"Error: {record}", sys.stderr)
                failures += 1
            else:
                tqdm.write(
                    f"{name}: {record['seconds']:.0f} s, {record['fits']:,} fits "
                    f"({record['unconverged']:,} unconverged). Read {out / name / name}.ipynb"
                )
                sys.stdout.flush()
    raise typer.Exit(1 if failures else 0)


@app.command()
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


@app.command(cls=WithPairs)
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
    page = write_report(file, options, _pairs(parameters), out, {"TAILBOOK_JOBS": str(jobs)} if jobs else {})
    typer.echo(f"Read {page}")


@app.command()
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


@app.command()
def series() -> None:
    """List the catalogue of series as CSV: source, licence, dates and grade."""
    from tailbook.data import catalogue

    catalogue().to_csv(sys.stdout, index=False, lineterminator="\n")


@app.command()
def data() -> None:
    """Download the documents' own series, checked by SHA-256."""
    from tailbook.data.download import download_all

    raise typer.Exit(0 if download_all(typer.echo) else 1)


@app.command()
def cache(clear: Annotated[bool, typer.Option("--clear", help="Empty it.")] = False) -> None:
    """Show where cached results and compiled code are, and how much there is."""
    from tailbook.support.cache import contents

    for name, (folder, files) in contents().items():
        size = sum(path.stat().st_size for path in files)
        for path in files if clear else []:
            path.unlink(missing_ok=True)
        typer.echo(f"{name}: {len(files):,} files, {size / 1e6:,.1f} MB{' removed' * clear}, in {folder}")


@app.command()
def verify(
    run: Run = Path("build/paper"),
    results: Results = Path("results"),
    tolerance: Annotated[
        float, typer.Option(min=0, help="The relative change that counts as a move.")
    ] = 1e-6,
) -> None:
    """Compare a paper-scale run with the committed results."""
    from tailbook import results as committed

    moved, skipped = committed.verify(run, results, tolerance)
    for study, changes in moved.items():
        typer.echo(f"{study}: {f'{len(changes)} value(s) moved' if changes else 'unchanged'}")
        for change in changes[:20] + ["..."] * (len(changes) > 20):
            typer.echo(f"  {change}")
        if changes and (conditions := committed.other_conditions(run / study, results / study)):
            typer.echo(f"  It ran with {'; '.join(conditions)}. Rounding may be the cause: see --tolerance.")
    for study, reason in skipped.items():
        typer.echo(f"{study}: not compared, because {reason}")
    raise typer.Exit(1 if any(moved.values()) or not moved else 0)


@app.command()
def promote(run: Run = Path("build/paper"), results: Results = Path("results")) -> None:
    """Make a paper-scale run the committed results."""
    from tailbook import results as committed
    from tailbook.runner import refresh_findings

    typer.echo(f"Promoted to {results}: {', '.join(committed.promote(run, results))}")
    refresh_findings(results)


@app.command()
def students(out: Annotated[Path, typer.Option(help="Where to write.")] = Path("build/students")) -> None:
    """Write copies of the notebooks with the solutions removed."""
    from tailbook.students import write_copies

    typer.echo(f"Wrote {len(write_copies(out))} notebooks to {out}")


def main() -> None:
    """Run the command line, turning bad input into a message and exit status 1."""
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"
    try:
        app()
    except (InputError, NotebookError, OSError) as error:
        sys.exit(f"Error: {error}")
