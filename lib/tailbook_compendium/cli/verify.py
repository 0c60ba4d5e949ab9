"""The command that compares a run with the committed results."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

from tailbook_compendium.cli.studies import Results, Run

_MOST_LINES = 20
_LARGEST_MOVES = 3


def _list(lines: list[str], indent: str = "    ") -> None:
    for line in lines[:_MOST_LINES]:
        typer.echo(indent + line)
    if len(lines) > _MOST_LINES:
        typer.echo(f"{indent}...")


def _list_skipped(skipped: dict[str, str]) -> None:
    for study, reason in skipped.items():
        typer.echo(f"{study}: not compared, because {reason}")


def _list_compared_in_part(run: Path, results: Path, compared: Collection[str]) -> None:
    from tailbook_compendium.cli.records import same_format, tables_on_other_data

    for study in compared:
        if left_out := tables_on_other_data(run, results, study):
            typer.echo(f"{study}: {' and '.join(left_out)} were not compared, as they rest on other data.")
    if mixed := [study for study in compared if not same_format(run / study, results / study)]:
        typer.echo(
            f"The two folders of {', '.join(mixed)} are in different formats. The values that both hold were "
            "compared, and their verdicts were not."
        )


def _exactly(run: Path, results: Path, tolerance: float) -> bool:
    from tailbook_compendium.cli.records import other_conditions
    from tailbook_compendium.cli.results import verify

    moved, skipped = verify(run, results, tolerance)
    for study, changes in moved.items():
        typer.echo(f"{study}: {len(changes)} value(s) moved" if changes else f"{study}: unchanged")
        _list(changes, indent="  ")
        if changes and (conditions := other_conditions(run / study, results / study)):
            typer.echo(
                f"  It ran with {'; '.join(conditions)}. Rounding may be the cause: plain `verify` tells."
            )
    _list_compared_in_part(run, results, moved)
    _list_skipped(skipped)
    return bool(moved) and not any(moved.values())


def _apart_from_rounding(run: Path, results: Path) -> bool:
    from tailbook_compendium.cli.records import other_conditions
    from tailbook_compendium.cli.verification import compare_runs

    compared, skipped = compare_runs(run, results)
    for study, found in compared.items():
        if found.same and not found.moved and not found.verdicts:
            typer.echo(f"{study}: unchanged")
            continue
        typer.echo(
            f"{study}: {'the same, apart from rounding' if found.same else 'DIFFERENT'}. "
            f"{len(found.moved):,} of {found.values:,} values moved; "
            f"{len(found.verdicts)} verdict(s) and {len(found.conclusions)} conclusion(s) changed."
        )
        largest = [line for _, line in sorted(found.moved, reverse=True)[:_LARGEST_MOVES]]
        sections = {
            "Conclusions": found.conclusions,
            f"More than rounding explains ({len(found.material):,})": found.material,
            "Verdicts on printed numbers": found.verdicts,
            "The largest moves": [] if found.material else largest,
        }
        for title, lines in sections.items():
            if lines:
                typer.echo(f"  {title}:")
                _list(lines)
        conditions = "; ".join(other_conditions(run / study, results / study))
        typer.echo(
            f"  It ran with {conditions or 'the same processor and packages, so look for another cause'}."
        )
    _list_compared_in_part(run, results, compared)
    _list_skipped(skipped)
    different = [study for study, found in compared.items() if not found.same]
    if not compared:
        typer.echo("Nothing could be compared.")
    elif different:
        typer.echo(f"The results are not the same: see {', '.join(different)}.")
    else:
        typer.echo(
            f"The results are the same in the {len(compared)} notebook(s) compared; {len(skipped)} were not."
        )
    return bool(compared) and not different


def verify(
    run: Run = Path("build/paper"),
    results: Results = Path("results"),
    tolerance: Annotated[
        float | None, typer.Option(min=0, help="Like --exact, with this as the relative change that fails.")
    ] = None,
    exact: Annotated[
        bool, typer.Option("--exact", help="Fail if any number moves by one part in a million.")
    ] = False,
) -> None:
    """Say whether a paper-scale run has the committed results, apart from rounding."""
    from tailbook_compendium.cli.rounding import MOVED

    if exact or tolerance is not None:
        same = _exactly(run, results, MOVED if tolerance is None else tolerance)
    else:
        same = _apart_from_rounding(run, results)
    raise typer.Exit(0 if same else 1)
