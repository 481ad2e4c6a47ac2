"""A sampler's graph of qubits, and whether a model lies on a graph as it is."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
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

# These are structured, but their nodes stand for chains rather than qubits.
_OVER_CHAINS = ("EmbeddingComposite", "ParallelEmbeddingComposite", "TilingComposite")


def is_a(sampler: dimod.Sampler, *names: str) -> bool:
    """Test for Ocean classes by name, because importing dwave.system loads the cloud client."""
    return any(
        cls.__name__ in names and cls.__module__.startswith("dwave.")
        for cls in type(sampler).__mro__
    )


def stages(sampler: dimod.Sampler) -> Iterator[dimod.Sampler]:
    """Yield a sampler, its child, and so on."""
    yield sampler
    children = getattr(sampler, "children", None)
    if isinstance(children, Sequence) and children:
        yield from stages(children[0])


def hardware_graph(sampler: dimod.Sampler) -> "nx.Graph":
    """Return the working qubits and couplers below any composites, with their topology.

    Raises:
        TypeError: If no stage of the sampler has a graph of qubits.
    """
    for stage in stages(sampler):
        if is_a(stage, "DWaveCliqueSampler"):
            return stage.target_graph
        if isinstance(stage, dimod.Structured) and not is_a(stage, *_OVER_CHAINS):
            graph = stage.to_networkx_graph()
            return graph if "family" in graph.graph else structure_graph(stage)
    raise TypeError(
        f"target must be a NetworkX graph or a structured sampler, not {type(sampler).__name__}"
    )


def structure_graph(structured: dimod.Structured) -> "nx.Graph":
    """Return a structured sampler's own graph, with the topology of the QPU that it is part of."""
    import networkx as nx

    graph = nx.Graph()
    graph.add_nodes_from(structured.nodelist)
    graph.add_edges_from(structured.edgelist)
    for stage in stages(structured):
        if is_a(stage, *_OVER_CHAINS):
            break
        graph.graph.update(_lattice_attributes(stage.properties.get("topology")))
        if graph.graph:
            break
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
