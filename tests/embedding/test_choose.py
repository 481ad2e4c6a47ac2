"""Each method is chosen when it should be, and gives a valid embedding."""

import subprocess
import sys

import dimod
import minorminer
import networkx as nx
import pytest
from dwave.graphs import chimera_graph, pegasus_graph, zephyr_graph
from minorminer import busclique
from minorminer.utils import verify_embedding

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding import choose
from fasthare_ocean._embedding.choose import Chip
from fasthare_ocean._embedding.clique import find_clique
from fasthare_ocean._embedding.graphs import source_graph
from tests.embedding.chips import P4, Z3, damaged, embed, find_chains, qubits

SOURCES = {
    "clique": nx.gnp_random_graph(20, 0.7, seed=1),
    "seeded": nx.circulant_graph(45, [1, 2, 3]),
    "layout": nx.disjoint_union(nx.grid_2d_graph(6, 6), nx.cycle_graph(30)),
}


@pytest.mark.parametrize("method", SOURCES)
def test_method_suits_the_model(chip, method):
    source = nx.relabel_nodes(SOURCES[method], lambda v: ("x", v) if v % 2 else f"y{v}")
    source.add_nodes_from(["alone", ("also", "alone")])
    found = embed(source, chip)
    assert found.method == method
    assert len(found.chains["alone"]) == 1


@pytest.mark.parametrize("method", SOURCES)
def test_seed_repeats_the_chains(method):
    first, again, other = (embed(SOURCES[method], P4, random_seed=seed) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    "source", [nx.complete_graph(30), nx.gnp_random_graph(30, 0.3, seed=1)], ids=["dense", "sparse"]
)
def test_uses_fewer_qubits_than_minorminer(source):
    target = pegasus_graph(5)
    ours, plain = embed(source, target), embed(source, target, tries=10)
    assert qubits(ours.chains) < qubits(plain.chains)
    assert max(map(len, ours.chains.values())) <= max(map(len, plain.chains.values()))


def test_tiny_models(chip):
    for size in range(10):
        embed(nx.complete_graph(size), chip)
    assert qubits(embed(nx.empty_graph(5), chip).chains) == 5
    assert qubits(embed(nx.complete_graph(3), chip).chains) == 3


def test_busclique_is_never_asked_for_a_clique_that_exhausts_memory(monkeypatch):
    sizes = []
    monkeypatch.setattr(
        busclique, "find_clique_embedding", lambda n, *_, **__: sizes.append(n) or {}
    )
    embed(nx.complete_graph(6), damaged(Z3))
    assert min(sizes) == 9


@pytest.mark.parametrize(
    "target",
    [
        pegasus_graph(2),
        pegasus_graph(3, coordinates=True),
        pegasus_graph(3, nice_coordinates=True),
        pegasus_graph(3, fabric_only=False),
        pegasus_graph(3, offsets_index=3),
        zephyr_graph(1),
        zephyr_graph(2, coordinates=True),
        zephyr_graph(3, 2),
        zephyr_graph(1, 6),
        damaged(P4, 0.3, 0.2),
        nx.relabel_nodes(P4, str),
        nx.relabel_nodes(P4, dict(zip(P4, [*list(P4)[7:], *list(P4)[:7]], strict=True))),
        nx.relabel_nodes(Z3, lambda q: q * 5 % len(Z3)),
    ],
)
def test_any_labelling_and_shape_of_chip(target):
    embed(nx.complete_graph(8), target)


@pytest.mark.parametrize("target", [chimera_graph(3), nx.complete_bipartite_graph(9, 9)])
def test_other_topologies_get_plain_minorminer(target):
    assert embed(nx.complete_graph(6), target).method == "minorminer"


def test_any_other_parameter_asks_for_plain_minorminer():
    source, parameters = nx.complete_graph("abcdef"), {"fixed_chains": {"a": [40, 41]}}
    expected = minorminer.find_embedding(source, P4, random_seed=1, **parameters)
    assert embed(source, P4, **parameters) == (expected, "minorminer")


@pytest.mark.parametrize("parameters", [{}, {"tries": 2}])
def test_zero_coupler_needs_no_place(parameters):
    bqm = dimod.generators.ran_r(1, nx.complete_graph("abcdef"), seed=1)
    bqm.add_quadratic("a", "alone", 0)
    model = ModelArrays.from_bqm(bqm)
    assert verify_embedding(Chip(P4).embed(model, parameters).chains, source_graph(model), P4)


def test_clique_that_needs_the_qubits_of_broken_couplers_is_found():
    target = damaged(P4, 0, 0.02)
    lattice = Chip(target).lattice
    size = next(size for size in range(9, 37) if not find_clique(lattice, size))
    assert embed(nx.complete_graph(size), target).method == "clique"


def test_search_starts_afresh_if_the_hints_lead_nowhere(monkeypatch):
    search = choose.run_minorminer
    monkeypatch.setattr(
        choose, "run_minorminer", lambda *a: {} if "initial_chains" in a[2] else search(*a)
    )
    assert embed(SOURCES["layout"], P4).method == "search"


def test_isolated_variables_can_fill_the_chip():
    source = nx.path_graph(2)
    source.add_nodes_from(range(len(P4)))
    assert qubits(embed(source, P4).chains) == len(P4)


def test_without_time_a_clique_is_only_trimmed_and_a_search_finds_nothing():
    hasty = embed(SOURCES["clique"], P4, timeout=0)
    assert qubits(hasty.chains) > qubits(embed(SOURCES["clique"], P4, timeout=1e99).chains)
    assert find_chains(SOURCES["layout"], P4, timeout=0).chains == {}


@pytest.mark.parametrize(
    "parameters", [{"random_seed": -1}, {"random_seed": "a"}, {"timeout": -1}, {"timeout": "1"}]
)
def test_bad_parameters_are_named(parameters):
    with pytest.raises(ValueError, match=next(iter(parameters))):
        find_chains(nx.path_graph(3), P4, **parameters)


def test_nothing_is_written_to_the_home_folder(tmp_path, monkeypatch):
    for name in ("HOME", "XDG_DATA_HOME", "VIRTUAL_ENV", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path))
    program = (
        "import networkx, dwave.graphs\n"
        "from tests.embedding.chips import find_chains\n"
        "assert find_chains(networkx.complete_graph(9), dwave.graphs.pegasus_graph(3)).chains"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("whole", [P4, Z3], ids=["P4", "Z3"])
@pytest.mark.parametrize("island", [1, 2])
def test_qubits_that_are_cut_off_in_the_middle_of_the_chip(whole, island):
    source, chip = SOURCES["layout"], whole.copy()
    middle = Chip(whole)
    hints = choose.layout_hints(choose.EdgeList.from_networkx(source), middle.lattice)
    qubit = middle.graph.labels[hints[0][0]]
    cut_off = [qubit, next(iter(chip[qubit]))][:island]
    chip.remove_edges_from(list(nx.edge_boundary(chip, cut_off)))
    found = embed(source, chip)
    assert found.method == "layout"
    assert set(cut_off).isdisjoint(q for chain in found.chains.values() for q in chain)


@pytest.mark.parametrize("seed", range(3))
def test_clique_on_a_zephyr_with_many_faults_is_no_worse_than_busclique(seed):
    chip = damaged(zephyr_graph(6), 0.046, 0.005, seed)
    for size in 12, 35, 50:
        plain = busclique.find_clique_embedding(size, chip, seed=0, use_cache=False)
        ours = embed(nx.complete_graph(size), chip).chains
        assert qubits(ours) <= qubits(plain)
        assert max(map(len, ours.values())) <= max(map(len, plain.values()))
