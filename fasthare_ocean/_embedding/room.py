"""Proofs that a model cannot fit a graph, quick enough to try before every search."""

import numpy as np

from fasthare_ocean._embedding.clique import find_clique
from fasthare_ocean._embedding.graph import EdgeList
from fasthare_ocean._embedding.lattice import Lattice
from fasthare_ocean._embedding.watch import Deadline

_SECONDS_TO_START_A_CLIQUE_SEARCH = 0.25


def cannot_fit(source: EdgeList, target: EdgeList, lattice: Lattice | None) -> bool:
    """Whether the source is provably no minor of the target."""
    if _too_many(source.degrees, target):
        return True
    # A minor has no more treewidth than its graph, and no less than the least degree of any part.
    return lattice is not None and _has_core(source, _pathwidth(target, lattice.sweep()) + 1)


def _too_many(degrees: np.ndarray, target: EdgeList) -> bool:
    """A chain of k qubits uses k - 1 couplers inside, so at most k (D - 2) + 2 leave it."""
    most = int(target.degrees.max(initial=0))
    if most <= 2 and degrees.max(initial=0) > most:
        return True
    qubits = np.maximum(-((2 - degrees) // max(most - 2, 1)), 1).sum()
    couplers = degrees.sum() // 2 + qubits - len(degrees)
    return bool(qubits > len(target) or couplers > len(target.edges))


def _pathwidth(graph: EdgeList, order: np.ndarray) -> int:
    """An upper bound: the most vertices before any point that have a neighbour after it."""
    ends = np.sort(np.argsort(order)[graph.edges])
    last = np.arange(len(graph))
    np.maximum.at(last, ends[:, 0], ends[:, 1])
    return int((1 - np.bincount(last, minlength=len(graph))).cumsum().max())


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

    deadline = Deadline(_SECONDS_TO_START_A_CLIQUE_SEARCH)
    low, high = lattice.whole_crosses(), lattice.ideal_clique
    size = high if low > 0.9 * high else (2 * low + high + 2) // 3
    while low < high and deadline.left:
        low, high = (size, high) if find_clique(lattice, size) else (low, size - 1)
        size = (low + high + 1) // 2
    # Even on a whole chip, a search may find a clique beyond busclique's largest.
    return f"the largest clique that would fit has at least {low} variables"
