"""Nine kinds of model that have each made some rule slow, built to a given number of couplers."""

import math
from collections.abc import Callable

import dimod
import networkx as nx
import numpy as np

Pairs = tuple[np.ndarray, np.ndarray]
Generator = np.random.Generator


def spins(fields: np.ndarray, pairs: Pairs, couplings: np.ndarray | float) -> dimod.BQM:
    biases = np.broadcast_to(couplings, len(pairs[0])).astype(float)
    return dimod.BQM.from_numpy_vectors(fields.astype(float), (*pairs, biases), 0, "SPIN")


def glass(size: int, pairs: Pairs, rng: Generator) -> dimod.BQM:
    return spins(rng.normal(size=size), pairs, rng.normal(size=len(pairs[0])))


def grid(*shape: int) -> Pairs:
    points = np.arange(math.prod(shape)).reshape(shape)
    axes = range(len(shape))
    return (
        np.concatenate([np.delete(points, 0, axis).ravel() for axis in axes]),
        np.concatenate([np.delete(points, -1, axis).ravel() for axis in axes]),
    )


def opposing_fields(size: int, rng: Generator) -> np.ndarray:
    """Weak and noisy, and of one sign in each half, so that flow has a long way to go."""
    return rng.normal(50 * np.sign(np.arange(size) - size / 2), 40).round()


def dense_ferromagnet(couplers: int, rng: Generator) -> dimod.BQM:
    size = math.isqrt(2 * couplers)
    return spins(rng.normal(0, 5 * size, size).round(), np.tril_indices(size, -1), -10)


def dense_spin_glass(couplers: int, rng: Generator) -> dimod.BQM:
    size = math.isqrt(2 * couplers)
    return glass(size, np.tril_indices(size, -1), rng)


def complete_bipartite(couplers: int, rng: Generator) -> dimod.BQM:
    many, few = np.divmod(np.arange(couplers // 13 * 13), 13)
    return glass(13 + couplers // 13, (13 + many, few), rng)


def random_field_strip(couplers: int, rng: Generator) -> dimod.BQM:
    length = couplers // 39
    return spins(opposing_fields(20 * length, rng), grid(length, 20), -20_000)


def random_field_cube(couplers: int, rng: Generator) -> dimod.BQM:
    """Near the strength of fields at which order breaks down, where minimum cuts are hardest."""
    side = round((couplers / 3) ** (1 / 3))
    return spins(rng.normal(0, 227, side**3).round(), grid(side, side, side), -100)


def image_grid(couplers: int, rng: Generator) -> dimod.BQM:
    """A bright disc on a dark ground, with noise and strong smoothing."""
    side = math.isqrt(couplers // 2)
    x, y = np.indices((side, side)).reshape(2, -1) / side - 0.5
    brightness = rng.normal(np.where(np.hypot(x, y) < 0.35, 60, -60), 50)
    return spins(-brightness.round(), grid(side, side), -300)


def one_hot_permutation(couplers: int, rng: Generator) -> dimod.BQM:
    side = round(couplers ** (1 / 3))
    cells = np.arange(side * side).reshape(side, side)
    lines = np.vstack([cells, cells.T])
    rows, columns = (lines[:, places].ravel() for places in np.tril_indices(side, -1))
    penalties = rows, columns, np.full(len(rows), 6.0)
    return dimod.BQM.from_numpy_vectors(rng.random(side * side) - 6, penalties, 0, "BINARY")


def hubs(couplers: int, rng: Generator) -> dimod.BQM:
    """A scale-free graph, with two more vertices that touch every other."""
    size = couplers // 4
    rows, columns = np.array(nx.barabasi_albert_graph(size, 2, seed=0).edges).T
    everyone, two = np.divmod(np.arange(2 * size), 2)
    return glass(size + 2, (np.r_[rows, size + two], np.r_[columns, everyone]), rng)


def sparse_random(couplers: int, rng: Generator) -> dimod.BQM:
    rows, columns = rng.integers(couplers // 3, size=(2, couplers))
    return glass(couplers // 3, (rows[rows != columns], columns[rows != columns]), rng)


FAMILIES: dict[str, Callable[[int, Generator], dimod.BQM]] = {
    "dense ferromagnet": dense_ferromagnet,
    "dense spin glass": dense_spin_glass,
    "complete bipartite": complete_bipartite,
    "random-field strip": random_field_strip,
    "3-D random field": random_field_cube,
    "image grid": image_grid,
    "one-hot permutation": one_hot_permutation,
    "hubs": hubs,
    "sparse random": sparse_random,
}
