"""The FastHare authors' .net files: ``n m``, then ``i j weight`` counted from 0."""

import dimod

from ._entries import read_edge_list
from ._model import build_model
from ._table import Table

DESCRIPTION = (
    "a FastHare .net graph: SPIN variables numbered from 0, whose energy is minus the sum of w*s*s"
)


def read(table: Table) -> dimod.BinaryQuadraticModel:
    """A loop is a constant, since a spin's square is 1."""
    labels, edges = read_edge_list(table, first=0)
    proper = ~edges.is_diagonal
    if not proper.all():
        table.source.notes.append("Diagonal entries went into the offset.")
    i, j, biases = edges.i[proper], edges.j[proper], -edges.values[proper]
    offset = 0.0 - edges.values[~proper].sum()
    return build_model(table.source, "SPIN", labels, i, j, biases, offset)
