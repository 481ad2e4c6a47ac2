"""A source or target graph as arrays, so that the embedders need not know its labels."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.hardware import edges_among, has_couplers, own_couplers

if TYPE_CHECKING:
    import networkx as nx

Embedding = list[list[int]]
"""The qubits of each variable, all by position. It is empty if there is no embedding."""


@dataclass(frozen=True, eq=False)
class EdgeList:
    """Vertices, and edges as pairs of positions in them, with no loops and no repeats."""

    labels: Sequence[Hashable]
    edges: np.ndarray

    @classmethod
    def from_networkx(cls, graph: "nx.Graph") -> "EdgeList":
        position = {label: i for i, label in enumerate(graph)}
        ends = map(position.__getitem__, chain.from_iterable(graph.edges))
        edges = np.fromiter(ends, np.int64).reshape(-1, 2)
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


def carries(chains: Mapping[Hashable, list], model: ModelArrays, chip: dimod.Structured) -> bool:
    """Whether disjoint chains are whole on a chip, and touch wherever the model has a coupler."""
    lengths = [len(chains[v]) for v in model.variables]
    position = {q: i for i, q in enumerate(q for v in model.variables for q in chains[v])}
    owner = np.repeat(np.arange(len(lengths)), lengths)
    edges = edges_among(position, chip.edgelist)
    links = edges[owner[edges[:, 0]] == owner[edges[:, 1]]].astype(np.intc)
    return (
        set(chip.nodelist).issuperset(position)
        and len(np.unique(connected_components(len(position), *links.T))) == len(lengths)
        and has_couplers(model, owner[edges])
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
