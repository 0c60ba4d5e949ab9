"""The ``tailbook`` command. Heavy imports wait inside the commands, so that --help is instant."""

import gc
import sys
import warnings

import typer

from tailbook.support.errors import InputError, NotebookError
from tailbook_compendium.cli.options import WithPairs
from tailbook_compendium.cli.own_data import backtest, report, returns
from tailbook_compendium.cli.studies import cache, data, promote, prose, run, sensitivity, series, students
from tailbook_compendium.cli.verify import rounding as measure_rounding
from tailbook_compendium.cli.verify import verify

app = typer.Typer(
    help="Value at Risk, Expected Shortfall and model risk: re-run the studies, or test your own data.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    run,
    returns,
    report,
    backtest,
    series,
    data,
    cache,
    sensitivity,
    measure_rounding,
    verify,
    promote,
    prose,
    students,
):
    app.command(cls=WithPairs if command in (run, report) else None)(command)


def main() -> None:
    """Run the command line, turning bad input into a message and exit status 1."""
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    try:
        app()
    except (InputError, NotebookError, OSError) as error:
        sys.exit(f"Error: {error}")
    finally:
        gc.freeze()  # spares a last sweep of half a second
