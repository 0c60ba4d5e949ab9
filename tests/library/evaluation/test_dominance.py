import numpy as np
import pandas as pd
import pytest

import tailbook as tb
from tailbook.evaluation import dominance


def failures(cases, **rejected):
    return pd.DataFrame({model: np.isin(np.arange(cases), where) for model, where in rejected.items()})


def test_the_worked_examples_of_the_definition():
    nested = dominance(failures(76, normal=range(36), t=range(7)))
    assert nested.loc["normal", "t"].tolist() == [36, 7, 1.0, True]
    assert not nested.loc[("t", "normal"), "dominated"]

    shifted = failures(32, normal=range(7), t=range(2, 9))
    assert dominance(shifted)["shared"].tolist() == [5 / 7, 5 / 7]
    assert not dominance(shifted)["dominated"].any() and dominance(shifted, 0.7)["dominated"].all()


def test_the_threshold_itself_counts_and_a_clean_record_dominates():
    table = dominance(failures(20, a=range(10), b=range(1, 11), clean=[]), 0.9)["dominated"]
    assert table["a", "b"] and table["a", "clean"] and not table["clean", "a"]


def test_full_dominance_is_inclusion_of_sets():
    rejected = pd.DataFrame(np.random.default_rng(0).random((5, 12)) < 0.4)
    sets = {model: set(np.flatnonzero(column)) for model, column in rejected.items()}
    for (model, rival), dominated in dominance(rejected, 1)["dominated"].items():
        assert dominated == (sets[rival] <= sets[model])


@pytest.mark.parametrize(
    ("rejected", "p", "message"),
    [
        (failures(3, a=[0], b=[1]), 90, "between 0 and 1"),
        (failures(3, a=[0]), 0.9, "two or more"),
        (failures(0, a=[], b=[]), 0.9, "at least one row"),
        (pd.DataFrame({"a": [0.2], "b": [0.01]}), 0.9, "True or False"),
        (pd.DataFrame({"a": [True], "b": [None]}, dtype="boolean"), 0.9, "True or False"),
    ],
)
def test_bad_input_is_refused(rejected, p, message):
    with pytest.raises(tb.InputError, match=message):
        dominance(rejected, p)
