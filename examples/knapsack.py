"""Pack a knapsack, whose constraint dimod turns into a penalty with slack variables."""

import dimod
from dwave.samplers import SimulatedAnnealingSampler

from fasthare_ocean import FastHareComposite

cqm = dimod.generators.random_knapsack(60, seed=0)
bqm, decode = dimod.cqm_to_bqm(cqm)
sampleset = FastHareComposite(SimulatedAnnealingSampler()).sample(bqm, seed=0)

packing = decode(sampleset.first.sample)
print(
    "{variables} variables before, {reduced_variables} after".format(**sampleset.info["fasthare"])
)
print("packed:", *(item for item, chosen in packing.items() if chosen))
print(f"value {-cqm.objective.energy(packing):.0f}, fits: {cqm.check_feasible(packing)}")
