"""The paper's Sherrington-Kirkpatrick graph, for inspecting a model by hand."""

from __future__ import annotations

import enum
from collections.abc import Hashable, Iterable

import dimod
import networkx as nx
import numpy as np

from fasthare_ocean._arrays import ModelArrays

# The bound tries every split of a group.
LARGEST_GROUP = 20
_SPLITS_AT_ONCE = 1024


class _Anchor(enum.Enum):
    """A label that no variable has, and that stays itself through pickling."""

    ANCHOR = "anchor"

    def __repr__(self) -> str:
        return "SKGraph.ANCHOR"


class SKGraph:
    """A model as a weighted graph: a vertex for each variable, and an anchor whose spin is +1.

    With the model in spins, ``w_uv = -J_uv`` and ``w_u,anchor = -h_u``. A state whose -1 spins are
    the set S then has the energy ``offset - total_weight + 2 * cut_capacity(S)``.

    Args:
        bqm: The model. The graph keeps its own copy.

    Examples:
        >>> graph = SKGraph.from_bqm(dimod.BQM({"a": 1}, {"ab": -3}, 0, "SPIN"))
        >>> graph.cut_capacity(["a"])
        2.0
        >>> graph.non_separability_bound(["a", "b"])
        3.0
    """

    ANCHOR = _Anchor.ANCHOR

    def __init__(self, bqm: dimod.BinaryQuadraticModel) -> None:
        self._model = model = ModelArrays.from_bqm(bqm).without_zero_couplers()
        fields, rows, columns, couplings = model.ising()
        with_field = np.flatnonzero(fields)
        self._rows = np.concatenate([rows, np.full(len(with_field), len(fields))])
        self._columns = np.concatenate([columns, with_field])
        self._weights = -np.concatenate([couplings, fields[with_field]])

    @classmethod
    def from_bqm(cls, bqm: dimod.BinaryQuadraticModel) -> SKGraph:
        """The graph of a model."""
        return cls(bqm)

    def to_bqm(self) -> dimod.BinaryQuadraticModel:
        """The model of the graph, in the vartype that it came with."""
        return self._model.to_bqm()

    @classmethod
    def from_networkx(cls, graph: nx.Graph) -> SKGraph:
        """Read what :meth:`to_networkx` writes, or any undirected graph.

        An edge without a ``weight`` has weight 1, parallel edges add up, and the anchor may be
        absent. The graph's ``offset`` is 0 and its ``vartype`` is SPIN unless it says otherwise.
        """
        if graph.is_directed():
            raise ValueError("an SK graph is undirected")
        bqm = dimod.BinaryQuadraticModel(dimod.SPIN)
        bqm.offset = graph.graph.get("offset", 0)
        bqm.add_linear_from((v, 0) for v in graph if v is not cls.ANCHOR)
        for u, v, weight in graph.edges(data="weight", default=1):
            if u == v:
                raise ValueError(f"an SK graph has no loops, but there is one at {u!r}")
            if u is cls.ANCHOR or v is cls.ANCHOR:
                bqm.add_linear(v if u is cls.ANCHOR else u, -weight)
            else:
                bqm.add_quadratic(u, v, -weight)
        return cls(bqm.change_vartype(graph.graph.get("vartype", dimod.SPIN)))

    def to_networkx(self) -> nx.Graph:
        """The graph with a ``weight`` on each edge. The anchor is the node ``SKGraph.ANCHOR``."""
        labels = np.fromiter(self.vertices, object)
        graph = nx.Graph(offset=self.offset, vartype=self._model.vartype.name)
        graph.add_nodes_from(labels)
        graph.add_weighted_edges_from(
            zip(labels[self._rows], labels[self._columns], self._weights.tolist(), strict=True)
        )
        return graph

    @property
    def vertices(self) -> list[Hashable]:
        """The variables, then the anchor."""
        return [*self._model.variables, self.ANCHOR]

    @property
    def offset(self) -> float:
        """The offset of the model in spins."""
        model = self._model
        if model.vartype is dimod.SPIN:
            return model.offset
        return float(model.offset + model.linear.sum() / 2 + model.quadratic.sum() / 4)

    @property
    def total_weight(self) -> float:
        """The sum of the weights of all edges."""
        return float(self._weights.sum())

    def cut_capacity(self, side: Iterable[Hashable]) -> float:
        """The total weight of the edges between a set of vertices and the rest."""
        inside = np.zeros(len(self._model.linear) + 1, bool)
        inside[self._positions(side)] = True
        return float(self._weights[inside[self._rows] != inside[self._columns]].sum())

    def non_separability_bound(self, group: Iterable[Hashable]) -> float:
        """The paper's lower bound on the non-separability index of a group X of 2 to 20 vertices.

        It is the least, over the splits of X into Z and X - Z, of ``c(Z, X - Z) - P_X(Z)``. Here
        ``P_X(Z)`` is the smallest of the absolute weight from Z out of X, the same from X - Z, and
        half the sum over outside vertices y of ``|w(Z, y) - w(X - Z, y)|``.

        Above 0, no minimum cut separates the group. At 0, some minimum cut does not.
        """
        members = self._positions(group)
        size = len(members)
        if not 2 <= size <= LARGEST_GROUP:
            raise ValueError(f"a group has 2 to {LARGEST_GROUP} vertices, not {size}")
        inner, outer = self._weights_at(members)
        outer_totals = np.abs(outer).sum(axis=1)

        bound = np.inf
        splits = 2 ** (size - 1)  # the last member is never in Z
        for first in range(1, splits, _SPLITS_AT_ONCE):
            numbers = np.arange(first, min(first + _SPLITS_AT_ONCE, splits))
            part = (numbers[:, None] >> np.arange(size) & 1).astype(float)
            rest = 1 - part
            across = ((part @ inner) * rest).sum(axis=1)
            difference = np.abs((part - rest) @ outer).sum(axis=1) / 2
            penalty = np.min([difference, part @ outer_totals, rest @ outer_totals], axis=0)
            bound = min(bound, (across - penalty).min())
        return float(bound)

    def _positions(self, vertices: Iterable[Hashable]) -> np.ndarray:
        variables = self._model.variables
        positions = {len(variables) if v is self.ANCHOR else variables.index(v) for v in vertices}
        return np.array(sorted(positions), int)

    def _weights_at(self, members: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The members' weights to one another and to their other neighbours, one row each."""
        tails = np.concatenate([self._rows, self._columns])
        used = np.isin(tails, members)
        heads = np.concatenate([self._columns, self._rows])[used]
        nearby = np.union1d(members, heads)
        matrix = np.zeros((len(members), len(nearby)))
        places = np.searchsorted(members, tails[used]), np.searchsorted(nearby, heads)
        matrix[places] = np.tile(self._weights, 2)[used]
        is_member = np.isin(nearby, members)
        return matrix[:, is_member], matrix[:, ~is_member]
