"""Sample a model that has more variables than the QPU has qubits. The QPU is a mock."""

import dimod
import networkx as nx
import numpy as np
from dwave.system.testing import MockDWaveSampler

from fasthare_ocean import FastHareComposite, compare_embeddings

qpu = MockDWaveSampler(topology_type="pegasus", topology_shape=[4])
print(f"Running on a mock Pegasus QPU of {len(qpu.nodelist)} qubits.\n")

graph = nx.barabasi_albert_graph(1000, 1, seed=1, initial_graph=nx.complete_graph(24))
signs = np.random.default_rng(1).choice([-1, 1], graph.number_of_edges())
bqm = dimod.BQM.from_ising({}, dict(zip(graph.edges, signs, strict=True)))

# The default rules would solve this model, and leave nothing to embed.
print(compare_embeddings(bqm, qpu, rules="quick"))

sampleset = FastHareComposite(qpu, rules="quick").sample(
    bqm, num_reads=100, embedding_parameters={"random_seed": 1}
)
print(f"\nSampled all {len(sampleset.variables)} variables:", end=" ")
print(f"best energy {sampleset.first.energy:.0f}")
