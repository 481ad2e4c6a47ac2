"""Pegasus and Zephyr as geometry.

Each qubit is a vertical or a horizontal segment of a line. Two qubits that cross are coupled, and
so are two that follow each other on a line. Lines come in pairs, which odd couplers join.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from fasthare_ocean._embedding.graphs import EdgeList, Embedding


class Lattice:
    """Where the working qubits of a chip lie.

    Attributes:
        graph: The qubits and couplers.
        attributes: What busclique must know of the chip, as JSON types, for ``index`` labels.
        index: Each qubit's number on the chip.
        ideal_clique: No clique from busclique is larger than this, even if all qubits work.
        least_clique: The smallest to ask busclique for. Asked for one that fits in a single cell of
            Zephyr, minorminer 0.2.22 allocates memory until the process is killed.
    """

    def __init__(self, graph: EdgeList, attributes: Mapping[str, Any]) -> None:
        self.graph = graph
        self.index = _linear_indices(graph.labels, attributes)
        family, m, tile = attributes["family"], int(attributes["rows"]), int(attributes["tile"])
        self.attributes = {"family": family, "rows": m, "columns": m, "tile": tile, "labels": "int"}
        if family == "pegasus":
            u, w, k, z = np.unravel_index(self.index, (2, m, 12, m - 1))
            names = "vertical_offsets", "horizontal_offsets"
            offsets = np.array([attributes[name] for name in names])
            self.attributes.update(zip(names, offsets.tolist(), strict=True))
            self._line, self._start = 12 * w + k, 12 * z + offsets[u, k]
            self._span, self._per_line, self._odd_shift = 12, m - 1, 0
            self._readable = (offsets == offsets[:, ::2].repeat(2, axis=1) // 2 * 2).all()
            self.least_clique, self.ideal_clique = 3, 12 * (m - 1)
        else:
            u, w, k, j, z = np.unravel_index(self.index, (2, 2 * m + 1, tile, 2, m))
            offsets = np.array([0, 2 * tile])
            self._line, self._start = 2 * (tile * w + k) + j, 4 * tile * z + offsets[j]
            self._span, self._per_line, self._odd_shift = 4 * tile, m, 2 * tile
            self._readable = tile <= 4
            self.least_clique, self.ideal_clique = 2 * tile + 1, 2 * tile * (2 * m - 1)
        self._direction = u
        self._width = self._span * (self._per_line + 1)
        self._crossed_by_all = slice(offsets.max(), offsets.min() + self._span * self._per_line)

    @classmethod
    def of(cls, graph: EdgeList, attributes: Mapping[str, Any]) -> "Lattice | None":
        """Return None unless the graph is a Pegasus or Zephyr chip that busclique can read."""
        family = attributes.get("family")
        if family not in ("pegasus", "zephyr"):
            return None
        # Relabelling a graph keeps its attributes, and busclique aborts on labels that mislead.
        try:
            lattice = cls(graph, attributes)
        except (KeyError, TypeError, ValueError):
            return None
        return lattice if lattice._readable and lattice._has_only_its_own_couplers() else None

    def _has_only_its_own_couplers(self) -> bool:
        direction, line, start = (
            values[self.graph.edges.T] for values in (self._direction, self._line, self._start)
        )
        crossing = ((start <= line[::-1]) & (line[::-1] < start + self._span)).all(axis=0)
        shift = np.where(line[0] == line[1], self._span, self._odd_shift)
        parallel = (line[0] // 2 == line[1] // 2) & (abs(start[0] - start[1]) == shift)
        return bool(np.where(direction[0] == direction[1], parallel, crossing).all())

    @cached_property
    def sound_qubits(self) -> np.ndarray:
        """A mask that leaves out one qubit of each crossing that has no coupler."""
        size = len(self.graph)
        covers = np.full((2, self._width, self._width), -1)
        along = self._start[:, None] + np.arange(self._span)
        covers[self._direction[:, None], self._line[:, None], along] = np.arange(size)[:, None]
        crossings = np.column_stack([covers[0].ravel(), covers[1].T.ravel()])
        crossings = np.sort(crossings[(crossings >= 0).all(axis=1)])
        keys = crossings @ [size, 1], np.sort(self.graph.edges) @ [size, 1]
        coupled = np.isin(*keys, assume_unique=True)
        broken = crossings[~coupled]
        faults = np.bincount(broken.ravel(), minlength=size)
        sound = np.ones(size, bool)
        for p, q in broken.tolist():
            if sound[p] and sound[q]:
                sound[p if faults[p] >= faults[q] else q] = False
        return sound

    @cached_property
    def quick_qubits(self) -> np.ndarray:
        """A mask of the qubits among which busclique finds a clique in well under a second.

        Given a crossing without its coupler, it repeats its search up to 64 times. That takes many
        seconds on a full Pegasus, and next to nothing on Zephyr.
        """
        is_pegasus = self.attributes["family"] == "pegasus"
        return self.sound_qubits if is_pegasus else np.ones(len(self.graph), bool)

    @cached_property
    def quick_chip(self) -> nx.Graph:
        """Those qubits, labelled by ``index``."""
        chip = nx.Graph(**self.attributes)
        chip.add_nodes_from(self.index[self.quick_qubits].tolist())
        edges = self.graph.edges[self.quick_qubits[self.graph.edges].all(axis=1)]
        chip.add_edges_from(zip(*self.index[edges].T.tolist(), strict=True))
        return chip

    def positions(self, chains: Iterable[Iterable[int]]) -> Embedding:
        """Turn chains of ``index`` labels into chains of positions in the graph."""
        position = dict(zip(self.index.tolist(), range(len(self.index)), strict=True))
        return [[position[q] for q in chain] for chain in chains]

    def whole_crosses(self) -> int:
        """Count the pairs of a vertical and a horizontal line that are whole: they are a clique."""
        line = self._direction * self._width + self._line
        sound = self.sound_qubits
        p, q = self.graph.edges[sound[self.graph.edges].all(axis=1)].T
        qubits = np.bincount(line[sound], minlength=2 * self._width)
        links = np.bincount(line[p[line[p] == line[q]]], minlength=2 * self._width)
        whole = (qubits == self._per_line) & (links == self._per_line - 1)
        return int(whole.reshape(2, -1)[:, self._crossed_by_all].sum(axis=1).min())

    def midpoints(self) -> np.ndarray:
        """Return the x and y of the middle of each qubit."""
        points = np.column_stack([self._line, self._start + self._span // 2])
        return np.where(self._direction[:, None], points[:, ::-1], points)

    def sweep(self) -> np.ndarray:
        """Return the qubits from left to right, with the two lines of an odd pair together."""
        vertical = self._direction == 0
        x = np.where(vertical, self._line // 2 * 2, self._start)
        return np.lexsort([np.where(vertical, self._start, self._line), vertical, x])


def _linear_indices(labels: Sequence[Hashable], attributes: Mapping[str, Any]) -> np.ndarray:
    import dwave.graphs

    kind, m = attributes["labels"], attributes["rows"]
    if kind == "int":
        return np.array(labels).reshape(len(labels))
    if attributes["family"] == "zephyr":
        convert = dwave.graphs.zephyr_coordinates(m, attributes["tile"]).zephyr_to_linear
    elif kind == "nice":
        convert = dwave.graphs.pegasus_coordinates(m).nice_to_linear
    else:
        convert = dwave.graphs.pegasus_coordinates(m).pegasus_to_linear
    return np.array([convert(label) for label in labels])
