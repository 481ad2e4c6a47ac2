"""A sparse matrix by coordinates: ``rows columns count``, then ``i j q``."""

import dimod

from ._comments import stated_vartype
from ._entries import are_counts, first_data_row, first_index, promised_rows, read_entries
from ._model import build_model
from ._table import Table

DESCRIPTION = (
    "a sparse matrix under the line 'rows columns count': {vartype} variables, whose energy is "
    "the sum of the entries' terms, linear on the diagonal"
)


def read(table: Table) -> dimod.BinaryQuadraticModel:
    """Indices count from 1, unless 0 occurs."""
    source = table.source
    header = first_data_row(table)
    sizes = table.values(header)
    if len(sizes) != 3 or not are_counts(sizes).all():
        raise table.error("expected 'ROWS COLUMNS COUNT'", header)
    size = int(max(sizes[:2]))
    rows = promised_rows(table, header, size, sizes[2])
    first = first_index(table, rows, size, usual=1)
    entries = read_entries(table, rows, first, first + size - 1)
    vartype = stated_vartype(source) or source.vartype or "BINARY"
    labels = range(first, first + size)
    return build_model(source, vartype, labels, entries.i, entries.j, entries.values)
