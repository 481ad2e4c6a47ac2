"""The picture of two embeddings on a hardware graph."""

from collections.abc import Hashable
from typing import Any

import dwave.graphs
import networkx as nx
import numpy as np

from fasthare_ocean._embedding.graphs import Chains

try:
    from matplotlib import colormaps
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure
except ImportError as error:
    raise ImportError(
        "drawing needs Matplotlib: install fasthare-ocean with its 'plot' extra"
    ) from error

Layout = dict[Hashable, Any]

_LAYOUTS = {
    "chimera": dwave.graphs.chimera_layout,
    "pegasus": lambda graph: dwave.graphs.pegasus_layout(graph, crosses=True),
    "zephyr": dwave.graphs.zephyr_layout,
}
# The greys of the palette are left out, as grey marks idle qubits.
_CHAIN_COLOURS = colormaps["tab10"]([0, 1, 2, 3, 4, 5, 6, 8, 9])


def draw_embeddings(graph: nx.Graph, panels: dict[str, Chains]) -> Figure:
    """Return a figure with two embeddings side by side, each under its title."""
    layout = _layout(graph)
    # Not through pyplot, which keeps every figure alive and may want a display.
    figure = Figure(figsize=(11, 6.2), dpi=120)
    figure.subplots_adjust(left=0.01, right=0.99, bottom=0.01, top=0.9, wspace=0.04)
    # A variable that survives has the same colour on both sides.
    variables = dict.fromkeys(v for embedding in panels.values() for v in embedding)
    colours = {v: _CHAIN_COLOURS[i % len(_CHAIN_COLOURS)] for i, v in enumerate(variables)}
    for axes, (title, embedding) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        _draw_chains(axes, graph, layout, embedding, colours)
        axes.set_title(title)
    return figure


def _layout(graph: nx.Graph) -> Layout:
    if graph.graph.get("family") in _LAYOUTS:
        return _LAYOUTS[graph.graph["family"]](graph)
    if len(graph) < 500:  # Above this NetworkX's force layout is slow.
        return nx.spring_layout(graph, seed=0)
    return nx.spectral_layout(graph)


def _draw_chains(
    axes: Axes, graph: nx.Graph, layout: Layout, embedding: Chains, colours: dict[Hashable, Any]
) -> None:
    spacing = 300 / np.sqrt(max(len(graph), 400))  # Roughly the points between two qubits.
    owner = {qubit: v for v, chain in embedding.items() for qubit in chain}
    links = [(p, q) for p, q in graph.edges if p in owner and q in owner and owner[p] == owner[q]]

    def draw_couplers(couplers: Any, colour: Any, width: float) -> None:
        segments = [(layout[p], layout[q]) for p, q in couplers]
        axes.add_collection(LineCollection(segments, colors=colour, linewidths=width, zorder=1))

    def draw_qubits(qubits: Any, colour: Any, diameter: float) -> None:
        x, y = np.reshape([layout[qubit] for qubit in qubits], (-1, 2)).T
        axes.scatter(x, y, s=diameter**2, color=colour, linewidths=0, zorder=1)

    draw_couplers(graph.edges, "0.9", spacing / 40)
    draw_qubits(graph, "0.8", spacing / 4)
    if owner:
        draw_couplers(links, [colours[owner[p]] for p, _ in links], spacing / 8)
        draw_qubits(owner, [colours[v] for v in owner.values()], spacing / 2.2)
    axes.set_aspect("equal")
    axes.margins(0.02)
    axes.set_axis_off()
