"""Seating, trimming and annealing each save qubits, and keep an embedding valid."""

import networkx as nx
import numpy as np
import pytest
from minorminer.utils import verify_embedding

from fasthare_ocean._embedding.choose import Chip
from fasthare_ocean._embedding.clique import Clique, find_clique
from fasthare_ocean._embedding.graphs import EdgeList
from fasthare_ocean._embedding.layout import layout_hints
from fasthare_ocean._embedding.moves import Ownership
from fasthare_ocean._embedding.shorten import shorten
from fasthare_ocean._embedding.watch import Deadline
from tests.embedding.chips import P4


def assert_valid(chains, source, target):
    graphs = (nx.Graph(graph.edges.tolist()) for graph in (source, target))
    assert verify_embedding(dict(enumerate(chains)), *graphs)


@pytest.mark.parametrize("odds", [0.1, 1.0])
def test_embedding_is_valid_at_any_temperature(chip, odds):
    chip, source = Chip(chip), EdgeList.from_networkx(nx.random_regular_graph(7, 20, seed=1))
    state = Ownership(chip.graph.adjacency, source.edges, find_clique(chip.lattice, 20), 1)
    for _ in range(10):
        state.anneal(3000, np.full(12, odds))
        chains = [np.flatnonzero(state.owners() == v).tolist() for v in range(20)]
        assert list(map(len, chains)) == state.lengths().tolist()
        assert_valid(chains, source, chip.graph)


def test_each_step_saves_qubits():
    chip, source = Chip(P4), EdgeList.from_networkx(nx.random_regular_graph(6, 36, seed=1))
    whole = find_clique(chip.lattice, 36)
    seated = Clique.of(whole, chip.graph).chains_for(source, 1, Deadline(None))
    sizes = [sum(map(len, whole))]
    for start, seconds in (whole, 0), (seated, 0), (seated, None):
        chains = shorten(start, source, chip.graph, 5000, 1, Deadline(seconds))
        assert_valid(chains, source, chip.graph)
        sizes.append(sum(map(len, chains)))
    assert sizes == sorted(set(sizes), reverse=True)


def test_layout_keeps_neighbours_near():
    lattice, source = Chip(P4).lattice, EdgeList.from_networkx(nx.grid_2d_graph(9, 9))
    points = lattice.midpoints()[np.ravel(layout_hints(source, lattice))]
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    assert distances[*source.edges.T].mean() < 0.4 * distances.mean()
