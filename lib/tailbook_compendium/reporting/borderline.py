"""The verdicts that rounding alone can turn, as ``tailbook rounding`` found them."""

from tailbook_compendium import paths
from tailbook_compendium.files import read_text_table

BORDERLINE = "borderline"  # stored in place of a word's spread
REMARK = "Borderline: rounding alone can turn this verdict."


def borderline_entries(study: str) -> set[tuple[str, str, str]]:
    """The table, row and column of each such word in the book's run of a notebook."""
    path = paths.ROUNDING / f"{study}.csv"
    if not path.is_file():
        return set()
    words = read_text_table(path).query("spread == @BORDERLINE")
    return set(zip(words["table"], words["row"], words["column"], strict=True))
