"""A sampler's graph of qubits."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import dimod

from fasthare_ocean._pipeline.samplers import stages, traits_of

if TYPE_CHECKING:
    import networkx as nx


def hardware_graph(sampler: dimod.Sampler) -> "nx.Graph":
    """Return the working qubits and couplers below any composites, with their topology.

    Raises:
        TypeError: If no stage of the sampler has a graph of qubits.
    """
    for stage in stages(sampler):
        if traits_of(stage).embeds_cliques:
            return stage.target_graph
        # A stage that makes chains may be structured too, but its nodes are not qubits.
        if isinstance(stage, dimod.Structured) and not traits_of(stage).makes_chains:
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
        if traits_of(stage).makes_chains:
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
