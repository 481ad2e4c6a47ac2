"""Solve a +-1 spin glass on a torus by reduction alone, and compare the annealer's result."""

import time

import dimod
import networkx as nx
from dwave.samplers import SimulatedAnnealingSampler

from fasthare_ocean import reduce_bqm

SIDE = 60
READS = 10

torus = nx.convert_node_labels_to_integers(nx.grid_2d_graph(SIDE, SIDE, periodic=True))
bqm = dimod.generators.ran_r(1, torus, seed=0)

reduction = reduce_bqm(bqm)
left = reduction.bqm.num_variables
print(f"reduction: {bqm.num_variables} spins to {left} in {reduction.stats['seconds']:.2f} s")
if left == 0:
    ground_state = reduction.expand([{}]).first.sample
    print(f"  proven minimum energy {bqm.energy(ground_state):g}")

start = time.perf_counter()
annealed = SimulatedAnnealingSampler().sample(bqm, num_reads=READS, seed=0)
print(f"annealer: {READS} reads in {time.perf_counter() - start:.2f} s")
print(f"  best energy {annealed.first.energy:g}")
