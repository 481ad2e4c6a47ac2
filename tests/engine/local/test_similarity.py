from tests.models import ising
from tests.oracles import check_small_models, removed_by

ONLY_SIMILAR = ising({"ab": -4, "ac": 3, "ae": 2, "bc": 2, "bd": -4, "cd": 3, "ce": 3, "de": 2})


def test_against_brute_force(strict):
    assert check_small_models(["similarity"], strict=strict, count=60)["similarity"] > 200


def test_a_model_that_only_it_reduces():
    assert removed_by(["similarity"], ONLY_SIMILAR) > 0
    assert removed_by(["fast", "triple"], ONLY_SIMILAR, alpha=9) == 0


def test_alpha_bounds_the_edges_tried():
    assert removed_by(["similarity"], ONLY_SIMILAR, alpha=0) == 0
