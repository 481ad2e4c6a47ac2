"""Lines of ``i j value``, which all the sparse text formats share."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._table import Table

ENTRY = "two indices and a weight"
LARGEST_INDEX = 2**53 - 1  # indices are parsed as floats, which skip integers beyond it


@dataclass(frozen=True)
class Entries:
    """Consecutive rows of a table, with their indices counted from 0."""

    rows: range
    i: NDArray[np.int64]
    j: NDArray[np.int64]
    values: NDArray[np.float64]

    @property
    def is_diagonal(self) -> NDArray[np.bool_]:
        return self.i == self.j


def are_counts(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Which values are whole numbers from 0 up."""
    return (values >= 0) & (values == np.floor(values))


def first_data_row(table: Table) -> int:
    """The row below any title."""
    row = table.after_title()
    if row == len(table):
        row = 0  # no title without data below it: let the first line be refused
    table.note_title(row)
    return row


def entries_below(table: Table, row: int) -> NDArray[np.float64]:
    """The index pairs of the later rows that are three numbers or, if no row is, two."""
    widths = table.widths[row + 1 :]
    width = 2 if (widths == 2).all() else 3
    is_entry = (widths == width) & (table.count_numbers()[row + 1 :] == width)
    return table.leading_pairs(row + 1 + np.flatnonzero(is_entry))


def has_header(table: Table, row: int) -> bool:
    """Whether the row is ``n m``. One as wide as the entries is so only if they bear it out."""
    values = table.values(row)
    if len(values) < 2 or (table.widths[row + 1 : row + 2] != len(values)).any():
        return True
    size, promised, *third = values.tolist()
    pairs = entries_below(table, row)
    if not len(pairs):
        return not third or third == [0]
    # An edge would hardly weigh nothing, or lead to a vertex far beyond all the others.
    signs = [pairs.max() <= size, promised == len(pairs), third == [0]]
    return sum(signs) >= 2 or bool(signs[0] and promised > size + 1)


def first_index(table: Table, rows: range, size: int, usual: int) -> int:
    """Whether entries of so many variables count from 0 or 1: as `usual`, unless they show it."""
    has_pair = table.widths[rows.start : rows.stop] > 1
    indices = table.leading_pairs(rows.start + np.flatnonzero(has_pair))
    has_zero, has_size = bool((indices == 0).any()), bool((indices == size).any())
    return usual if has_zero == has_size else int(has_size)


def read_entries(
    table: Table, rows: range, first: int = 0, last: int = LARGEST_INDEX, is_weighted: bool = True
) -> Entries:
    """Read entries whose indices must run from `first` to `last`."""
    numbers = table.numbers(rows, *((3, ENTRY) if is_weighted else (2, "two indices")))
    indices = numbers[:, :2]
    wrong = ~are_counts(indices) | (indices < first) | (indices > last)
    if wrong.any():
        entry, column = divmod(int(np.argmax(wrong)), 2)
        problem = f"is out of range: indices are whole numbers from {first:,} to {last:,}"
        raise table.error(f"index {table.quote(rows[entry], column)} {problem}", rows[entry])
    i, j = (indices[:, column].astype(np.int64) - first for column in (0, 1))
    return Entries(rows, i, j, numbers[:, 2] if is_weighted else np.ones(len(rows)))


def promised_rows(table: Table, header: int, variables: float, entries: float) -> range:
    """The rows that a header announces, having checked that the file has just so many."""
    table.source.check_size(variables, entries, table.line(header))
    rows = range(header + 1, header + 1 + int(entries))
    promise = f"the header on line {table.line(header)} announces {len(rows):,}"
    if rows.stop > len(table):
        found = len(table) - rows.start
        problem = f"the file is truncated: it ends after {found:,} entries, but {promise}"
        raise table.error(problem, len(table) - 1)
    if rows.stop < len(table):
        # Some generators append their parameters. More entries, though, mean a wrong header.
        width = 2 if len(rows) and table.widths[rows.start] == 2 else 3
        surplus = ((table.widths == width) & (table.count_numbers() == width))[rows.stop :]
        if surplus.any():
            raise table.error(f"one entry too many: {promise}", rows.stop + int(np.argmax(surplus)))
        table.source.notes.append(
            f"The text from line {table.line(rows.stop)} on follows the last entry and was skipped."
        )
    return rows


def read_edge_list(
    table: Table, first: int | None, is_weighted: bool = True
) -> tuple[Sequence[int], Entries]:
    """Read the header ``n m`` and then m entries, with indices from `first`.

    If `first` is None, it is 1 unless the entries show that it is 0.

    Returns:
        The n labels and the entries.
    """
    header = table.after_title()
    if header == len(table):
        raise table.error("expected a header with the numbers of variables and entries", 0)
    table.note_title(header)
    if table.widths[header] == 1 and header + 1 < len(table) and table.widths[header + 1] == 2:
        header = _after_problem_count(table, header)
    sizes = table.values(header)
    if len(sizes) not in (2, 3) or not are_counts(sizes[:2]).all():
        raise table.error("expected a header with the numbers of variables and entries", header)
    rows = promised_rows(table, header, sizes[0], sizes[1])
    size = int(sizes[0])
    if first is None:
        first = first_index(table, rows, size, usual=1)
    entries = read_entries(table, rows, first, first + size - 1, is_weighted)
    return range(first, first + size), entries


def _after_problem_count(table: Table, row: int) -> int:
    """OR-Library's own files open with the number of problems that they hold."""
    if table.values(row)[0] != 1:
        raise table.error(
            f"the file announces {table.quote(row, 0)} problems; save the one that you want, from "
            "its line of two numbers on, in a file of its own and read that with --format orlib",
            row,
        )
    return row + 1
