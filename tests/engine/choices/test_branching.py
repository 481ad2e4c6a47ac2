import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from fasthare_ocean import reduce_bqm
from tests.engine.checks import check_penalty_models, check_solves
from tests.oracles import check_medium_models, check_small_models
from tests.penalties import (
    assignment,
    chain_of_choices,
    disguised,
    independent_set,
    planted_colouring,
    tour,
)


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


@pytest.mark.parametrize("penalty", [50, 1e11])
def test_it_solves_a_chain_of_choices(penalty):
    bqm, minimum = chain_of_choices(25, 6, 0, penalty)
    check_solves(["branching"], disguised(bqm, 0), minimum)


@pytest.mark.parametrize("scale", [1, 1 / 3])
def test_it_solves_a_colouring(scale):
    check_solves(["branching"], disguised(planted_colouring(35, 4, 6, 0) * scale, 0), 0)


def test_it_solves_an_assignment():
    costs = np.random.default_rng(0).integers(0, 50, (12, 12))
    minimum = costs[linear_sum_assignment(costs)].sum()
    check_solves(["branching"], disguised(assignment(costs, 100), 0), minimum)


def test_linear_is_another_name_for_it():
    bqm, minimum = tour(7, 0)
    check_solves(["linear"], bqm, minimum)
    removed = reduce_bqm(bqm, ["linear", "branching"]).stats["removed"]
    assert removed == {"pin": 0, "linear": 0, "branching": 49}
