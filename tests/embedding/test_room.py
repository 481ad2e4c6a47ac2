"""Refusing what cannot fit, and nothing else."""

import random
import re

import networkx as nx
import pytest
from dwave.graphs import chimera_graph, pegasus_graph, zephyr_graph

from fasthare_ocean._embedding import room
from fasthare_ocean._embedding.choose import Chip, DoesNotFitError, find_chains
from fasthare_ocean._embedding.graph import Graph
from tests.embedding.chips import P4, damaged, embed


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    monkeypatch.setattr(room, "_SECONDS_TO_START_A_CLIQUE_SEARCH", 60)


@pytest.mark.parametrize(
    "source",
    [
        nx.empty_graph(265),
        nx.random_regular_graph(16, 150, seed=1),
        nx.lollipop_graph(52, 10),
    ],
    ids=["too many variables", "too many chains", "too wide a core"],
)
def test_refusal_gives_the_sizes_and_the_largest_clique(source):
    sizes = f"{len(source)} variables with {source.size()} couplers cannot fit 264 qubits"
    with pytest.raises(DoesNotFitError, match=f"{sizes}.*has 36 variables"):
        find_chains(source, P4)


@pytest.mark.parametrize(("target", "size"), [(pegasus_graph(16), 180), (zephyr_graph(12), 184)])
def test_full_chip_refuses_a_clique_that_counting_would_allow(target, size):
    with pytest.raises(ValueError, match=f"has {size} variables"):
        find_chains(nx.complete_graph(210), target, tries=1)


@pytest.mark.parametrize("seconds", [0, 60])
def test_clique_that_is_offered_fits(chip, seconds, monkeypatch):
    monkeypatch.setattr(room, "_SECONDS_TO_START_A_CLIQUE_SEARCH", seconds)
    with pytest.raises(DoesNotFitError) as refusal:
        find_chains(nx.complete_graph(70), chip)
    size = int(re.search(r"(\d+) variables$", str(refusal.value))[1])
    assert size > 15
    assert embed(nx.complete_graph(size), chip).method == "clique"


@pytest.mark.parametrize(("target", "size"), [(nx.cycle_graph(9), 3), (nx.empty_graph(0), 0)])
def test_other_topologies_get_a_bound(target, size):
    with pytest.raises(DoesNotFitError, match=f"no clique of more than {size} variables"):
        find_chains(nx.complete_graph(4), target)


@pytest.mark.parametrize(
    "target",
    [
        pegasus_graph(2),
        zephyr_graph(1),
        damaged(zephyr_graph(2)),
        chimera_graph(2),
        nx.path_graph(9),
    ],
)
def test_no_minor_is_refused(target):
    rng, chip, minor = random.Random(0), Chip(target), nx.Graph(target.edges)
    while minor.size():
        assert not chip.refuses(Graph.from_networkx(minor))
        v = min((v for v in minor if minor[v]), key=lambda v: minor.degree[v] + rng.random())
        u = min(minor[v], key=lambda u: len(minor[u].keys() & minor[v].keys()))
        minor.add_edges_from([(u, w) for w in minor[v] if w != u])
        minor.remove_node(v)
