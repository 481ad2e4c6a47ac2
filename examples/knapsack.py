"""Pack a knapsack, written as a constrained model."""

import dimod
from dwave.samplers import SimulatedAnnealingSampler

from fasthare_ocean import FastHareComposite

cqm = dimod.generators.random_knapsack(60, seed=0)
sampleset = FastHareComposite(SimulatedAnnealingSampler()).sample_cqm(cqm, seed=0)

packing = sampleset.filter(lambda row: row.is_feasible).first.sample
print(
    "{variables} variables before, {reduced_variables} after".format(**sampleset.info["fasthare"])
)
print("packed:", *(item for item, chosen in packing.items() if chosen))
print(f"value {-cqm.objective.energy(packing):.0f}, fits: {cqm.check_feasible(packing)}")
