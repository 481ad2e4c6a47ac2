"""Sample a logical model on a QPU, with and without FastHareComposite.

It runs on a mock Pegasus QPU. With --leap it submits two jobs to a real one, through the Leap
account in your Ocean configuration.
"""

import argparse

import dimod
import networkx as nx
import numpy as np
from dwave.system import DWaveSampler, EmbeddingComposite
from dwave.system.testing import MockDWaveSampler

from fasthare_ocean import FastHareComposite

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--leap", action="store_true", help="use a real QPU, and its access time")
if parser.parse_args().leap:
    qpu = DWaveSampler()
    print(f"Running on the Leap solver {qpu.solver.name}.")
else:
    qpu = MockDWaveSampler(topology_type="pegasus", topology_shape=[6])
    print("Running on a mock Pegasus QPU: the samples are classical, not from hardware.")

# A dense core, which is left to the QPU, inside a sparse fringe, which is not.
graph = nx.barabasi_albert_graph(100, 2, seed=1, initial_graph=nx.complete_graph(24))
signs = np.random.default_rng(1).choice([-1, 1], graph.number_of_edges())
bqm = dimod.BQM.from_ising({}, dict(zip(graph.edges, signs, strict=True)))

search = {"random_seed": 1}
with qpu:
    # The default rules might solve a core this small, and leave the QPU nothing.
    for sampler in (EmbeddingComposite(qpu), FastHareComposite(qpu, rules="quick")):
        sampleset = sampler.sample(
            bqm, num_reads=100, return_embedding=True, embedding_parameters=search
        )
        chains = sampleset.info["embedding_context"]["embedding"]
        print(
            f"{type(sampler).__name__:>18}: {len(chains)} variables on "
            f"{sum(map(len, chains.values()))} qubits, best energy {sampleset.first.energy:.0f}"
        )
