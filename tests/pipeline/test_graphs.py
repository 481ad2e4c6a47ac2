"""Reading a sampler's graph."""

import dimod
import networkx as nx
import pytest
from dwave.system import EmbeddingComposite, FixedEmbeddingComposite, ParallelEmbeddingComposite
from dwave.system.testing import MockDWaveSampler

from fasthare_ocean._pipeline.pipeline import structure_graph
from fasthare_ocean.qubits import _hardware_graph
from tests.embedding.chips import embed


@pytest.fixture(params=["pegasus", "zephyr"])
def qpu(request):
    shape = {"topology_type": request.param, "topology_shape": [3]}
    whole = MockDWaveSampler(**shape)
    broken = {"broken_nodes": whole.nodelist[:3], "broken_edges": whole.edgelist[-3:]}
    return MockDWaveSampler(**shape, **broken)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda qpu: qpu,
        lambda qpu: dimod.TrackingComposite(EmbeddingComposite(qpu)),
        lambda qpu: dimod.StructureComposite(qpu, qpu.nodelist, qpu.edgelist),
        lambda qpu: ParallelEmbeddingComposite(qpu, embeddings=[{"a": qpu.nodelist[:1]}]),
    ],
)
def test_working_graph_and_topology_are_found_below_composites(qpu, wrap):
    graph, expected = _hardware_graph(wrap(qpu)), qpu.to_networkx_graph()
    assert set(graph) == set(expected)
    assert nx.utils.edges_equal(graph.edges, expected.edges)
    assert embed(nx.complete_graph(12), graph).method == "clique"


@pytest.mark.parametrize("topology", ["pegasus", {"type": "ring"}, {"type": "zephyr", "shape": 2}])
def test_topology_that_is_not_a_qpus_is_ignored(qpu, topology):
    qpu.properties["topology"] = topology
    assert structure_graph(qpu).graph == {}


def test_graph_of_fixed_chains_has_no_topology(qpu):
    graph = structure_graph(FixedEmbeddingComposite(qpu, {0: qpu.nodelist[:1]}))
    assert (list(graph), graph.graph) == ([0], {})
