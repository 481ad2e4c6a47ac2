import dimod
import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests.engine.checks import check_penalty_models, check_solves
from tests.oracles import check_medium_models, check_small_models, ground_states, removed_by
from tests.penalties import chain_of_choices, disguised


def independent_set(graph, penalty=2):
    return dimod.BQM(dict.fromkeys(graph, -1), dict.fromkeys(graph.edges, penalty), 0, "BINARY")


def test_against_brute_force(strict):
    assert check_penalty_models("dominance", strict=strict, count=360) > 250
    assert check_small_models(["dominance"], strict=strict, count=30)["dominance"] > 30


def test_against_tree_decomposition(strict):
    assert check_medium_models(["dominance"], "integers", strict=strict, count=20)["dominance"] > 0


@pytest.mark.parametrize("penalty", [1, 2, 1e11])
def test_it_solves_an_interval_graph_of_thousands(penalty):
    rng = np.random.default_rng(0)
    starts = np.sort(rng.uniform(0, 400, 2500))
    ends = starts + rng.uniform(1, 3, 2500)
    graph = nx.empty_graph(2500)
    for u, end in enumerate(ends):
        graph.add_edges_from((u, v) for v in range(u + 1, starts.searchsorted(end)))
    count, free_from = 0, 0
    for u in ends.argsort():  # the earliest end first is best
        if starts[u] >= free_from:
            count, free_from = count + 1, ends[u]
    check_solves(["fast", "dominance"], disguised(independent_set(graph, penalty), 0), -count)


@pytest.mark.parametrize("seed", range(10))
def test_sparse_independent_sets_keep_their_size(seed):
    graph = nx.gnm_random_graph(70, 125, seed=seed)
    bqm = independent_set(graph)
    reduction = reduce_bqm(bqm, ["fast", "star", "dominance"])
    assert ground_states(reduction.bqm + dimod.BQM({"x": 1}, {}, 0, "BINARY")).first.energy == (
        ground_states(bqm).first.energy
    )


def test_an_unconfined_vertex_goes_though_none_dominates_another():
    assert removed_by(["dominance"], independent_set(nx.cycle_graph(5))) > 0


def test_two_variables_that_need_each_other_merge():
    bqm = independent_set(nx.petersen_graph())
    bqm.add_linear_from({0: 1, 2: 1})
    bqm.add_quadratic(0, 2, -1.5)
    reduction = reduce_bqm(bqm, ["dominance"])
    assert removed_by(["dominance"], bqm) > 0
    assert not {0, 2} <= set(reduction.bqm.variables)


def test_dead_ends_go_from_one_hot_groups():
    bqm, minimum = chain_of_choices(30, 3, 0)
    reduction = reduce_bqm(bqm, ["dominance"])
    assert reduction.stats["removed"]["dominance"] > 0
    assert ground_states(reduction.bqm).first.energy == minimum


def test_small_biases_beside_a_huge_one_make_no_false_tie():
    bqm = dimod.BQM({2: 0.6}, {(0, 1): -1e30, (0, 2): 0.3, (1, 2): 0.3}, 0, "SPIN")
    reduction, best = reduce_bqm(bqm, ["dominance"]), {0: 1, 1: 1, 2: -1}
    assert reduction.expand(reduction.project(best)).first.sample == best
