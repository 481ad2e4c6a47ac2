"""The graphs of a model and of a chip as arrays, and whether the one lies on the other."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, repeat

import dimod
import networkx as nx
import numpy as np
from numpy.typing import NDArray

from fasthare_ocean._arrays import ModelArrays

Chains = dict[Hashable, list[Hashable]]
Couplers = NDArray[np.int64]
"""Pairs of positions in a model's variables, with shape (k, 2)."""
Embedding = list[list[int]]
"""The qubits of each variable, all by position. It is empty if there is no embedding."""


@dataclass(frozen=True, eq=False)
class EdgeList:
    """Vertices, and edges as pairs of positions in them, with no loops and no repeats."""

    labels: Sequence[Hashable]
    edges: np.ndarray

    @classmethod
    def from_networkx(cls, graph: nx.Graph) -> "EdgeList":
        edges = _edges_among({label: i for i, label in enumerate(graph)}, graph.edges)
        return cls(list(graph), edges[edges[:, 0] != edges[:, 1]])

    @classmethod
    def from_model(cls, model: ModelArrays) -> "EdgeList":
        return cls(list(model.variables), own_couplers(model))

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def density(self) -> float:
        return 2 * len(self.edges) / max(len(self) * (len(self) - 1), 1)

    @cached_property
    def degrees(self) -> np.ndarray:
        return np.bincount(self.edges.ravel(), minlength=len(self))

    @cached_property
    def adjacency(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each vertex's neighbours start, and the neighbours."""
        order = np.argsort(self.edges.ravel(), kind="stable")
        starts = np.concatenate([[0], self.degrees.cumsum()])
        return starts.astype(np.intc), self.edges[:, ::-1].ravel()[order].astype(np.intc)

    def subgraph(self, keep: np.ndarray) -> "EdgeList":
        """Return the part that a mask keeps. Its labels are positions in this graph."""
        edges = self.edges[keep[self.edges].all(axis=1)]
        return EdgeList(np.flatnonzero(keep).tolist(), (keep.cumsum() - 1)[edges])


def own_couplers(model: ModelArrays) -> Couplers:
    """Return the model's couplers that are not zero."""
    return np.column_stack([model.rows, model.columns])[model.quadratic != 0].astype(np.int64)


def couplers_if_fits(
    model: ModelArrays, nodes: Iterable[Hashable], edges: Iterable[Iterable[Hashable]]
) -> Couplers | None:
    """Return the graph's edges among the model's variables, or None if the model is off it."""
    position = dict(zip(model.variables, range(len(model.linear)), strict=True))
    if not set(nodes).issuperset(position):
        return None
    available = _edges_among(position, edges)
    return available if _has_couplers(model, available) else None


def _edges_among(position: Mapping[Hashable, int], edges: Iterable[Iterable[Hashable]]) -> Couplers:
    """Return the edges whose ends both have a position, as pairs of those."""
    ends = map(position.get, chain.from_iterable(edges), repeat(-1))
    pairs = np.fromiter(ends, dtype=np.int64).reshape(-1, 2)
    return pairs[(pairs >= 0).all(axis=1)]


def _has_couplers(model: ModelArrays, available: Couplers) -> bool:
    """Whether all of the model's couplers are among these."""
    both = own_couplers(model), available
    keys = (pairs.min(axis=1) * len(model.linear) + pairs.max(axis=1) for pairs in both)
    return bool(np.isin(*keys).all())


def source_graph(model: ModelArrays) -> nx.Graph:
    """Return what there is to embed: the variables, and the couplers that are not zero."""
    graph = nx.Graph()
    graph.add_nodes_from(model.variables)
    rows, columns = own_couplers(model).T
    graph.add_edges_from(zip(model.labels_at(rows), model.labels_at(columns), strict=True))
    return graph


def model_on(edges: Iterable[tuple[Hashable, Hashable]]) -> ModelArrays:
    """Return a model that needs a place for each of these edges. A loop only names a variable."""
    bqm = dimod.BinaryQuadraticModel(dimod.SPIN)
    edges = list(edges)
    bqm.add_linear_from((v, 0) for v in dict.fromkeys(chain.from_iterable(edges)))
    bqm.add_quadratic_from((u, v, 1) for u, v in edges if u != v)
    return ModelArrays.from_bqm(bqm)


def edges_with_loops(model: ModelArrays) -> list[tuple]:
    """Return what an embedding composite embeds: all couplers, even if zero, and all variables."""
    couplers = zip(model.labels_at(model.rows), model.labels_at(model.columns), strict=True)
    return [*couplers, *zip(model.variables, model.variables, strict=True)]


def edges_of(graph: nx.Graph) -> list[tuple]:
    """Return a graph as minorminer reads it, with a loop at each vertex that has no edge."""
    return [*graph.edges, *((v, v) for v, degree in graph.degree if not degree)]


def carries(chains: Mapping[Hashable, list], model: ModelArrays, chip: dimod.Structured) -> bool:
    """Whether disjoint chains are whole on a chip, and touch wherever the model has a coupler."""
    lengths = [len(chains[v]) for v in model.variables]
    position = {q: i for i, q in enumerate(q for v in model.variables for q in chains[v])}
    owner = np.repeat(np.arange(len(lengths)), lengths)
    edges = _edges_among(position, chip.edgelist)
    links = edges[owner[edges[:, 0]] == owner[edges[:, 1]]].astype(np.intc)
    return (
        set(chip.nodelist).issuperset(position)
        and len(np.unique(connected_components(len(position), *links.T))) == len(lengths)
        and _has_couplers(model, owner[edges])
    )


def connected_components(size: int, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """Name each vertex's piece by its lowest member, given the two ends of each edge."""
    # Importing SciPy for this would take longer than most calls do.
    piece = np.arange(size, dtype=np.intc)
    while len(u):
        np.minimum.at(piece, np.maximum(u, v), np.minimum(u, v))
        while (piece[piece] != piece).any():
            piece = piece[piece]
        apart = piece[u] != piece[v]
        u, v = piece[u[apart]], piece[v[apart]]
    return piece
