import pytest

from tests.engine.checks import check_penalty_models, check_solves
from tests.oracles import check_medium_models, check_small_models
from tests.penalties import disguised, independent_set, planted_colouring, tour


def test_against_brute_force(strict, searched):
    assert check_penalty_models("branching", strict=strict) > 700
    assert check_small_models(["branching"], strict=strict, count=8)["branching"] > 100


def test_against_tree_decomposition(strict):
    assert check_medium_models(["branching"], "tenths", strict=strict, count=5)["branching"] > 0


@pytest.mark.parametrize("penalty", [300, 1e11])
@pytest.mark.parametrize("seed", range(3))
def test_it_solves_tours(seed, penalty, searched):
    bqm, minimum = tour(8, seed, penalty)
    check_solves(["branching"], disguised(bqm, seed), minimum)


def test_it_solves_an_independent_set(searched):
    check_solves(["branching"], *independent_set(50, 0.2, 0))


def test_it_finds_a_colouring(searched):
    check_solves(["branching"], planted_colouring(40, 3, 6, 0), 0)
