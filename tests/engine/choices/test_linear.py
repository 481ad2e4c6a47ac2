import dimod
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from fasthare_ocean import reduce_bqm
from tests.engine.checks import check_penalty_models, check_solves
from tests.oracles import check_medium_models, check_small_models
from tests.penalties import (
    add_equation,
    chain_of_choices,
    disguised,
    independent_set,
    planted_colouring,
)


def test_against_brute_force(strict, searched):
    assert check_penalty_models("linear", strict=strict) > (400 if searched else 5)
    assert check_small_models(["linear"], strict=strict, count=8)["linear"] > 0


def test_against_tree_decomposition():
    assert check_medium_models(["linear"], "integers", strict=False, count=5)["linear"] > 0


@pytest.mark.parametrize("penalty", [50, 1e11])
def test_it_solves_a_chain_of_choices(penalty):
    bqm, minimum = chain_of_choices(25, 6, 0, penalty)
    check_solves(["linear"], disguised(bqm, 0), minimum)


@pytest.mark.parametrize("scale", [1, 1 / 3])
def test_it_solves_a_colouring(scale):
    check_solves(["linear"], disguised(planted_colouring(35, 4, 6, 0) * scale, 0), 0)


@pytest.mark.parametrize("each", [1, 3], ids=["groups", "crowds"])
def test_it_solves_an_assignment(each):
    """Each of 12 workers gets a task, and each task that many workers."""
    tasks = 12 // each
    costs = np.random.default_rng(0).integers(0, 50, (12, tasks))
    bqm = dimod.BQM(dict(np.ndenumerate(costs)), {}, 0, "BINARY")
    for worker in range(12):
        add_equation(bqm, (((worker, task), 1) for task in range(tasks)), 1, 100)
    for task in range(tasks):
        add_equation(bqm, (((worker, task), 1) for worker in range(12)), each, 100)
    places = costs.repeat(each, axis=1)
    check_solves(["linear"], disguised(bqm, 0), places[linear_sum_assignment(places)].sum())


def test_what_it_fixes_keeps_an_incumbent_that_is_optimal():
    partly_fixed = 0
    for seed in range(12):
        bqm, minimum = independent_set(48, 0.25, seed)
        reduced = reduce_bqm(bqm, ["linear"]).bqm
        partly_fixed += 0 < reduced.num_variables < 48
        check_solves(["cover"], reduced, minimum)
    assert partly_fixed > 0
