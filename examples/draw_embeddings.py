"""Draw a model's embeddings before and after reduction. Needs the 'plot' extra."""

import argparse

import dimod
import networkx as nx
import numpy as np
from dwave.graphs import pegasus_graph

from fasthare_ocean import compare_embeddings

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("picture", nargs="?", default="embeddings.png", help="the file to write")
picture = parser.parse_args().picture

graph = nx.barabasi_albert_graph(260, 2, seed=1)
weights = np.random.default_rng(1).integers(-1024, 1025, graph.number_of_edges())
bqm = dimod.BQM.from_ising({}, dict(zip(graph.edges, weights, strict=True)))

# The default rules would solve this model, and leave nothing to draw.
comparison = compare_embeddings(bqm, pegasus_graph(7), rules="quick")
print(comparison)
comparison.draw(picture)
print(f"Wrote {picture}")
