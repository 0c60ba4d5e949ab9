"""What a notebook uses to show its work: tables, figures and the scorecard."""

from tailbook.reporting.chapter import Chapter
from tailbook.reporting.committed import committed_results, committed_tables
from tailbook.reporting.conclusions import Comparisons
from tailbook.reporting.display import plain, say, say_later, show
from tailbook.reporting.lesson import Lesson
from tailbook.reporting.page import Page
from tailbook.reporting.study import Study
from tailbook.reporting.summary import describe
from tailbook.reporting.verdicts import Estimate, Misprint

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
