"""Carrying a change of prose from a notebook's source into its executed copy, with no run."""

import ast
import copy
import html
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat

from tailbook.support.errors import InputError
from tailbook_compendium.cli.records import read_record
from tailbook_compendium.cli.runner import prepared, refresh_findings
from tailbook_compendium.profiles import notebook_path, paper_settings
from tailbook_compendium.reporting.prose import texts_of

Wording = list[str]  # the words of a string, cut wherever a computed value stands


class _NeedsARun(Exception):
    """Why a change is more than one of prose."""


def _take_words(text: Any) -> Wording:
    """Remove the words from a string or an f-string, and return them."""
    if isinstance(text, ast.Constant):
        words, text.value = [str(text.value)], ""
        return words
    words = [""]
    for part in text.values:
        if isinstance(part, ast.Constant):
            words[-1] += str(part.value)
        else:
            words.append("")
    text.values = [part for part in text.values if not isinstance(part, ast.Constant)]
    return words


def _code_and_prose(source: str) -> tuple[str, list[Wording]]:
    try:
        tree = ast.parse(source)
    except SyntaxError:
        return source, []
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
    prose = [_take_words(text) for call in calls for text in texts_of(call)]
    return ast.dump(tree), prose


def _reworded(shown: str, old: Wording, new: Wording) -> tuple[str, int]:
    """``shown`` with the new words around the same values, and how many times the old ones were found."""
    old, new = ("\0".join(words).strip().split("\0") for words in (old, new))
    # A value cannot be told from the words beside it, so one at either end is left where it stands.
    while len(old) > 1 and not (old[0] or new[0]):
        old, new = old[1:], new[1:]
    while len(old) > 1 and not (old[-1] or new[-1]):
        old, new = old[:-1], new[:-1]
    if not (old[0] and old[-1]):
        return shown, 0
    pattern = "(.*?)".join(r"\s+".join(map(re.escape, re.split(r"\s+", words))) for words in old)

    def around_the_values(found: re.Match[str]) -> str:
        unindented = [re.sub(r"\n +", "\n", words) for words in new]
        return "".join(words + value for words, value in zip(unindented, [*found.groups(), ""], strict=True))

    return re.subn(pattern, around_the_values, shown, flags=re.DOTALL)


def _texts_shown(cells: list[Any]) -> Iterator[tuple[dict[str, str], str]]:
    """Where each output keeps its text, and each picture its description."""
    for output in (output for cell in cells for output in cell.outputs if "data" in output):
        yield from ((output.data, kind) for kind in ("text/markdown", "text/html") if kind in output.data)
        if "alt" in output.metadata.get("image/png", {}):
            yield output.metadata["image/png"], "alt"


def _reword_outputs(cells: list[Any], old: Wording, new: Wording) -> bool:
    """Put the new words in place of the old, if those were shown exactly once."""
    changes, times = [], 0
    for holder, kind in _texts_shown(cells):
        wordings = [[html.escape(w) if kind == "text/html" else w for w in words] for words in (old, new)]
        text, found = _reworded(holder[kind], *wordings)
        changes.append((holder, kind, text))
        times += found if kind != "alt" else 0  # a description repeats its caption
    for holder, kind, text in changes if times == 1 else []:
        holder[kind] = text
    return times == 1


def with_new_prose(executed: Any, source: Any) -> Any:
    """The source notebook with the outputs of an executed one whose code does the same."""
    result = copy.deepcopy(source)
    ran = [cell for cell in copy.deepcopy(executed).cells if cell.cell_type == "code"]
    cells = [cell for cell in result.cells if cell.cell_type == "code"]
    for cell in result.cells:
        cell.metadata.setdefault("tags", [])  # as papermill does
    if len(ran) != len(cells):
        raise _NeedsARun("it has other cells of code")
    for cell, before in zip(cells, ran, strict=True):
        cell.outputs, cell.execution_count = before.outputs, before.execution_count
    for cell, before in zip(cells, ran, strict=True):
        (old_code, old_prose), (code, prose) = _code_and_prose(before.source), _code_and_prose(cell.source)
        if code != old_code:
            raise _NeedsARun(f"the code of In [{cell.execution_count}] has changed")
        for old, new in zip(old_prose, prose, strict=True):
            # The summary that the last cell writes is shown by an earlier one.
            if old != new and not (_reword_outputs([cell], old, new) or _reword_outputs(cells, old, new)):
                raise _NeedsARun(f"a sentence of In [{cell.execution_count}] is not shown exactly once")
    result.metadata = (
        executed.metadata | source.metadata | {"language_info": executed.metadata.get("language_info")}
    )
    return result


def reword_results(results: Path) -> list[str]:
    """Give each executed notebook in ``results`` the prose of its source, and name those that changed."""
    changed, refused = [], []
    for name in ["findings", *paper_settings()]:
        if not (path := results / name / f"{name}.ipynb").is_file():
            continue
        parameters = (read_record(path.parent) or {}).get("parameters", {})
        executed, source = nbformat.read(path, 4), prepared(notebook_path(name), parameters)
        wording = [[(c.source, c.metadata.get("tags") or []) for c in n.cells] for n in (executed, source)]
        if wording[0] == wording[1]:
            continue
        try:
            nbformat.write(with_new_prose(executed, source), path)
            changed.append(name)
        except _NeedsARun as reason:
            if name == "findings":  # it needs only the results
                refresh_findings(results)
                changed.append(name)
            else:
                refused.append(
                    f"{name} needs a run, since {reason}: `make paper STUDY={name}`, then `make results`."
                )
    if refused:
        raise InputError("\n".join(refused))
    return changed
