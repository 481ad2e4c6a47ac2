"""qbsolv's QUBOs: ``p qubo topology n diagonals couplers``, then entries counted from 0."""

import re

import dimod

from ._entries import are_counts, promised_rows, read_entries
from ._model import build_model
from ._source import Source
from ._table import Table

DESCRIPTION = "a qbsolv QUBO: BINARY variables numbered from 0, whose energy is the sum of q*x*x"

_PROGRAM_LINE = re.compile(rb'[ \t"]*p[ \t",;|\xc2\xa0]+qubo\b')


def matches(source: Source) -> bool:
    """Whether the file has qbsolv's program line."""
    return any(_PROGRAM_LINE.match(line) for _, line in source.lines_with(b"qubo"))


def opens(source: Source) -> bool:
    """Whether the program line is in the file's head."""
    head = source.opening.lower()
    return b"qubo" in head and any(map(_PROGRAM_LINE.match, head.splitlines()))


def read(table: Table) -> dimod.BinaryQuadraticModel:
    """The table must have been made without the comment lines, which start with c."""
    candidates = range(min(table.after_title() + 1, len(table)))
    header = next((row for row in candidates if table.cells(row, 1)[0].lower() == "p"), 0)
    sizes = table.values(header)[3:]
    if table.cells(header, 1)[0].lower() != "p" or len(sizes) != 3 or not are_counts(sizes).all():
        raise table.error("expected 'p qubo TOPOLOGY VARIABLES DIAGONALS COUPLERS'", header)
    table.note_title(header)
    rows = promised_rows(table, header, sizes[0], int(sizes[1]) + int(sizes[2]))
    size = int(sizes[0])
    entries = read_entries(table, rows, 0, size - 1)
    return build_model(table.source, "BINARY", range(size), entries.i, entries.j, entries.values)
