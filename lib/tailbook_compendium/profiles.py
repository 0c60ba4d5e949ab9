"""The studies, and their settings under each profile."""

import json
from pathlib import Path
from typing import Any

import yaml

from tailbook.support.errors import InputError, look_up
from tailbook_compendium import paths


def _read(path: Path) -> dict[str, dict[str, Any]]:
    try:
        content = yaml.safe_load(path.read_text(encoding="utf-8")) or {}
    except yaml.YAMLError as error:
        raise InputError(f"{path.name} is not valid YAML: {error}") from None
    if not isinstance(content, dict) or not all(isinstance(value, dict) for value in content.values()):
        raise InputError(f"{path.name} must map each study's name to its parameters.")
    return content


def paper_settings() -> dict[str, dict[str, Any]]:
    """Each study's parameters as its document has them. An entry here is what registers a study."""
    return _read(paths.NOTEBOOKS / "profiles" / "paper.yml")


def studies() -> list[str]:
    """The registered notebooks that re-run a document, and so have printed values."""
    return [name for name in paper_settings() if (paths.PUBLISHED / f"{name}.csv").is_file()]


def notebook_path(name: str) -> Path:
    """The source of a registered notebook."""
    lesson = paths.NOTEBOOKS / "lessons" / f"{name}.ipynb"
    return lesson if lesson.is_file() else paths.NOTEBOOKS / lesson.name


def lessons() -> list[str]:
    """The registered notebooks that make up the course, in order."""
    return [name for name in paper_settings() if notebook_path(name).parent != paths.NOTEBOOKS]


def settings(study: str, profile: str) -> dict[str, Any]:
    """The document's settings, with the changes of a named profile or of a YAML file."""
    named = {path.stem: path for path in sorted((paths.NOTEBOOKS / "profiles").glob("*.yml"))}
    path = (
        Path(profile)
        if profile not in named and Path(profile).is_file()
        else look_up(named, profile, "profile")
    )
    paper, changes = paper_settings(), _read(path)
    for name in changes:
        look_up(paper, name, f"study in {path.name}:")
    return look_up(paper, study, "study") | changes.get(study, {})


def series_by_study() -> dict[str, list[str]]:
    """The catalogue names that each study loads, as its notebook's metadata declare them."""
    notebooks = {study: paths.NOTEBOOKS / f"{study}.ipynb" for study in studies()}
    return {
        s: json.loads(path.read_bytes())["metadata"]["tailbook"]["series"] for s, path in notebooks.items()
    }
