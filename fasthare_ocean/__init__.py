"""An exact preprocessor for quantum annealing."""

from fasthare_ocean.composite import FastHareComposite
from fasthare_ocean.encoding import encode
from fasthare_ocean.formats import ModelFile, read_model
from fasthare_ocean.polishing import polish
from fasthare_ocean.qubits import EmbeddingComparison, compare_embeddings, find_embedding
from fasthare_ocean.reduce import reduce_bqm
from fasthare_ocean.reduction import Reduction
from fasthare_ocean.sk_graph import SKGraph

__version__ = "0.3.0"
__all__ = [
    "EmbeddingComparison",
    "FastHareComposite",
    "ModelFile",
    "Reduction",
    "SKGraph",
    "compare_embeddings",
    "encode",
    "find_embedding",
    "polish",
    "read_model",
    "reduce_bqm",
]
