"""Three entries ``i j bias`` are a square of numbers too. Which did their writer mean?

Programs list each pair once, mostly in order. Their matrices are mostly symmetric or triangular.
"""

import re

import numpy as np
from numpy.typing import NDArray

from ._table import Table

_LIST_HEADING = re.compile(
    r"(i j|u v|rows? col\w*|source target|from to|head tail|(\w+?)_?[01i] \2_?[12j]) .*"
    r"|.* (weights?|values?|val|bias|coupling|coef\w*|[qjw]_?ij)"
)


def may_be_list(table: Table, first: int, rows: list[NDArray[np.float64]]) -> bool:
    """Whether a small square in a spreadsheet is what a program could write as a list, too."""
    if first and len(heading := table.cells(first - 1)) == len(rows[-1]):
        return _LIST_HEADING.fullmatch(" ".join(heading).lower()) is not None
    if len(rows[0]) < len(rows[-1]):
        return rows[0].tolist()[1:] == [len(rows) - 1]  # the header 'n m'
    pairs = [tuple(row[:2].tolist()) for row in rows]
    if len(set(pairs)) < len(pairs) or len(rows[-1]) < 2:
        return False
    if len(rows[0]) == 2:
        return len(pairs) > 2 and _are_distinct(pairs) and all(i != j for i, j in pairs)
    if pairs == sorted(pairs) or (_are_distinct(pairs) and not _has_usual_shape(rows)):
        return True
    table.source.notes.append("If its lines are entries 'i j bias' instead, pass --format coo.")
    return False


def may_be_matrix(rows: list[NDArray[np.float64]]) -> bool:
    """Whether three entries under a vartype comment look like a matrix, too."""
    if [len(row) for row in rows] != [3] * 3 or not _has_usual_shape(rows):
        return False
    pairs = [tuple(row[:2].tolist()) for row in rows]
    return pairs != sorted(pairs) or not _are_distinct(pairs)


def _are_distinct(pairs: list[tuple[float, ...]]) -> bool:
    return len(set(map(frozenset, pairs))) == len(pairs)


def _has_usual_shape(rows: list[NDArray[np.float64]]) -> bool:
    """Whether the last three rows are a symmetric or a triangular matrix."""
    square = np.array(rows[-3:])
    if square.shape != (3, 3):
        return False
    return any((square == shaped).all() for shaped in (square.T, np.tril(square), np.triu(square)))
