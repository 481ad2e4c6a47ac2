"""Three entries ``i j bias`` are a square of numbers too. Which did their writer mean?

Programs list each pair once, mostly in order. Their matrices are mostly symmetric or triangular.
"""

import numpy as np

from .._model import Numbers, are_counts
from .table import Table

Rows = list[Numbers]


def may_be_list(table: Table, first: int, rows: Rows) -> bool:
    """Whether a small square in a spreadsheet is what a program could write as a list, too."""
    pairs = _pairs(rows)
    if first and table.widths[first - 1] == len(rows[-1]):
        if not (len(rows) == 3 == len(rows[0]) and are_likely_entries(rows)):
            return False
    elif len(rows[0]) < len(rows[-1]):
        return rows[0].tolist()[1:] == [len(rows) - 1]  # the header 'n m'
    elif len(set(pairs)) < len(pairs) or len(rows[-1]) < 2:
        return False
    elif len(rows[0]) == 2:
        return len(pairs) > 2 and _are_distinct(pairs) and all(i != j for i, j in pairs)
    elif pairs == sorted(pairs) or are_likely_entries(rows):
        return True
    table.source.notes.append("If its rows are entries 'i j bias' instead, pass --format coo.")
    return False


def are_likely_entries(rows: Rows) -> bool:
    """Whether rows of three list distinct pairs, and are no matrix of a usual shape."""
    pairs = _pairs(rows)
    return all(are_counts(np.ravel(pairs))) and _are_distinct(pairs) and not _has_usual_shape(rows)


def may_be_matrix(table: Table, rows: Rows) -> bool:
    """Whether three entries under a vartype comment are more like a matrix than dimod's list."""
    if [len(row) for row in rows] != [3] * 3 or not _has_usual_shape(rows):
        return False
    if not _are_distinct(pairs := _pairs(rows)):
        return True
    if pairs != sorted(pairs):
        table.source.notes.append("If it is a small matrix instead, pass --format matrix.")
    return False


def _pairs(rows: Rows) -> list[tuple[float, ...]]:
    return [tuple(row[:2].tolist()) for row in rows]


def _are_distinct(pairs: list[tuple[float, ...]]) -> bool:
    return len(set(map(frozenset, pairs))) == len(pairs)


def _has_usual_shape(rows: Rows) -> bool:
    """Whether the last three rows are a symmetric or a triangular matrix."""
    square = np.array(rows[-3:])
    if square.shape != (3, 3):
        return False
    return any((square == shaped).all() for shaped in (square.T, np.tril(square), np.triu(square)))
