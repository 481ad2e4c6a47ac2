import dimod
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.engine.checks import check_penalty_models, check_solves
from tests.models import torus
from tests.oracles import check_medium_models, check_small_models, ground_states
from tests.penalties import add_equation, disguised, knapsack, planted_squares


def test_against_brute_force(strict, searched):
    assert check_penalty_models("convex", strict=strict) > (400 if searched else 5)
    assert check_small_models(["convex"], strict=strict, count=8)["convex"] > 0


@pytest.mark.parametrize("scale", [1, 0.1, 1e9])
@pytest.mark.parametrize("size", [50, 150])
def test_it_solves_planted_least_squares(size, scale):
    check_solves(["convex"], disguised(planted_squares(size, size + 20, size, scale), 0), 0)


@pytest.mark.parametrize("penalty", [60, 1e6])
@pytest.mark.parametrize("seed", range(3))
def test_it_keeps_the_best_knapsack(seed, penalty):
    bqm, minimum = knapsack(60, seed, penalty)
    reduction = reduce_bqm(bqm, ["convex"])
    assert reduction.stats["removed"]["convex"] > 0
    assert reduction.stats["lower_bound"] <= minimum
    check_solves(["ellipsoid"], reduction.bqm, minimum)


def test_a_bound_that_meets_the_incumbent_solves_despite_ties():
    numbers = np.random.default_rng(0).integers(1, 1000, 80)
    bqm = dimod.BQM("SPIN")
    add_equation(bqm, enumerate(numbers), 0, 1)
    check_solves(["convex"], bqm, numbers.sum() % 2)


def test_strict_keeps_both_of_two_planted_states():
    rng = np.random.default_rng(0)
    matrix, planted = rng.integers(-9, 10, (90, 60)), np.arange(60) % 2
    matrix[:, 1] = matrix[:, 0]
    bqm = dimod.BQM("BINARY")
    for row in matrix:
        add_equation(bqm, enumerate(row), row @ planted, 1)
    reduction = reduce_bqm(bqm, ["convex"], strict=True)
    assert reduction.bqm.num_variables <= 2
    best = reduction.expand(dimod.ExactSolver().sample(reduction.bqm).lowest())
    assert {(sample[0], sample[1]) for sample in best} == {(0, 1), (1, 0)}


@pytest.mark.parametrize("kind", ["signs", "gaussian"])
@pytest.mark.parametrize("seed", range(3))
def test_triangles_close_the_gap_of_a_sparse_spin_glass(kind, seed):
    """The plain bound is several percent too low here."""
    bqm = torus(7, 9, kind, seed)
    minimum, reduction = ground_states(bqm).first.energy, reduce_bqm(bqm, ["convex"])
    assert 1.01 * minimum < reduction.stats["lower_bound"] <= minimum + 1e-9
    check_solves("default", reduction.bqm, minimum)


def test_both_searches_against_tree_decomposition(strict):
    removed = check_medium_models(["convex", "ellipsoid"], "gaussian", strict=strict, count=5)
    assert removed["convex"] + removed["ellipsoid"] > 0
