"""Sample a model that is too large for the QPU even when reduced. The QPU is a mock.

dwave-hybrid's Kerberos gives the QPU one part at a time. It needs ``pip install dwave-hybrid``.
"""

import dimod
from dwave.system.testing import MockDWaveSampler
from hybrid import KerberosSampler

from fasthare_ocean import FastHareComposite

qpu = MockDWaveSampler(topology_type="pegasus", topology_shape=[3])
print(f"Running on a mock Pegasus QPU of {len(qpu.nodelist)} qubits.\n")
bqm = dimod.generators.ran_r(9, 200, seed=1)

try:
    FastHareComposite(qpu).sample(bqm)
except ValueError as error:
    print(error)

# Without `qpu_sampler`, Kerberos would use the QPU of your Leap account.
tracked = dimod.TrackingComposite(qpu)
sampleset = FastHareComposite(KerberosSampler(), polish=True).sample(
    bqm, qpu_sampler=tracked, max_subproblem_size=8, max_iter=2, sa_sweeps=100, tabu_timeout=20
)
print(f"\nThe QPU took {len(tracked.inputs)} subproblems.")
print(f"Kerberos's best {sampleset.record.child_energy.min():.0f}")
print(f"polished        {sampleset.first.energy:.0f}")
