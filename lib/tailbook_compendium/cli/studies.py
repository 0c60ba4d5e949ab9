"""The commands that run the studies, and look after their data and results."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from tailbook.support.errors import NotebookError
from tailbook_compendium.cli.options import Jobs, Parameters, pairs

Run = Annotated[Path, typer.Option(help="The folder of the run.")]
Results = Annotated[Path, typer.Option(help="The folder of committed results.")]


def chosen_notebooks(word: str) -> list[str]:
    """The notebooks that a command's argument stands for."""
    from tailbook_compendium.profiles import lessons, paper_settings

    return {"all": list(paper_settings()), "lessons": lessons()}.get(word, [word.removeprefix("lessons/")])


def run(
    study: Annotated[str, typer.Argument(help="The name of a study or a lesson; or 'lessons', or 'all'.")],
    profile: Annotated[str, typer.Option(help="quick, paper, or a YAML file.")] = "quick",
    parameters: Parameters = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send the tasks to this dask.distributed scheduler.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Where to write; build/PROFILE by default.")] = None,
) -> None:
    """Execute the notebook of a study or a lesson."""
    from tqdm import tqdm

    from tailbook_compendium.cli import runner

    studies = chosen_notebooks(study)
    out = out or Path("build") / Path(profile).stem
    variables = {}
    for name in studies:
        runner.study_parameters(name, profile, pairs(parameters))
    if scheduler:
        from tailbook.support.cluster import connect

        connect(scheduler).close()
        variables["TAILBOOK_SCHEDULER"] = scheduler
    failures = 0
    with closing(runner.run_studies(studies, profile, pairs(parameters), out, jobs, variables)) as runs:
        for name, record in runs:
            if isinstance(record, NotebookError):
                tqdm.write(f"Error: {record}", sys.stderr)
                failures += 1
            else:
                tqdm.write(
                    f"{name}: {record['seconds']:.0f} s, {record['fits']:,} fits "
                    f"({record['unconverged']:,} unconverged). Read {out / name / name}.ipynb"
                )
                for parameter, reason in record.get("not_used", {}).items():
                    tqdm.write(f"{name}: {parameter} was not used, because {reason}.")
                sys.stdout.flush()
    raise typer.Exit(1 if failures else 0)


def sensitivity(
    study: Annotated[str, typer.Argument(help="The name of a study, or 'all'.")] = "all",
    jobs: Jobs = None,
    out: Annotated[Path, typer.Option(help="Where to keep the runs.")] = Path("build/sensitivity"),
    ranges: Annotated[Path, typer.Option(help="Where to write the ranges.")] = Path(
        "data/derived/sensitivity"
    ),
) -> None:
    """Measure how far each result moves when its data change as between vendors. A stopped run carries on."""
    from tqdm import tqdm

    from tailbook_compendium.cli.sensitivity import measure, plans

    failures = 0
    with closing(measure(list(plans()) if study == "all" else [study], out, ranges, jobs)) as measured:
        for name, found in measured:
            if isinstance(found, NotebookError):
                tqdm.write(f"Error: {found}", sys.stderr)
                failures += 1
            else:
                tqdm.write(f"{name}: the ranges of {len(found):,} values are in {ranges / name}.csv")
                sys.stdout.flush()
    raise typer.Exit(1 if failures else 0)


def series() -> None:
    """List the catalogue of series as CSV: source, licence, dates and grade."""
    from tailbook_compendium.data import catalogue

    catalogue().to_csv(sys.stdout, index=False, lineterminator="\n")


def data() -> None:
    """Download the documents' own series, checked by SHA-256."""
    from tailbook_compendium.data.download import download_all

    raise typer.Exit(0 if download_all(typer.echo) else 1)


def cache(clear: Annotated[bool, typer.Option("--clear", help="Empty it.")] = False) -> None:
    """Show where cached results and compiled code are, and how much there is."""
    from tailbook.support.cache import contents

    for name, (folder, files) in contents().items():
        size = sum(path.stat().st_size for path in files)
        for path in files if clear else []:
            path.unlink(missing_ok=True)
        removed = " removed" if clear else ""
        typer.echo(f"{name}: {len(files):,} files, {size / 1e6:,.1f} MB{removed}, in {folder}")


def promote(run: Run = Path("build/paper"), results: Results = Path("results")) -> None:
    """Make a paper-scale run the committed results."""
    from tailbook_compendium.cli import results as committed
    from tailbook_compendium.cli.runner import refresh_findings

    typer.echo(f"Promoted to {results}: {', '.join(committed.promote(run, results))}")
    refresh_findings(results)


def prose(results: Results = Path("results")) -> None:
    """Carry changes to the notebooks' prose into the results, with no run."""
    from tailbook_compendium.cli.rewording import reword_results

    changed = reword_results(results)
    typer.echo(
        f"Reworded in {results}: {', '.join(changed)}" if changed else f"The prose in {results} is current."
    )


def students(out: Annotated[Path, typer.Option(help="Where to write.")] = Path("build/students")) -> None:
    """Write copies of the notebooks with the solutions removed."""
    from tailbook_compendium.cli.student_copies import write_copies

    typer.echo(f"Wrote {len(write_copies(out))} notebooks to {out}")
