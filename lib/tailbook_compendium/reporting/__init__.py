"""What a notebook uses to show its work: tables, figures and the scorecard."""

from tailbook_compendium.reporting.chapter import Chapter
from tailbook_compendium.reporting.committed import committed_results, committed_tables
from tailbook_compendium.reporting.conclusions import Comparisons
from tailbook_compendium.reporting.display import plain, say, say_later, show
from tailbook_compendium.reporting.lesson import Lesson
from tailbook_compendium.reporting.page import Page
from tailbook_compendium.reporting.study import Study
from tailbook_compendium.reporting.summary import describe
from tailbook_compendium.reporting.verdicts import Estimate, Misprint

__all__ = [
    "Chapter",
    "Comparisons",
    "Estimate",
    "Lesson",
    "Misprint",
    "Page",
    "Study",
    "committed_results",
    "committed_tables",
    "describe",
    "plain",
    "say",
    "say_later",
    "show",
]
