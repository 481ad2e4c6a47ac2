"""Small chips, whole and damaged, and a check of embeddings."""

import random

import dimod
from dwave.graphs import pegasus_graph, zephyr_graph
from minorminer.utils import verify_embedding

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.choose import Chip


def damaged(chip, qubits=0.03, couplers=0.003, seed=0):
    """A copy that lacks these shares of its qubits and couplers."""
    rng, chip = random.Random(seed), chip.copy()
    chip.remove_nodes_from(rng.sample(list(chip), int(qubits * len(chip))))
    chip.remove_edges_from(rng.sample(list(chip.edges), int(couplers * chip.size())))
    return chip


P4, Z3 = pegasus_graph(4), zephyr_graph(3)
CHIPS = {"P4": P4, "Z3": Z3, "damaged P4": damaged(P4), "damaged Z3": damaged(Z3)}


def model_on(graph):
    bqm = dimod.BQM("SPIN")
    bqm.add_linear_from((v, 0) for v in graph)
    bqm.add_quadratic_from((u, v, 1) for u, v in graph.edges)
    return ModelArrays.from_bqm(bqm)


def find_chains(source, target, **parameters):
    return Chip(target).embed(model_on(source), parameters)


def embed(source, target, **parameters):
    """Find chains, and have minorminer check them."""
    found = find_chains(source, target, **{"random_seed": 1, **parameters})
    assert verify_embedding(found.chains, source, target)
    assert found.chains.keys() == set(source)
    return found


def qubits(chains):
    return sum(map(len, chains.values()))
