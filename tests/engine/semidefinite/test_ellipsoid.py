import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.engine.checks import check_penalty_models, check_solves
from tests.models import on_graph
from tests.oracles import check_small_models, ground_states
from tests.penalties import disguised, knapsack, planted_squares


def test_against_brute_force(strict, searched):
    assert check_penalty_models("ellipsoid", strict=strict) > 700
    assert check_small_models(["ellipsoid"], strict=strict, count=8)["ellipsoid"] > 100


@pytest.mark.parametrize("penalty", [60, 1e6])
@pytest.mark.parametrize("seed", range(3))
def test_it_solves_knapsacks(seed, penalty):
    bqm, minimum = knapsack(50, seed, penalty)
    check_solves(["ellipsoid"], disguised(bqm, seed), minimum)


def test_it_finds_a_planted_state_with_too_few_equations():
    check_solves(["ellipsoid"], planted_squares(50, 35, 0), 0)


@pytest.mark.parametrize("kind", ["signs", "tenths", "gaussian"])
def test_against_tree_decomposition(kind, searched):
    for seed in range(4):
        graph = nx.gnp_random_graph(20, 0.6, seed=seed)
        bqm = on_graph(graph, kind, np.random.default_rng(seed), fields=seed % 2)
        check_solves(["ellipsoid"], bqm, ground_states(bqm).first.energy)


def test_a_hopeless_search_says_so():
    bqm = on_graph(nx.complete_graph(150), "signs", np.random.default_rng(0), fields=1)
    stats = reduce_bqm(bqm, ["ellipsoid"]).stats
    assert (stats["reduced_variables"], stats["out_of_budget"]["ellipsoid"]) == (150, True)
