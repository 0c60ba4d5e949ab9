"""What the records of two runs say: whether they can be compared, and in which parts."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from tailbook_compendium.profiles import paper_settings

# Where the paper profile of version 0.1.0, which wrote format 1, differs from today's.
_PAPER_IN_FORMAT_1: dict[str, dict[str, Any]] = {
    "es-model-risk": {"replications": 100, "side_refit_every": 20},
    "scoring-model-risk": {
        "assets": ["barclays", "sp500", "gold", "gsci", "eurusd"],
        "ranking_paths": 150,
        "replications": 40,
        "decomposition_paths": 100,
        "subadditivity_paths": 200,
    },
    "volatility-model-risk": {"paths": 40, "simulated_refit_every": 20},
}
_ADDED_SINCE_FORMAT_1 = {
    "test_samples",
    "short_series",
    "histogram_paths",
    "checked_paths",
    "unbounded_egarch",
    "panel_stocks",
    "further_refit_every",
}


class _Optional(NamedTuple):
    """A part of a notebook that alone needs downloads: how its series' names end, and the tables that it writes."""

    series: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()


_OPTIONAL = {"synthesis": _Optional(("-extended", "us-stocks"), ("further-gaps.csv", "further-scores.csv"))}


def read_record(folder: Path) -> dict[str, Any] | None:
    """A run's ``run.json``, if it has one."""
    path = folder / "run.json"
    return json.loads(path.read_text()) if path.is_file() else None


def needed_series(study: str, record: dict[str, Any]) -> dict[str, Any]:
    """The series without which a run can be neither compared nor promoted."""
    optional = _OPTIONAL.get(study, _Optional()).series
    return {name: source for name, source in record["series"].items() if not name.endswith(optional)}


def tables_on_other_data(run: Path, results: Path, study: str) -> tuple[str, ...]:
    """The tables that are left out of a comparable study, since only one side had their downloads."""
    new, old = ((read_record(folder / study) or {}).get("series") for folder in (run, results))
    return _OPTIONAL.get(study, _Optional()).tables if new != old else ()


def _agree(one: dict[str, Any], other: dict[str, Any]) -> bool:
    """Whether two sets of parameters agree. An earlier release's lacks those that were added since."""
    shared_agree = all(one[name] == other[name] for name in one.keys() & other.keys())
    return shared_agree and one.keys() ^ other.keys() <= _ADDED_SINCE_FORMAT_1


def is_at_paper_scale(study: str, record: dict[str, Any]) -> bool:
    """Whether a run has the paper profile of the release that made it."""
    earlier = _PAPER_IN_FORMAT_1.get(study, {}) if record.get("format", 1) == 1 else {}
    return _agree(record["parameters"], paper_settings()[study] | earlier)


def same_format(run: Path, results: Path) -> bool:
    """Whether two folders of one notebook were written in one format, and so judged by the same rules."""
    new, old = ((read_record(folder) or {}).get("format", 1) for folder in (run, results))
    return bool(new == old)


def comparable_studies(run: Path, results: Path) -> tuple[list[str], dict[str, str]]:
    """The studies that ran with the parameters and data of their results, and why each other one did not."""
    comparable, skipped = [], {}
    for study in paper_settings():
        new, old = read_record(run / study), read_record(results / study)
        if new is None or old is None:
            skipped[study] = f"there is no run in {run if new is None else results}"
        elif not _agree(new["parameters"], old["parameters"]):
            skipped[study] = "it was run with other parameters"
        elif other := [name for name, s in needed_series(study, new).items() if s != old["series"].get(name)]:
            skipped[study] = f"it used other data for {', '.join(other)} (see `make data`)"
        else:
            comparable.append(study)
    return comparable, skipped


def other_conditions(run: Path, results: Path) -> list[str]:
    """How the processor and packages behind one study's run differ from those behind its results."""
    records = [read_record(folder) or {} for folder in (run, results)]
    new, old = ({"processor": r.get("processor", "unknown"), **r.get("versions", {})} for r in records)
    return [f"{name} {new.get(name)}, not {value}" for name, value in old.items() if new.get(name) != value]
