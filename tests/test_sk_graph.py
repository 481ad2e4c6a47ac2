import pickle
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import SKGraph
from tests.models import ising, small_model
from tests.oracles import all_states

SEEDS = pytest.mark.parametrize("seed", range(25))


def cuts(bqm):
    """Each state's -1 spins, and its energy."""
    states, labels = all_states(bqm)
    sides = [{v for v, value in zip(labels, row, strict=True) if value < 1} for row in states]
    return sides, bqm.energies((states, labels))


@SEEDS
def test_energy_is_twice_the_cut_plus_a_constant(seed):
    bqm = small_model("integers", seed)
    graph = SKGraph.from_bqm(bqm)
    for side, energy in zip(*cuts(bqm), strict=True):
        assert energy == graph.offset - graph.total_weight + 2 * graph.cut_capacity(side)
    assert graph.cut_capacity([SKGraph.ANCHOR]) == graph.cut_capacity(bqm.variables)


@SEEDS
def test_round_trips(seed):
    bqm = small_model("signs", seed)
    graph = SKGraph.from_bqm(bqm)
    assert graph.to_bqm() == bqm
    assert SKGraph.from_networkx(pickle.loads(pickle.dumps(graph.to_networkx()))).to_bqm() == bqm


def test_signs_are_the_papers():
    graph = SKGraph.from_bqm(ising({"ab": 2}, {"a": 3})).to_networkx()
    assert graph["a"]["b"]["weight"] == -2
    assert graph["a"][SKGraph.ANCHOR]["weight"] == -3


@SEEDS
def test_the_bound_is_never_above_the_index(seed):
    bqm = small_model("integers", seed)
    graph = SKGraph.from_bqm(bqm)
    sides, energies = cuts(bqm)
    for size in 2, 3, 4:
        for group in list(combinations(graph.vertices[::-1], size))[:12]:
            splits = np.array([0 < len(side.intersection(group)) < size for side in sides])
            index = (energies[splits].min() - energies[~splits].min()) / 2
            assert graph.non_separability_bound(group) <= index


def test_the_bound_takes_the_best_of_its_three_terms():
    def bound(couplings):
        return SKGraph.from_bqm(ising(couplings)).non_separability_bound("uv")

    assert bound({"uv": -5, "ux": 1, "vy": 9}) == 5 - 1
    assert bound({"uv": -5, "ux": 9, "vy": 2}) == 5 - 2
    assert bound({"uv": -5, "ux": 9, "vx": 8}) == 5 - 0.5


def test_bad_input():
    graph = SKGraph.from_bqm(ising({(v, v + 1): 1 for v in range(30)}))
    for group in [0], [0, 0], range(21):
        with pytest.raises(ValueError, match="2 to 20"):
            graph.non_separability_bound(group)
    with pytest.raises(ValueError, match="unknown variable 'x'"):
        graph.cut_capacity(["x"])
    with pytest.raises(ValueError, match="undirected"):
        SKGraph.from_networkx(nx.DiGraph([(0, 1)]))
    with pytest.raises(ValueError, match="loop"):
        SKGraph.from_networkx(nx.Graph([(0, 0)]))
