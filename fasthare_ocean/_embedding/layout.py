"""A first qubit for each variable of a sparse model, near those of its neighbours.

``minorminer.layout`` has the same aim, but optimises over all pairs of variables, which takes
longer than the search that it should shorten.
"""

import math

import numpy as np

from fasthare_ocean._embedding.graphs import EdgeList, Embedding
from fasthare_ocean._embedding.lattice import Lattice

_PIVOTS = 40
_QUBITS_PER_COUPLER = 1.2


def layout_hints(source: EdgeList, lattice: Lattice) -> Embedding:
    """Spread a drawing of the source evenly over a square in the middle of the chip."""
    points = lattice.midpoints()
    room = max(int(_QUBITS_PER_COUPLER * len(source.edges)), 2 * len(source))
    from_middle = np.abs(points - np.median(points, axis=0)).max(axis=1)
    square = np.argsort(from_middle, kind="stable")[:room]
    strips = math.isqrt(len(source))
    hints: Embedding = [[] for _ in range(len(source))]
    for variables, qubits in zip(
        _strips(drawing(source), strips), _strips(points[square], strips), strict=True
    ):
        steps = np.linspace(0, len(qubits) - 1, len(variables)).astype(int)
        for v, q in zip(variables, square[qubits[steps]].tolist(), strict=True):
            hints[v] = [q]
    return hints


def _strips(points: np.ndarray, count: int) -> list[np.ndarray]:
    """Cut points into equally full strips from left to right, and order each from the bottom."""
    strips = np.array_split(np.argsort(points[:, 0], kind="stable"), count)
    return [strip[np.argsort(points[strip, 1], kind="stable")] for strip in strips]


def drawing(graph: EdgeList) -> np.ndarray:
    """Points whose distances resemble those in the graph: Brandes and Pich's pivot MDS."""
    rows = [_distances(graph, 0)]
    while len(rows) < min(_PIVOTS, len(graph)):
        rows.append(_distances(graph, int(np.min(rows, axis=0).argmax())))
    squares = np.array(rows, float).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes = np.linalg.svd(squares, full_matrices=False).U[:, :2]
    return axes.round(9)  # Ties must not be broken by rounding errors.


def _distances(graph: EdgeList, start: int) -> np.ndarray:
    """Steps from a vertex. Those in other pieces count as just beyond the furthest."""
    steps = np.zeros(len(graph), int)
    unseen = np.arange(len(graph)) != start
    p, q = graph.edges.T
    while True:
        steps += unseen
        frontier = graph.edges[unseen[p] != unseen[q]]
        if not len(frontier):
            return steps
        unseen[frontier] = False
