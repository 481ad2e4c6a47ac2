"""Anneal one sparse model with and without FastHareComposite. No account is needed."""

import time

import dimod
import networkx as nx
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

from fasthare_ocean import FastHareComposite

# A spin glass on a scale-free graph: a few hubs, and many variables with two or three couplers.
graph = nx.barabasi_albert_graph(3000, 2, seed=1)
weights = np.random.default_rng(1).integers(-100, 101, graph.number_of_edges())
bqm = dimod.BQM.from_ising({}, dict(zip(graph.edges, weights, strict=True)))
print(f"model: {bqm.num_variables} variables, {bqm.num_interactions} couplers")

annealer = SimulatedAnnealingSampler()
for name, sampler in [("annealer alone", annealer), ("with FastHare", FastHareComposite(annealer))]:
    start = time.perf_counter()
    sampleset = sampler.sample(bqm, num_reads=20, seed=1)
    print(f"{name:>14}: best energy {sampleset.first.energy:.0f}", end="")
    print(f" in {time.perf_counter() - start:.2f} s")

stats = sampleset.info["fasthare"]
print(f"FastHare left {stats['reduced_variables']} variables for the annealer,")
print(f"and every sample came back with all {len(sampleset.variables)}.")
