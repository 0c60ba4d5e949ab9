"""What a notebook uses to show its work: tables, figures and the scorecard."""

from tailbook.reporting.chapter import Chapter
from tailbook.reporting.display import plain, say, say_later, show
from tailbook.reporting.lesson import Lesson
from tailbook.reporting.page import Page
from tailbook.reporting.scorecard import committed_results
from tailbook.reporting.study import Study
from tailbook.reporting.summary import describe
from tailbook.reporting.verdicts import Estimate

__all__ = [
    "Chapter",
    "Estimate",
    "Lesson",
    "Page",
    "Study",
    "committed_results",
    "describe",
    "plain",
    "say",
    "say_later",
    "show",
]
