from tests.models import ising
from tests.oracles import check_small_models, removed_by


def test_against_brute_force(strict):
    assert check_small_models(["triple"], strict=strict, count=60)["triple"] > 200


def test_a_model_that_only_it_reduces():
    bqm = ising({"ab": -4, "ac": -4, "ad": 1, "bc": 4, "bd": 2, "cd": 2})
    assert removed_by(["triple"], bqm) >= 2
    assert removed_by(["fast", "similarity"], bqm, alpha=9) == 0
