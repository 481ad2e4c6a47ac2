"""The geometry agrees with dwave.graphs."""

import numpy as np
import pytest
from dwave.graphs import pegasus_coordinates, pegasus_graph, zephyr_graph

from fasthare_ocean._embedding.choose import Chip
from fasthare_ocean._embedding.clique import find_clique
from tests.embedding.chips import P4, Z3, damaged


@pytest.mark.parametrize("target", [P4, Z3, pegasus_graph(3, offsets_index=2), zephyr_graph(2, 3)])
def test_every_crossing_of_a_whole_chip_is_coupled(target):
    assert Chip(target).lattice.sound_qubits.all()


def test_one_qubit_is_left_out_for_all_its_broken_crossings():
    target, qubit = P4.copy(), 50
    direction = {q: pegasus_coordinates(4).linear_to_pegasus(q)[0] for q in P4}
    target.remove_edges_from((qubit, q) for q in P4[qubit] if direction[q] != direction[qubit])
    chip = Chip(target)
    assert np.array(chip.graph.labels)[~chip.lattice.sound_qubits].tolist() == [qubit]


@pytest.mark.parametrize("target", [P4, Z3])
@pytest.mark.parametrize("seed", range(5))
def test_whole_crosses_are_a_clique_that_busclique_matches(target, seed):
    lattice = Chip(damaged(target, 0.02, 0.005, seed)).lattice
    assert len(find_clique(lattice, lattice.whole_crosses())) == lattice.whole_crosses() > 9
