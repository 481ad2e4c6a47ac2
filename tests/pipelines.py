"""Models that shrink without vanishing, children to send them to, and checks of the results."""

import dimod
import networkx as nx
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler, TreeDecompositionSolver
from dwave.system.testing import MockDWaveSampler

from fasthare_ocean import FastHareComposite


def cored_model(core=8, fringe=8, seed=0, vartype="SPIN", label="v{}".format):
    """A frustrated clique with trees hanging from it, its variables out of label order.

    The paper's rules remove the trees and leave the core. The quick rules leave a core of 24.
    """
    rng = np.random.default_rng(seed)
    graph = nx.complete_graph(core)
    graph.add_edges_from((v, int(rng.integers(v))) for v in range(core, core + fringe))
    bqm = dimod.BQM("SPIN")
    for v in rng.permutation(len(graph)).tolist():
        bqm.add_linear(label(v), rng.choice([-1, 1]) / 16)
    for u, v in graph.edges:
        size = 1 + rng.integers(8) / 64
        bqm.add_quadratic(label(u), label(v), size if v < core else size * rng.choice([-1, 1]))
    bqm.offset = 3
    return bqm.change_vartype(vartype)


def native_model(sampler, seed=0, qubits=None):
    """A spin glass on a sampler's graph, in which a few heavy couplers invite merges."""
    rng = np.random.default_rng(seed)
    graph = nx.Graph(sampler.edgelist).subgraph(sampler.nodelist[:qubits])
    bqm = dimod.BQM({q: rng.choice([-1, 1]) / 16 for q in sorted(graph)}, {}, 0, "SPIN")
    thinned = set(sorted(graph)[::5])
    for p, q in sorted(graph.edges):
        if not thinned & {p, q} or rng.random() < 0.12:
            bqm.add_quadratic(p, q, rng.choice([-1, 1]) * (32 if rng.random() < 0.02 else 1))
    return bqm


def paper(child, **options):
    """The composite with the paper's rules, which leave work even for a tiny child."""
    return FastHareComposite(child, rules="paper", **options)


def mock_qpu(topology="pegasus", size=3):
    """A mock QPU that records what it is asked in ``calls``."""
    return _RecordingQPU(topology_type=topology, topology_shape=[size], parameter_warnings=False)


class _RecordingQPU(MockDWaveSampler):
    def __init__(self, **config):
        super().__init__(exact_solver_cutoff=0, **config)
        self.calls = []

    def sample(self, bqm, **keywords):
        self.calls.append((bqm.copy(), keywords))
        return super().sample(bqm, **keywords)


def annealer():
    return dimod.TrackingComposite(SimulatedAnnealingSampler())


def minimum(bqm):
    return TreeDecompositionSolver().sample(bqm).first.energy


def assert_samples_of(sampleset, bqm):
    assert len(sampleset) > 0
    assert sampleset.vartype is bqm.vartype
    assert set(sampleset.variables) == set(bqm.variables)
    assert set(np.unique(sampleset.record.sample)) <= bqm.vartype.value
    np.testing.assert_allclose(sampleset.record.energy, bqm.energies(sampleset), atol=1e-9)


def assert_shrunk(sampleset, bqm):
    """The samples are the model's, and the child was given a smaller model that is not empty."""
    assert_samples_of(sampleset, bqm)
    assert 0 < sampleset.info["fasthare"]["reduced_variables"] < bqm.num_variables
