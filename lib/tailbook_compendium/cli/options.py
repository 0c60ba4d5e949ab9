"""The options that several commands share."""

from itertools import islice
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from tailbook.support.errors import InputError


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


def pairs(parameters: Any) -> dict[str, str]:
    """The names and values given with -p."""
    return dict(pair.split("=", 1) for pair in parameters or [])
