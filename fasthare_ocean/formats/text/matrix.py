"""A dense square matrix Q, with or without labels above it and to its left."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from unicodedata import normalize

import dimod
import numpy as np

from .._model import build_model, lower_triangle, settle_diagonal
from .._source import MAX_MATRIX_SIDE
from .comments import stated_vartype
from .layout import Layout
from .small_square import are_likely_entries
from .table import Table

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
# What programs write where a number went wrong. Such a cell is an error, not a label.
_FAILED_NUMBER = re.compile(r"[-+]?(nan|inf|infinity|[0-9.]+e\+?[0-9]{3,})|#.*", re.IGNORECASE)


def fits(table: Table) -> bool:
    """Whether the table has the shape of a matrix."""
    try:
        _frame(table)
    except ValueError:
        return False
    return True


def read(layout: Layout) -> dimod.BinaryQuadraticModel:
    """Q[i, j] and Q[j, i] both count, so Q may be symmetric, triangular or neither."""
    table, source = layout.table, layout.source
    top, rows, left, labels = _frame(table)
    table.note_title(top)
    matrix = table.numbers(rows, left + len(rows), "a row of the matrix", slice(left, None))
    if left and len(rows) == 3 and not source.format and are_likely_entries(list(matrix)):
        source.notes.append("If its rows are entries, name the columns i, j and bias.")
    vartype = stated_vartype(source) or source.vartype or "BINARY"
    if source.format == "ising":
        vartype = "SPIN"
    i, j, values = lower_triangle(matrix)
    values, offset = settle_diagonal(source, i, j, values, vartype)
    return build_model(source, vartype, (labels, i, j, values), offset)


def _frame(table: Table) -> tuple[int, range, int, Sequence[Hashable]]:
    """The first row below any title, the rows of Q, its first column, and the labels."""
    numbers = table.number_counts
    # Labels may be numbers, but a title has far fewer of them than a row of Q.
    first = int(np.argmax(2 * numbers > numbers.max()))
    if first + 1 < len(table) and _is_heading(table, first):
        first += 1
    width = int(table.widths[first])
    if width > MAX_MATRIX_SIDE + 1:
        table.source.check_columns(width, table.line(first))

    rows = range(first, len(table))
    # macOS stores accents apart from their letters.
    side = [normalize("NFC", table.cells(row, 1)[0]) for row in rows[: width + 1]]
    titles = {row: [normalize("NFC", c) for c in table.cells(row)] for row in range(first)[-3:]}
    # A row of units may stand between the labels and the numbers.
    heading = max((row for row in titles if {*side} <= {*titles[row]}), default=first - 1)
    above = titles.get(heading, [])
    is_text = all(_starts_with_text(table, row) for row in rows[:2])
    is_listed = len(rows) == width - 1 and (above[-len(rows) :] == side or _are_ordinals(side))
    # Under a heading with an empty corner, the rows are labelled even if some are missing.
    left = int(width > 1 and (is_text or is_listed or (len(above) == width and not above[0])))
    size = width - left
    table.source.check_columns(size, table.line(first))
    if len(rows) != size or (table.widths[first:] != width).any():
        table.numbers(rows, width, "a row of the matrix", slice(left, None))
        hint = "; the file may be truncated" if len(rows) < size else ""
        if len(rows) > size > 2:
            hint = "; a list needs just the columns 'i j bias', or a heading with those names"
        problem = f"a matrix of {size:,} columns needs as many rows, not {len(rows):,}{hint}"
        raise table.error(problem, rows[min(size, len(rows) - 1)])

    has_heading = len(above) in (size, width) and not (left and len(above) == 1 < size)
    if not has_heading and len(above) > 1 and not above[0]:
        raise table.error(f"expected {size:,} labels but found {len(above) - 1:,}", heading)
    top = heading if has_heading else first
    names = _agreed(table, first, above[-size:] if has_heading else [], side if left else [])
    if "" in names:
        raise table.error("a variable's label is empty", top)
    if len(set(names)) < len(names):
        ((name, _),) = Counter(names).most_common(1)
        raise table.error(f"the label {name!r} occurs more than once", top)
    labels = list(map(int, names)) if all(map(_INTEGER.fullmatch, names)) else names
    return top, rows, left, labels or range(size)


def _is_heading(table: Table, row: int) -> bool:
    """Whether a row of mostly numbers holds the columns' labels."""
    cells, below = table.cells(row), len(table) - row - 1
    if not cells[0]:
        return table.cells(row + 1, 1) == cells[1:2] or _are_ordinals(cells[1:])
    if len(cells) not in (below, below + 1) or below > MAX_MATRIX_SIDE:
        return False
    if len(cells) == below and _are_ordinals(cells):
        return True
    has_corner = len(cells) == below or _starts_with_text(table, row)
    side = [table.cells(other, 1)[0] for other in range(row + 1, len(table))]
    return has_corner and table.widths[row + 1] == below + 1 and cells[-below:] == side


def _agreed(table: Table, first: int, above: list[str], side: list[str]) -> list[str]:
    """The labels. pandas numbers whichever of the rows and the columns has no names."""
    if not above or not side or above == side:
        return above or side
    if _are_ordinals(side) and not all(map(_INTEGER.fullmatch, above)):
        return above
    if _are_ordinals(above) and not all(map(_INTEGER.fullmatch, side)):
        return side
    place = next(place for place, label in enumerate(side) if label != above[place])
    problem = f"row {side[place]!r} stands where the columns have {above[place]!r}"
    raise table.error(f"{problem}; both need the same labels in the same order", first + place)


def _starts_with_text(table: Table, row: int) -> bool:
    (cell,) = table.cells(row, 1)
    return bool(cell and np.isnan(table.values(row)[0]) and not _FAILED_NUMBER.fullmatch(cell))


def _are_ordinals(cells: list[str]) -> bool:
    return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))
