"""Max-Cut edge lists, as in Gset and MQLib: ``n m``, then ``i j weight`` counted from 1.

Graph libraries leave out the header, or the weights.
"""

import dimod

from ._entries import first_data_row, has_header, read_edge_list, read_entries
from ._model import build_model, number_variables
from ._table import Table

DESCRIPTION = (
    "a Max-Cut edge list: SPIN variables numbered from {first}, whose energy is minus the cut"
)


def read(table: Table) -> dimod.BinaryQuadraticModel:
    """An edge adds weight * (1 - s_i s_j) / 2 to the cut."""
    source = table.source
    top = table.after_title()
    is_weighted = not (table.widths[top:] == 2).all()
    if top == len(table) or has_header(table, top):
        labels, edges = read_edge_list(table, None, is_weighted)
        i, j = edges.i, edges.j
        if len(i) and table.widths[top] == table.widths[edges.rows.start]:
            source.notes.append(f"Line {table.line(top)} was taken as the header, not as an edge.")
    else:
        rows = range(first_data_row(table), len(table))
        edges = read_entries(table, rows, is_weighted=is_weighted)
        labels, i, j = number_variables(source, edges.i, edges.j)
        source.notes.append("There is no header, so the first line was taken as an edge.")
    if not is_weighted and len(i):
        source.notes.append("Each edge has the weight 1.")
    proper = ~edges.is_diagonal
    if not proper.all():
        source.notes.append("Diagonal entries were skipped: no cut holds a loop.")
    halves = edges.values[proper] / 2
    return build_model(source, "SPIN", labels, i[proper], j[proper], halves, 0.0 - halves.sum())
