"""Telling the prose in a notebook's code, its sentences and captions, from what it computes."""

import ast
from collections.abc import Iterable

from tailbook.support import cache

_SENTENCES = {"say", "notice", "finish", "scaled_down"}  # calls that only write
_CAPTIONED = {"figure", "explore", "show"}  # calls whose last text is a caption


def _name(call: ast.Call) -> str:
    return str(getattr(call.func, "id", getattr(call.func, "attr", "")))


def _is_text(node: ast.AST) -> bool:
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def texts_of(call: ast.Call) -> list[ast.expr]:
    """The strings that a call shows to the reader, and uses for nothing else."""
    if _name(call) in _SENTENCES:
        return [word for word in call.args if _is_text(word)]
    # The first argument is a table or a file's name, and so are all of Study.show's.
    is_captioned = _name(call) in _CAPTIONED and ast.unparse(call.func) != "study.show"
    return [word for word in call.args[1:] if _is_text(word)][-1:] if is_captioned else []


class _WithoutProse(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.AST:
        if any(isinstance(part, ast.NamedExpr) for part in ast.walk(node)):
            return node  # a sentence that assigns with := is code
        if _name(node) in _SENTENCES:
            return ast.Constant(None)
        node.args = [word for word in node.args if word not in texts_of(node)]
        return self.generic_visit(node)


def code_digest(cells: Iterable[str]) -> str:
    """A hash of code that leaves out its comments, layout, captions and sentences."""

    def meaning(cell: str) -> str:
        try:
            return ast.dump(_WithoutProse().visit(ast.parse(cell)))
        except SyntaxError:
            return cell

    return cache.fingerprint(*map(meaning, cells))
