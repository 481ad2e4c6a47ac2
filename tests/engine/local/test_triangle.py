from fasthare_ocean import reduce_bqm
from tests.models import ising
from tests.oracles import check_small_models, ground_states, removed_by


def test_against_brute_force(strict):
    assert check_small_models(["triangle"], strict=strict, count=60)["triangle"] > 300


def test_it_merges_a_pair_where_the_paper_needs_all_three():
    bqm = ising({"ab": -2, "ac": 3, "ad": 4, "bc": -4, "bd": -4, "cd": 4})
    assert removed_by(["triangle"], bqm) > 0
    assert removed_by("paper", bqm, alpha=9) == 0


def test_a_huge_third_edge_does_not_cancel_the_small_ones():
    small = {"ab": 2, "ac": -3, "ad": 2, "bd": -2}
    reduction = reduce_bqm(ising({**small, "cd": -1e18}), ["triangle"], strict=True)
    # Every ground state has c = d, and a model with a milder edge there ranks those exactly.
    optima = ground_states(ising({**small, "cd": -100}), 4)
    restored = reduction.expand(reduction.project(optima))
    assert list(restored.samples(sorted_by=None)) == list(optima.samples(sorted_by=None))
