import dimod
import networkx as nx
import pytest

from fasthare_ocean import reduce_bqm
from tests.engine.checks import check_penalty_models, check_solves
from tests.oracles import check_small_models, ground_states
from tests.penalties import disguised, planted_colouring, tour


def test_against_brute_force():
    assert check_penalty_models("symmetry", strict=False, count=300) > 200
    assert check_small_models(["symmetry"], strict=False, count=30)["symmetry"] > 0


def test_strict_leaves_symmetries_alone():
    assert check_penalty_models("symmetry", strict=True, count=30) == 0


@pytest.mark.parametrize("scale", [1, 0.1, 1e9])
def test_a_tour_loses_its_first_city(scale):
    bqm, minimum = tour(9, 1)
    reduction = reduce_bqm(disguised(bqm * scale, 0), ["symmetry"])
    assert reduction.stats["removed"]["symmetry"] >= 8
    check_solves(["branching"], reduction.bqm, minimum * scale)


def test_a_colouring_loses_its_first_colours():
    reduction = reduce_bqm(disguised(planted_colouring(30, 5, 8, 0), 0), ["symmetry"])
    assert reduction.stats["removed"]["symmetry"] >= 4 + 3 + 2 + 1
    check_solves(["branching"], reduction.bqm, 0)


def test_a_near_symmetry_is_none():
    bqm = tour(7, 0)[0]
    bqm.add_linear((3, 2), -1), bqm.add_linear((4, 3), -1)
    assert reduce_bqm(bqm, ["symmetry"]).stats["removed"]["symmetry"] == 0


@pytest.mark.parametrize("seed", range(30))
def test_regular_graphs_that_only_look_symmetric(seed):
    graph = nx.random_regular_graph(3, 12, seed=seed)
    bqm = dimod.BQM(dict.fromkeys(graph, -1), dict.fromkeys(graph.edges, 2), 0, "BINARY")
    reduced = reduce_bqm(bqm, ["symmetry"]).bqm
    assert ground_states(reduced).first.energy == ground_states(bqm).first.energy
