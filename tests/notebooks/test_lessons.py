"""The shape of a lesson, and how it behaves away from the book's run. nbval holds its conclusions there."""

import ipywidgets
import nbformat
import numpy as np
import pytest

import tailbook as tb
from tailbook_compendium.profiles import lessons, notebook_path, paper_settings, settings
from tailbook_compendium.reporting import Lesson
from tailbook_compendium.reporting.display import collected

FIRST = lessons()[0]
DISOWNED = "does not bear out"


def cells_of(name):
    return nbformat.read(notebook_path(name), 4).cells


def run(name, **changes):
    """All that a lesson shows, run in this process with other parameters."""
    namespace = {}
    with collected() as shown:
        for cell in cells_of(name):
            if cell.cell_type == "code":
                exec(cell.source, namespace)
            if "parameters" in cell.metadata.get("tags", []):
                namespace.update(changes)
    return shown


@pytest.mark.parametrize("name", lessons())
def test_a_lesson_has_one_setting_its_parts_and_cells_that_fit_a_screen(name):
    assert settings(name, "quick") == paper_settings()[name]
    prose = "\n".join(cell.source for cell in cells_of(name) if cell.cell_type == "markdown")
    parts = ["you will be able to", "## Takeaways", "## Exercises", "## Further reading"]
    parts += ["Derivation.**", "Implementation.**", "Experiment.**", "Interpretation.**"]
    assert [part for part in parts if part not in prose] == []
    code = [cell.source for cell in cells_of(name) if cell.cell_type == "code"]
    assert max(source.count("\n") for source in code) < 30
    assert sum(source.count("holds=") for source in code) >= 5


@pytest.fixture(scope="module")
def currency(tmp_path_factory):
    """Four years of an asset with no skew or leverage, on which the book's conclusions need not hold."""
    path = tmp_path_factory.mktemp("own") / "euro.csv"
    np.exp(tb.load_returns("eurusd", "2003", "2006", bundled=True).cumsum() / 100).rename("Close").to_csv(
        path
    )
    return str(path)


@pytest.mark.filterwarnings("error::tailbook.DataWarning")
@pytest.mark.parametrize("name", lessons())
def test_a_lesson_runs_on_a_short_file_at_another_level_and_its_sliders_redraw(name, currency):
    changes = {"data_file": currency, "data_options": {"kind": "prices"}}
    if "alpha" in paper_settings()[name]:
        changes["alpha"] = 0.05
    shown = run(name, **changes)
    text = "\n".join(item.data for item in shown if isinstance(getattr(item, "data", None), str))
    assert "This is not the book's run" in text and "nan" not in text.split()
    if name[:2] in ("02", "03", "04"):
        assert DISOWNED in text and "`window` was cut" in text
    for box in [item for item in shown if isinstance(item, ipywidgets.VBox)]:
        slider, *_, refusal, picture = box.children
        before = picture.value
        slider.index = 0
        assert picture.value != before and not refusal.value


def test_a_false_conclusion_is_an_error_in_the_book_and_struck_out_elsewhere():
    with pytest.raises(AssertionError, match="no longer agrees"):
        Lesson(FIRST, paper_settings()[FIRST]).notice("Facts.", "So.", holds=[True, False])
    with collected() as shown:
        altered = Lesson(FIRST, paper_settings()[FIRST] | {"window": 50})
        altered.notice("Facts.", "So.", holds=[True, False])
        altered.notice("Facts.", "So.", holds=True)
    assert (
        DISOWNED in shown[-2].data and "<del>So.</del>" in shown[-2].data and shown[-1].data == "Facts. So."
    )
    with pytest.raises(tb.InputError, match="holds="):
        altered.notice("Facts.", "So.")


def test_a_slider_that_goes_too_far_says_why(sp500):
    def draw(days):
        return tb.rolling_forecast(sp500[:300], tb.HS(), days).plot()

    with collected() as shown:
        Lesson(FIRST, paper_settings()[FIRST]).explore("x", draw, "", days=ipywidgets.IntSlider(50, max=500))
    slider, refusal, _ = shown[-2].children
    slider.value = 400
    assert "shorter window" in refusal.value
