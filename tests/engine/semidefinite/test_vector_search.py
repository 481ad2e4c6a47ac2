"""The second part of `convex`, without the first."""

import networkx as nx
import numpy as np
import pytest
from dwave.samplers import SimulatedAnnealingSampler

from fasthare_ocean import reduce_bqm
from fasthare_ocean._engine.catalogue import RULES, SECOND_PARTS
from tests.engine.checks import check_penalty_models, check_solves
from tests.models import on_graph, planted_grid
from tests.oracles import check_keeps, check_medium_models, check_small_models, ground_states


@pytest.fixture(autouse=True)
def alone(monkeypatch):
    monkeypatch.setitem(RULES, "convex", SECOND_PARTS["convex"])
    monkeypatch.delitem(SECOND_PARTS, "convex")


def test_against_brute_force(strict, searched):
    assert check_small_models(["convex"], strict=strict, count=15)["convex"] > 20
    assert check_penalty_models("convex", strict=strict, count=60) > 10


@pytest.mark.parametrize(("kind", "strict"), [("signs", 0), ("gaussian", 0), ("gaussian", 1)])
def test_against_tree_decomposition(kind, strict, searched):
    assert check_medium_models(["convex"], kind, strict=bool(strict), count=5)["convex"] > 200


@pytest.mark.parametrize("kind", ["signs", "gaussian"])
@pytest.mark.parametrize("seed", range(3))
def test_it_branches_where_the_bound_leaves_a_gap(kind, seed, searched):
    """Antiferromagnetic cliques of five or more obey every triangle inequality too cheaply."""
    rng = np.random.default_rng(seed)
    graph = nx.ring_of_cliques(6, 7)
    bqm = on_graph(graph, kind, rng, fields=0.3)
    for pair, bias in dict(bqm.quadratic).items():
        bqm.set_quadratic(*pair, abs(bias) + rng.integers(3, 6))
    check_solves(["convex"], bqm, ground_states(bqm).first.energy)


def test_strict_keeps_every_tied_ground_state():
    bqm = on_graph(nx.circulant_graph(40, [1, 2, 5]), "signs", np.random.default_rng(3), fields=1)
    optima, reduction = ground_states(bqm, 200), reduce_bqm(bqm, ["convex"], strict=True)
    assert 1 < len(optima) < 200
    assert reduction.stats["removed"]["convex"] > 10
    assert len(ground_states(reduction.bqm, 200)) == len(optima)


@pytest.mark.parametrize("penalty", [1e3, 1e15])
def test_huge_penalties_lose_nothing(penalty, strict):
    bqm, state = planted_grid(7, np.random.default_rng(1), penalty)
    check_keeps(reduce_bqm(bqm, ["convex"], strict=strict, effort=0.1), state)


def test_it_solves_a_spin_glass_too_wide_for_tables():
    bqm = on_graph(nx.random_regular_graph(9, 90, seed=0), "signs", np.random.default_rng(0))
    assert reduce_bqm(bqm, ["elimination"]).bqm.num_variables > 80
    annealed = SimulatedAnnealingSampler().sample(bqm, num_reads=30, seed=0).first.energy
    check_solves(["convex"], bqm, annealed)
