"""Refusing what cannot fit, and nothing else."""

import random
import re

import networkx as nx
import pytest
from dwave.graphs import chimera_graph, pegasus_graph, zephyr_graph

from fasthare_ocean._embedding import room
from fasthare_ocean._embedding.choose import Chip
from fasthare_ocean._embedding.graphs import EdgeList
from tests.embedding.chips import P4, damaged, embed, model_on


def refusal(source, target):
    chip, model = Chip(target), model_on(source)
    assert chip.embed(model, {}) == ({}, None)
    return chip.explain_refusal(EdgeList.from_model(model))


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
    assert re.search(f"{sizes}.*has at least 36 variables", refusal(source, P4))


@pytest.mark.parametrize(("target", "size"), [(pegasus_graph(16), 180), (zephyr_graph(12), 184)])
def test_full_chip_refuses_a_clique_that_counting_would_allow(target, size):
    assert f"has at least {size} variables" in refusal(nx.complete_graph(210), target)


def test_search_may_beat_the_clique_of_a_whole_chip():
    assert "at least 8 variables" in refusal(nx.complete_graph(70), zephyr_graph(1))
    assert embed(nx.complete_graph(9), zephyr_graph(1)).method != "clique"


@pytest.mark.parametrize("seconds", [0, 60])
def test_clique_that_is_offered_fits(chip, seconds, monkeypatch):
    monkeypatch.setattr(room, "_SECONDS_TO_START_A_CLIQUE_SEARCH", seconds)
    size = int(re.search(r"(\d+) variables$", refusal(nx.complete_graph(70), chip))[1])
    assert size > 15
    assert embed(nx.complete_graph(size), chip).method == "clique"


@pytest.mark.parametrize(("target", "size"), [(nx.cycle_graph(9), 3), (nx.empty_graph(0), 0)])
def test_other_topologies_get_a_bound(target, size):
    assert f"no clique of more than {size} variables" in refusal(nx.complete_graph(4), target)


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
        assert not chip.refuses(EdgeList.from_networkx(minor))
        v = min((v for v in minor if minor[v]), key=lambda v: minor.degree[v] + rng.random())
        u = min(minor[v], key=lambda u: len(minor[u].keys() & minor[v].keys()))
        minor.add_edges_from([(u, w) for w in minor[v] if w != u])
        minor.remove_node(v)
