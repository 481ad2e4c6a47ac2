"""dimod's COO text: ``# vartype=SPIN``, then ``i j bias``, linear where i equals j.

Other programs put ``n`` or ``n m`` above the entries. dimod's own reader is not used, as it
silently skips lines with numbers such as 1e-05.
"""

import dimod

from ._comments import stated_vartype
from ._entries import are_counts, first_data_row, first_index, promised_rows, read_entries
from ._model import build_model, number_variables
from ._table import Table

DESCRIPTION = "dimod's COO text: {vartype} variables with the file's numbers and biases"


def read(table: Table) -> dimod.BinaryQuadraticModel:
    """The file's vartype outranks the user's, which the caller then finds to differ."""
    vartype = stated_vartype(table.source) or table.source.vartype
    if vartype is None:
        raise table.source.error(
            "COO text does not say whether its variables are spins or bits: pass --vartype SPIN "
            "or --vartype BINARY, or add the line '# vartype=SPIN' or '# vartype=BINARY'"
        )
    return read_terms(table, vartype, keep_unused=True)


def read_terms(table: Table, vartype: str, keep_unused: bool) -> dimod.BinaryQuadraticModel:
    """The variables are the numbers that occur or, with `keep_unused`, all that are announced."""
    source = table.source
    top = first_data_row(table)
    sizes = table.values(top)
    has_sizes = bool(
        len(sizes) < 3 and are_counts(sizes).all() and sizes[0] and top + 1 < len(table)
    )
    rows = range(top + int(has_sizes), len(table))
    if has_sizes:
        rows = promised_rows(table, top, sizes[0], sizes[1] if len(sizes) == 2 else len(rows))
        source.notes.append(f"Line {table.line(top)} was taken as the model's size.")
    elif table.cells(top) == ["0", "1", "2"] and source.suffix in (".csv", ".tsv"):
        source.notes.append(f"Line {table.line(top)} could be a heading, but was read as an entry.")
    entries = read_entries(table, rows)
    labels, i, j = number_variables(source, entries.i, entries.j)

    # A lone number may count the entries as well as the variables.
    if has_sizes and sizes[0] != len(labels) and sizes.tolist() != [len(rows)]:
        size = int(sizes[0])
        first = first_index(table, rows, size, usual=0)
        entries = read_entries(table, rows, first, first + size - 1)
        if keep_unused:
            labels, i, j = range(first, first + size), entries.i, entries.j
        else:
            source.notes.append(f"Only {len(labels):,} of its {size:,} sites occur.")
    return build_model(source, vartype, labels, i, j, entries.values)
