"""The errors and warnings that tailbook raises."""

import inspect
import re
import warnings
from collections.abc import Hashable, Mapping
from difflib import get_close_matches
from typing import Any, TypeVar

T = TypeVar("T")
_OUR_MODULE = re.compile(r"tailbook\w*\.")  # of either package


class InputError(ValueError):
    """Data or an argument cannot be used; the message names the cause and the remedy."""


class DataWarning(UserWarning):
    """Data were used, and something about them deserves a look."""


class DegenerateWarning(DataWarning):
    """A fit or some forecasts cannot be relied on; the result's flags say which, and why."""


class NotebookError(RuntimeError):
    """A notebook failed; the message names the cell."""


def warn(message: str, category: type[Warning] = DataWarning) -> None:
    """Warn at the line that called the library, however deep inside it the cause was found."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_back and _OUR_MODULE.match(frame.f_globals.get("__name__", "")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def look_up(options: Mapping[Any, T], name: Any, what: str) -> T:
    """Return ``options[name]``, or raise an error that lists the choices."""
    if isinstance(name, Hashable) and name in options:
        return options[name]
    choices = [str(option) for option in options]
    close = get_close_matches(str(name), choices, n=1) or [
        c for c in choices if c.lower() == str(name).lower()
    ]
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise InputError(f"Unknown {what} {name!r}.{hint} Choose from: {', '.join(choices)}.")
