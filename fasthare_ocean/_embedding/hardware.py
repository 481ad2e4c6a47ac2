"""The graphs of a model and of a chip, and whether the one lies on the other as it is."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import chain, repeat
from typing import TYPE_CHECKING

import dimod
import numpy as np
from numpy.typing import NDArray

from fasthare_ocean._arrays import ModelArrays

if TYPE_CHECKING:
    import networkx as nx

Couplers = NDArray[np.int64]
"""Pairs of positions in a model's variables, with shape (k, 2)."""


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
    ends = map(position.get, chain.from_iterable(edges), repeat(-1))
    available = np.fromiter(ends, dtype=np.int64).reshape(-1, 2)
    available = available[(available >= 0).all(axis=1)]

    def keys(couplers: Couplers) -> NDArray[np.int64]:
        return couplers.min(axis=1) * len(position) + couplers.max(axis=1)

    return available if np.isin(keys(own_couplers(model)), keys(available)).all() else None


def source_graph(model: ModelArrays) -> "nx.Graph":
    """Return what there is to embed: the variables, and the couplers that are not zero."""
    import networkx as nx

    graph = nx.Graph()
    graph.add_nodes_from(model.variables)
    rows, columns = own_couplers(model).T
    graph.add_edges_from(zip(model.labels_at(rows), model.labels_at(columns), strict=True))
    return graph


def chip_graph(sampler: dimod.Structured, topologies: Iterable[object]) -> "nx.Graph":
    """Return a sampler's graph, marked with the first QPU ``topology`` that names a lattice."""
    import networkx as nx

    graph = nx.Graph(**next(filter(None, map(_lattice_attributes, topologies)), {}))
    graph.add_nodes_from(sampler.nodelist)
    graph.add_edges_from(sampler.edgelist)
    return graph


def _lattice_attributes(topology: object) -> dict:
    """What dwave.graphs records about a lattice, from a QPU's ``topology`` property."""
    import dwave.graphs

    if not isinstance(topology, Mapping):
        return {}
    family, shape = topology.get("type"), topology.get("shape")
    if family not in ("chimera", "pegasus", "zephyr") or not shape:
        return {}
    build = getattr(dwave.graphs, f"{family}_graph")
    try:
        return build(*shape, node_list=[], edge_list=[], data=False).graph
    except (TypeError, ValueError):
        return {}  # A sampler need not describe itself as a QPU does.
