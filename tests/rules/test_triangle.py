from tests.models import ising
from tests.oracles import check_small_models, removed_by


def test_against_brute_force(strict):
    assert check_small_models(["triangle"], strict=strict, count=60)["triangle"] > 300


def test_it_merges_a_pair_where_the_paper_needs_all_three():
    bqm = ising({"ab": -2, "ac": 3, "ad": 4, "bc": -4, "bd": -4, "cd": 4})
    assert removed_by(["triangle"], bqm) > 0
    assert removed_by("paper", bqm, alpha=9) == 0
