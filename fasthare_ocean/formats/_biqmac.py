"""Biq Mac's sparse QUBOs: ``n m``, then one triangle of a symmetric Q, counted from 1."""

import dimod
import numpy as np

from ._entries import read_edge_list
from ._model import build_model
from ._table import Table

DESCRIPTION = (
    "a Biq Mac QUBO: BINARY variables numbered from 1, whose energy is x'Qx with "
    "off-diagonal entries counted twice"
)


def read(table: Table, sign: int = 1, first: int | None = 1) -> dimod.BinaryQuadraticModel:
    """The energy is sign * x'Qx. `first` is as for `read_edge_list`."""
    labels, entries = read_edge_list(table, first)
    i, j = entries.i, entries.j

    # A file with both triangles would otherwise count each pair four times.
    is_first = np.zeros(len(i), bool)
    pairs = np.maximum(i, j) * len(labels) + np.minimum(i, j)
    is_first[np.unique(pairs, return_index=True)[1]] = True
    if not is_first.all():
        problem = "this pair is listed twice, but the format holds one triangle of a symmetric Q"
        raise table.error(problem, entries.rows[int(np.argmin(is_first))])

    biases = sign * np.where(entries.is_diagonal, 1, 2) * entries.values
    return build_model(table.source, "BINARY", labels, i, j, biases)
