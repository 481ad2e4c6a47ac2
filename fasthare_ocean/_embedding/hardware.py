"""The graphs of a model and of a chip, and whether the one lies on the other as it is."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any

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
    available = edges_among(position, edges)
    return available if has_couplers(model, available) else None


def edges_among(position: Mapping[Hashable, int], edges: Iterable[Iterable[Hashable]]) -> Couplers:
    """Return the edges whose ends both have a position, as pairs of those."""
    ends = map(position.get, chain.from_iterable(edges), repeat(-1))
    pairs = np.fromiter(ends, dtype=np.int64).reshape(-1, 2)
    return pairs[(pairs >= 0).all(axis=1)]


def has_couplers(model: ModelArrays, available: Couplers) -> bool:
    """Whether all of the model's couplers are among these."""

    def keys(couplers: Couplers) -> NDArray[np.int64]:
        return couplers.min(axis=1) * len(model.linear) + couplers.max(axis=1)

    return bool(np.isin(keys(own_couplers(model)), keys(available)).all())


def source_graph(model: ModelArrays) -> "nx.Graph":
    """Return what there is to embed: the variables, and the couplers that are not zero."""
    import networkx as nx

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


def edges_of(graph: "nx.Graph") -> list[tuple]:
    """Return a graph as minorminer reads it, with a loop at each vertex that has no edge."""
    return [*graph.edges, *((v, v) for v, degree in graph.degree if not degree)]


def chip_graph(sampler: Any, topologies: Iterable[object]) -> "nx.Graph":
    """Return a structure's graph, marked with the first QPU ``topology`` that names a lattice."""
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
