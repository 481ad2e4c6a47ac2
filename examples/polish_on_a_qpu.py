"""Polish a QPU's reads of a spin glass that the default rules do not solve. The QPU is a mock."""

import dimod
from dwave.system.testing import MockDWaveSampler

from fasthare_ocean import FastHareComposite

qpu = MockDWaveSampler(topology_type="pegasus", topology_shape=[6])
print("Running on a mock Pegasus QPU: the samples are classical, not from hardware.")

bqm = dimod.generators.ran_r(7, qpu.to_networkx_graph(), seed=1)
sampleset = FastHareComposite(qpu, polish=True).sample(bqm, num_reads=100, return_embedding=True)

chains = sampleset.info["embedding_context"]["embedding"]
print(f"{bqm.num_variables} variables on {sum(map(len, chains.values()))} qubits")
print(f"lower bound   {sampleset.info['fasthare']['lower_bound']:.0f}")
print(f"polished      {sampleset.first.energy:.0f}")
print(f"child's best  {sampleset.record.child_energy.min():.0f}")
