"""Seeded random models for the tests."""

import dimod
import networkx as nx
import numpy as np


def _small_integers(rng, count):
    return rng.integers(-3, 4, count).astype(float)


def _huge_beside_small(rng, count):
    return _small_integers(rng, count) * np.where(rng.random(count) < 0.3, 1e10, 1)


BIASES = {
    "signs": lambda rng, count: rng.choice([-1.0, 1.0], count),
    "max-cut": lambda rng, count: np.ones(count),
    "integers": _small_integers,
    "tenths": lambda rng, count: _small_integers(rng, count) / 10,
    "gaussian": lambda rng, count: rng.normal(size=count),
    "huge": _huge_beside_small,
    "huge-tenths": lambda rng, count: _huge_beside_small(rng, count) / 10,
    "tiny": lambda rng, count: _small_integers(rng, count) * 2.0**-40,
}

# Kinds whose sums never round, so that results are compared with ==.
EXACT = {"signs", "max-cut", "integers", "huge", "tiny"}


def on_graph(graph, kind, rng, fields=0.0, vartype="SPIN"):
    """A model on a graph, with labels 0..n-1 out of order and a field on a share of them."""
    graph = nx.convert_node_labels_to_integers(graph)
    size, draw = len(graph), BIASES[kind]
    labels = rng.permutation(size).tolist()
    linear = draw(rng, size) * (rng.random(size) < fields)
    bqm = dimod.BQM(vartype)
    bqm.add_linear_from(zip(labels, linear, strict=True))
    for (u, v), bias in zip(graph.edges, draw(rng, graph.number_of_edges()), strict=True):
        bqm.add_quadratic(labels[u], labels[v], bias)
    bqm.offset = draw(rng, 1)[0]
    return bqm


def small_model(kind, seed):
    """A model for brute force. Some have copied vertices, which chance alone rarely makes."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(2, 10))
    graph = nx.gnp_random_graph(size, rng.choice([0.25, 0.4, 0.6, 0.9]), seed=seed)
    bqm = on_graph(graph, kind, rng, fields=rng.choice([0, 0, 0.3, 1]))
    for copy in range(size, size + rng.choice([0, 0, 1, 2])):
        source, factor = int(rng.integers(size)), rng.choice([1, 1, -1, 2])
        bqm.add_linear(copy, factor * bqm.get_linear(source))
        for neighbour, bias in list(bqm.iter_neighborhood(source)):
            bqm.add_quadratic(copy, neighbour, factor * bias)
        if rng.random() < 0.6:
            bqm.add_quadratic(copy, source, BIASES[kind](rng, 1)[0])
    if rng.random() < 0.3:
        bqm.change_vartype("BINARY")
    return bqm


def medium_graph(shape, rng):
    """A graph of 50 to 300 vertices that a tree decomposition still solves."""
    seed = int(rng.integers(2**31))
    if shape == "grid":
        return nx.grid_2d_graph(int(rng.integers(6, 11)), int(rng.integers(9, 20)))
    if shape == "torus":
        return nx.grid_2d_graph(int(rng.integers(4, 7)), int(rng.integers(13, 30)), periodic=True)
    if shape == "triangular":
        return nx.triangular_lattice_graph(int(rng.integers(5, 9)), int(rng.integers(18, 40)))
    if shape == "random":
        size = int(rng.integers(50, 90))
        return nx.gnm_random_graph(size, size + 55, seed=seed)
    return nx.powerlaw_cluster_graph(int(rng.integers(50, 140)), 2, 0.5, seed=seed)


SHAPES = ["grid", "torus", "triangular", "random", "scale-free"]


def torus(rows, columns, kind, seed):
    graph = nx.grid_2d_graph(rows, columns, periodic=True)
    return on_graph(graph, kind, np.random.default_rng(seed))


def ising(couplings, fields=None):
    return dimod.BQM(fields or {}, couplings, 0, "SPIN")


def from_arrays(fields, rows, columns, couplings, vartype="SPIN"):
    couplings = np.broadcast_to(np.asarray(couplings, float), len(rows)).copy()
    return dimod.BQM.from_numpy_vectors(
        np.asarray(fields, float), (rows, columns, couplings), 0, vartype
    )


def lattice(*shape):
    """The two ends of each edge of an open lattice, whose last axis is numbered fastest."""
    points = np.arange(np.prod(shape))
    places = np.unravel_index(points, shape)
    ends = [
        (points[place + 1 < length], int(np.prod(shape[axis + 1 :])))
        for axis, (place, length) in enumerate(zip(places, shape, strict=True))
    ]
    return np.concatenate([u for u, _ in ends]), np.concatenate([u + step for u, step in ends])


def planted(size, cycles, weights, rng):
    """A frustrated model and its only ground state.

    Each cycle has one violated edge in that state, which is the fewest possible. Unit fields agree
    with it, and break every tie.
    """
    state = rng.choice([-1, 1], size)
    cycles = np.asarray(cycles)
    rows, columns = cycles, np.roll(cycles, 1, axis=1)
    couplings = -np.asarray(weights, float)[:, None] * state[rows] * state[columns]
    couplings[np.arange(len(cycles)), rng.integers(cycles.shape[1], size=len(cycles))] *= -1
    bqm = from_arrays(-state, rows.ravel(), columns.ravel(), couplings.ravel())
    return bqm, state


def planted_grid(side, rng, penalty=None):
    """`planted` on the squares of a grid. A fifth of them weigh `penalty`, if there is one."""
    corners = np.arange(side * side).reshape(side, side)[:-1, :-1].ravel()
    weights = rng.integers(1, 100, len(corners)).astype(float)
    if penalty:
        weights[rng.random(len(corners)) < 0.2] = penalty
    return planted(side * side, corners[:, None] + [0, 1, side + 1, side], weights, rng)
