"""Max-Cut edge lists, as in Gset and MQLib: ``n m``, then ``i j weight`` counted from 1."""

import dimod

from ._entries import read_edge_list
from ._model import build_model
from ._table import Table

DESCRIPTION = "a Max-Cut edge list: SPIN variables numbered from 1, whose energy is minus the cut"


def read(table: Table) -> dimod.BinaryQuadraticModel:
    """An edge adds weight * (1 - s_i s_j) / 2 to the cut."""
    size, edges = read_edge_list(table, first=1)
    proper = ~edges.is_diagonal
    if not proper.all():
        table.source.notes.append("Diagonal entries were skipped: no cut holds a loop.")
    i, j, halves = edges.i[proper], edges.j[proper], edges.values[proper] / 2
    return build_model(table.source, "SPIN", range(1, size + 1), i, j, halves, 0.0 - halves.sum())
