"""The commands that compare a run with the committed results, and that measure what rounding can move."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated

import typer

from tailbook_compendium.cli.options import Jobs
from tailbook_compendium.cli.studies import Results, Run, chosen_notebooks

_CHANGES_SHOWN = 3  # of each notebook


def _what_was_left_out(
    run: Path, results: Path, compared: list[str], skipped: Mapping[str, str]
) -> Iterator[str]:
    from tailbook_compendium.cli.records import same_format, tables_on_other_data

    by_reason = defaultdict(list)
    for study, reason in skipped.items():
        by_reason[reason].append(study)
    for reason, names in by_reason.items():
        named = ", ".join(names) if len(names) <= 5 else f"{len(names)} notebooks"
        yield f"{named}: not compared, because {reason}."
    for study in compared:
        if left_out := tables_on_other_data(run, results, study):
            yield f"{study}: {' and '.join(left_out)} were not compared, as they rest on other data."
    if mixed := [study for study in compared if not same_format(run / study, results / study)]:
        yield f"{', '.join(mixed)}: the folders have different formats, so only their shared values were compared."


def _next_step(run: Path, results: Path, is_exact: bool) -> str:
    from tailbook_compendium.cli.records import other_conditions

    conditions = "; ".join(other_conditions(run, results))
    if not conditions:
        return "If you meant to change them, `make results` accepts the run. If not, see what `git status` lists."
    if is_exact:
        return f"It ran with {conditions}. Rounding may be the cause: plain `verify` tells."
    return (
        f"It ran with {conditions}. `make env` installs the pinned packages. To see whether rounding moves these "
        f"values on your machine, run `make rounding STUDY={run.name} SEED=9`, and read the diff of results/rounding/."
    )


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
    from tailbook_compendium.cli.rounding import EXACT
    from tailbook_compendium.cli.verification import compare_runs

    if exact and tolerance is None:
        tolerance = EXACT
    compared, skipped = compare_runs(run, results, tolerance)
    different = {study: changes for study, changes in compared.items() if changes}
    if same := [study for study in compared if study not in different]:
        typer.echo(
            f"{'The same, apart from rounding' if tolerance is None else 'Unchanged'}: {', '.join(same)}."
        )
    for line in _what_was_left_out(run, results, list(compared), skipped):
        typer.echo(line)
    for study, changes in different.items():
        typer.echo(f"{study}: DIFFERENT in {len(changes):,} value(s). The furthest:")
        typer.echo("\n".join(f"  {change}" for change in changes[:_CHANGES_SHOWN]))
    if different:
        first = next(iter(different))
        typer.echo(f"The results are not the same: see {', '.join(different)}.")
        typer.echo(_next_step(run / first, results / first, tolerance is not None))
    elif not compared:
        typer.echo("Nothing could be compared. Run `make data` and `make paper` first.")
    raise typer.Exit(1 if different or not compared else 0)


def rounding(
    study: Annotated[
        str, typer.Argument(help="The name of a study or a lesson; or 'lessons', or 'all'.")
    ] = "all",
    profile: Annotated[str, typer.Option(help="quick, paper, or a YAML file.")] = "paper",
    seed: Annotated[
        int, typer.Option(min=0, help="Of the two copies, which are nudged in opposite directions.")
    ] = 1,
    jobs: Jobs = None,
    out: Annotated[Path, typer.Option(help="Where to keep the runs.")] = Path("build/rounding"),
    spreads: Annotated[Path, typer.Option(help="Where to add what moved.")] = Path("results/rounding"),
) -> None:
    """Measure which results rounding can move, on copies of the data that differ in their last digits."""
    from tailbook_compendium.cli.nudged_runs import fragile_sentences, measure_spreads, run_copies

    studies, fragile = chosen_notebooks(study), []
    runs = run_copies(studies, profile, seed, out / Path(profile).stem, jobs)
    for name in studies:
        typer.echo(
            f"{name}: {measure_spreads(name, runs, spreads):,} values can move; see {spreads / name}.csv"
        )
        fragile += [f"{name}: {sentence}" for sentence in fragile_sentences(name, runs)]
    for sentence in fragile:
        typer.echo(f"Reword this, since its check depends on rounding. {sentence}", err=True)
    raise typer.Exit(1 if fragile else 0)
