import pytest
from size_and_power import rejections

from tailbook.evaluation.battery import TESTS

CLUSTERING = ["independence", "duration", "du_escanciano_conditional"]
DEPTH = ["mcneil_frey", "acerbi_szekely_z1", "righi_ceretta", "berkowitz_tail"]


@pytest.mark.parametrize("scenario", ["right", "right, no law"])
def test_each_test_rarely_rejects_a_true_model(scenario):
    size = rejections(scenario, 400)
    assert size.between(0.005, 0.12).all(), size


@pytest.mark.parametrize(
    ("scenario", "tests"),
    [
        ("static", CLUSTERING),
        ("thin tail", DEPTH),
        ("too low", [t for t in TESTS if t not in CLUSTERING + DEPTH]),
    ],
)
def test_each_test_detects_the_fault_it_was_made_for(scenario, tests):
    power = rejections(scenario, 60)[tests]
    assert (power > 0.7).all(), power


@pytest.mark.parametrize(("scenario", "alpha"), [("right", 0.01), ("right, no law", 0.025)])
def test_simulated_p_values_have_the_right_size_in_a_year(scenario, alpha):
    size = rejections(scenario, 500, 250, alpha, "simulated")
    assert size.between(0.02, 0.08).all(), size  # three standard errors


def test_simulated_p_values_keep_their_power():
    power = rejections("too low", 60, 1000, p_values="simulated").drop(CLUSTERING + DEPTH)
    assert (power > 0.7).all(), power
