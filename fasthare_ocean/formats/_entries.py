"""Lines of ``i j value``, which all the sparse text formats share."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._table import Table

ENTRY = "two indices and a weight"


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


def read_entries(table: Table, rows: range, first: int, last: int) -> Entries:
    """Read entries whose indices must run from `first` to `last`."""
    numbers = table.numbers(rows, 3, ENTRY)
    indices = numbers[:, :2]
    wrong = ~are_counts(indices) | (indices < first) | (indices > last)
    if wrong.any():
        entry, column = divmod(int(np.argmax(wrong)), 2)
        problem = f"is out of range: indices are whole numbers from {first:,} to {last:,}"
        raise table.error(f"index {table.quote(rows[entry], column)} {problem}", rows[entry])
    i, j = (indices[:, column].astype(np.int64) - first for column in (0, 1))
    return Entries(rows, i, j, numbers[:, 2])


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
        surplus = ((table.widths == 3) & (table.count_numbers() == 3))[rows.stop :]
        if surplus.any():
            raise table.error(f"one entry too many: {promise}", rows.stop + int(np.argmax(surplus)))
        table.source.notes.append(
            f"The text from line {table.line(rows.stop)} on follows the last entry and was skipped."
        )
    return rows


def read_edge_list(table: Table, first: int) -> tuple[int, Entries]:
    """Read the header ``n m`` and then m entries, with indices from `first`.

    Returns:
        n and the entries.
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
    return size, read_entries(table, rows, first, first + size - 1)


def _after_problem_count(table: Table, row: int) -> int:
    """OR-Library's own files open with the number of problems that they hold."""
    if table.values(row)[0] != 1:
        raise table.error(
            f"the file announces {table.quote(row, 0)} problems; save the one that you want, from "
            "its line of two numbers on, in a file of its own and read that with --format orlib",
            row,
        )
    return row + 1
