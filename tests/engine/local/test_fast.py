from tests.models import ising
from tests.oracles import check_small_models, removed_by


def test_against_brute_force(strict):
    assert check_small_models(["fast"], strict=strict, count=60)["fast"] > 500


def test_a_model_that_only_it_reduces():
    path = ising({"ab": -3, "bc": 2, "cd": -1})
    assert removed_by(["fast"], path) == 3
    assert removed_by(["similarity", "triple"], path) == 0


def test_a_tie_is_used_unless_strict():
    ring = ising({"ab": 1, "bc": 1, "cd": 1, "de": 1, "ea": 1})
    assert removed_by(["fast"], ring) > 0
    assert removed_by(["fast"], ring, strict=True) == 0
