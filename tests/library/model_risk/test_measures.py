import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tailbook as tb
from tailbook.model_risk import loss_measures, worst_case_measures

THREE = pd.DataFrame({"a": [2.0], "b": [3.0], "c": [7.0]})


def test_worst_case_measures_by_hand():
    weighted = [5, 3, 2, 2, 3 / 4, 3 / 5, 3 / 7, 1, 3.5, 0.5, 1, 1, 3]
    referenced = [5, 4, 1, 5 / 3, 4 / 3, 4 / 5, 4 / 7, 0.5, 3.5, 0.5, 1 / 3, 4 / 3, 4]
    assert worst_case_measures(THREE).iloc[0].tolist() == pytest.approx(weighted)
    assert worst_case_measures(THREE, "b").iloc[0].tolist() == pytest.approx(referenced)
    assert worst_case_measures(THREE, p=2)["WC4"][0] == pytest.approx(np.std([2, 3, 7]))
    assert worst_case_measures(THREE, weights={"c": 0.5, "a": 0.5, "b": 0})["WC2"][0] == 2.5


def test_models_that_agree_carry_no_model_risk():
    measures = worst_case_measures(pd.DataFrame(np.full((1, 7), 0.1))).iloc[0]
    assert measures.drop("WC9").eq(0).all()
    assert measures["WC9"] == 1


@given(st.lists(st.floats(0.1, 50), min_size=2, max_size=9), st.floats(0, 10))
def test_deviation_measures_add_up_and_ignore_a_common_shift(values, shift):
    base, moved = (worst_case_measures(pd.DataFrame([values]) + s).iloc[0] for s in (0, shift))
    assert base["WC2"] + base["WC3"] == pytest.approx(base["WC1"])
    assert base["WC11"] + base["WC12"] == pytest.approx(base["WC4"])
    assert moved[:4].tolist() == pytest.approx(base[:4].tolist(), abs=1e-9)


def test_loss_measures_by_hand():
    terms = loss_measures([0.5, -3.0], [2.0, 2.0], over_cost=0.1, under_cost=[1.0, 2.0])
    assert terms.to_numpy().tolist() == [[2.5, 2.5, 0, 0.25, 2.5, 2.5], [-1, 1, 1, 2, 0, 1]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: worst_case_measures(THREE[["a"]]), "at least two"),
        (lambda: worst_case_measures(THREE, "d"), "reference model"),
        (lambda: worst_case_measures(THREE, weights=[1, 1, 1]), "summing to one"),
        (lambda: worst_case_measures(THREE - 2), "is zero"),
        (lambda: worst_case_measures(THREE.assign(d=np.nan)), "forecasts of d"),
        (lambda: loss_measures([1.0], [1.0], over_cost=-1), "negative"),
        (lambda: loss_measures(pd.Series([1.0]), pd.Series([1.0], index=[5])), "same days"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(tb.InputError, match=message):
        call()
