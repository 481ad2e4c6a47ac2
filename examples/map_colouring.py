"""Colour the states of Australia so that no two neighbours match."""

import dimod
import networkx as nx
from dwave.samplers import SimulatedAnnealingSampler

from fasthare_ocean import FastHareComposite

borders = {
    "WA": ["NT", "SA"],
    "SA": ["NT", "QLD", "NSW", "VIC"],
    "QLD": ["NT", "NSW"],
    "NSW": ["VIC", "ACT"],
    "TAS": [],
}
bqm = dimod.generators.vertex_coloring(nx.Graph(borders), ["red", "green", "blue", "yellow"])
sampleset = FastHareComposite(SimulatedAnnealingSampler()).sample(bqm, seed=0)

print(
    "{variables} variables before, {reduced_variables} after".format(**sampleset.info["fasthare"])
)
for (state, colour), chosen in sampleset.first.sample.items():
    if chosen:
        print(f"{state}: {colour}")
