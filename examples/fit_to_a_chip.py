"""Fit a model that is too large for the QPU, and see who found the answer. The QPU is a mock."""

import dimod
import networkx as nx
from dwave.system.testing import MockDWaveSampler

from fasthare_ocean import FastHareComposite

qpu = MockDWaveSampler(topology_type="pegasus", topology_shape=[4])
print("Running on a mock Pegasus QPU: the samples are classical, not from hardware.")

bqm = dimod.generators.ran_r(9, nx.random_regular_graph(6, 2000, seed=1), seed=1)
sampleset = FastHareComposite(qpu, max_variables="auto", polish=True).sample(bqm, num_reads=100)

stats = sampleset.info["fasthare"]
print("{variables} variables, fitted to {reduced_variables} on {qubits} qubits".format(**stats))
print(f"before the job  {stats['upper_bound']:.0f}")
print(f"child's best    {sampleset.record.child_energy.min():.0f}")
print(f"polished        {sampleset.first.energy:.0f}")
print(f"best from {stats['best_from']}")
