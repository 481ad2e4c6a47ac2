"""An exact preprocessor for quantum annealing."""

from fasthare_ocean.reduce import reduce_bqm
from fasthare_ocean.reduction import Reduction
from fasthare_ocean.sk_graph import SKGraph

__all__ = ["Reduction", "SKGraph", "reduce_bqm"]
