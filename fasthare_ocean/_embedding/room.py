"""Proofs that a model cannot fit a graph, quick enough to try before every search.

Also an estimate of how well it fits, which proves nothing.
"""

import math

import numpy as np

from fasthare_ocean._embedding.clique import find_clique
from fasthare_ocean._embedding.graphs import EdgeList, connected_components
from fasthare_ocean._embedding.lattice import Lattice
from fasthare_ocean._embedding.layout import drawing
from fasthare_ocean._embedding.watch import Deadline

_SECONDS_TO_START_A_CLIQUE_SEARCH = 0.25
_LARGEST_PIECES = 8


def cannot_fit(source: EdgeList, target: EdgeList, lattice: Lattice | None) -> bool:
    """Whether the source is provably no minor of the target."""
    if _too_many(source.degrees, target):
        return True
    # A minor has no more treewidth than its graph, and no less than the least degree of any part.
    return lattice is not None and _has_core(source, _separation(target, lattice.sweep()) + 1)


def _too_many(degrees: np.ndarray, target: EdgeList) -> bool:
    """A chain of k qubits uses k - 1 couplers inside, so at most k (D - 2) + 2 leave it."""
    most = int(target.degrees.max(initial=0))
    if most <= 2 and degrees.max(initial=0) > most:
        return True
    qubits = np.maximum(-((2 - degrees) // max(most - 2, 1)), 1).sum()
    couplers = degrees.sum() // 2 + qubits - len(degrees)
    return bool(qubits > len(target) or couplers > len(target.edges))


def _has_core(graph: EdgeList, degree: int) -> bool:
    """Whether some part of the graph has no vertex with fewer neighbours than this in it."""
    while (keep := graph.degrees >= degree).any():
        if keep.all():
            return True
        graph = graph.subgraph(keep)
    return False


def describe_room(target: EdgeList, lattice: Lattice | None) -> str:
    """Say how large a clique would fit, as far as can be found in a moment."""
    if lattice is None:
        size = 0
        while not _too_many(np.full(size + 1, size), target):
            size += 1
        return f"no clique of more than {size} variables would fit"

    # Even on a whole chip, a search may find a clique beyond busclique's largest.
    size = largest_clique(lattice, _SECONDS_TO_START_A_CLIQUE_SEARCH)
    return f"the largest clique that would fit has at least {size} variables"


def largest_clique(lattice: Lattice, seconds: float | None) -> int:
    deadline, low, high = Deadline(seconds), lattice.whole_crosses(), lattice.ideal_clique
    size = high if low > 0.9 * high else (2 * low + high + 2) // 3
    while low < high and deadline.left:
        low, high = (size, high) if find_clique(lattice, size) else (low, size - 1)
        size = (low + high + 1) // 2
    return low


def load(source: EdgeList, target: EdgeList) -> float:
    """Estimate the share of a chip that the source takes. Searches seldom succeed near 1.

    Chains need qubits for their couplers, and a search can fill about 70% of them. They must also
    cross the middle of the chip, which 0.9 sqrt(couplers) can do on each of D-Wave's lattices.
    """
    qubits = len(source) + source.degrees.sum() / (0.4 * target.degrees.max(initial=1))
    if (share := float(qubits / (0.7 * max(len(target), 1)))) > 1:
        return share
    piece = connected_components(len(source), *source.edges.T.astype(np.intc))
    sizes = np.bincount(piece)
    largest = np.argsort(-sizes, kind="stable")[:_LARGEST_PIECES]
    parts = (source.subgraph(piece == p) for p in largest if sizes[p] > 2)
    widths = (_separation(part, drawing(part)[:, 0].argsort(kind="stable"), 2) for part in parts)
    return max(share, math.hypot(*widths) / (0.9 * math.sqrt(max(len(target.edges), 1))))


def _separation(graph: EdgeList, order: np.ndarray, hub_ratio: float = math.inf) -> int:
    """The most vertices before any point that have a neighbour after it, which bounds the
    pathwidth. A hub, with so many times the degree of an earlier neighbour, reaches back instead.
    """
    ends, degrees = np.sort(np.argsort(order)[graph.edges]), graph.degrees[order]
    is_hub = degrees[ends[:, 1]] > hub_ratio * degrees[ends[:, 0]]
    first, last = np.arange(len(graph)), np.arange(len(graph))
    np.minimum.at(first, ends[is_hub, 1], ends[is_hub, 0])
    np.maximum.at(last, ends[~is_hub, 0], ends[~is_hub, 1])
    return int((np.bincount(first, minlength=len(graph)) - np.bincount(last)).cumsum().max())
