"""The model confidence set, against that of the package arch."""

import numpy as np
import pandas as pd
import pytest
from arch.bootstrap import MCS

from tailbook.evaluation import model_confidence_set


@pytest.mark.parametrize(("statistic", "method"), [("range", "R"), ("max", "max")])
@pytest.mark.parametrize(("days", "models", "block"), [(301, 9, 1), (120, 2, 2), (250, 6, 10)])
def test_the_p_values_are_those_of_arch(statistic, method, days, models, block):
    rng = np.random.default_rng(days)
    scores = rng.exponential(size=(days, 1)) + rng.exponential(rng.uniform(0.9, 1.2, models), (days, models))
    theirs = MCS(scores, 0.1, 350, block, method, seed=7)
    theirs.compute()
    ours = model_confidence_set(pd.DataFrame(scores), statistic=statistic, resamples=350, block=block, seed=7)
    expected = theirs.pvalues["Pvalue"].sort_index().to_numpy()
    assert ((expected > 0) & (expected < 1)).any()
    assert ours["p_value"].sort_index().to_numpy() == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("statistic", ["range", "max"])
def test_a_model_that_is_worse_by_a_constant_is_dropped(statistic):
    best = np.arange(64.0) % 4
    found = model_confidence_set(pd.DataFrame({"a": best, "b": best + 1}), statistic=statistic, resamples=100)
    assert found["p_value"].to_dict() == {"a": 1, "b": 0}
