"""A tour of 30 cities. It shrinks only a little, so the annealer does most of the work."""

import dimod
import networkx as nx
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

from fasthare_ocean import FastHareComposite

places = np.random.default_rng(0).integers(100, size=(30, 2))
roads = nx.from_numpy_array(np.linalg.norm(places[:, None] - places, axis=2).round())
bqm = dimod.generators.traveling_salesperson(roads, lagrange=150)
sampleset = FastHareComposite(SimulatedAnnealingSampler()).sample(bqm, num_reads=20, seed=0)

stops = sorted((step, city) for (city, step), chosen in sampleset.first.sample.items() if chosen)
route = [city for _, city in stops]
print(
    "{variables} variables before, {reduced_variables} after".format(**sampleset.info["fasthare"])
)
print("route:", *route)
print(f"length {nx.path_weight(roads, [*route, route[0]], 'weight'):.0f}")
