"""Where the parts of a list lie, and whether its first line is a header or an entry.

Detection, the readers and the survey of a long file all ask here, so that they agree.
"""

from functools import cached_property
from typing import Any, Literal

import numpy as np

from .._model import LARGEST_INDEX, Entries, Indices, Numbers, are_counts, numbered
from .table import Table

ENTRY = "two indices and a weight"


class Layout:
    """A table, seen as a list of entries below a title and a line or two of sizes."""

    def __init__(self, table: Table) -> None:
        self.table, self.source = table, table.source
        top = min(table.after_title(), len(table) - 1)
        # A topology's name makes qbsolv's header look like a title.
        candidates = range(0 if table.skips_c_lines else top, top + 1)[-100:]
        marked = [row for row in candidates if table.cells(row, 1) in (["p"], ["P"])]
        self.top = (*marked, top)[0]  # the first row below any title
        self.is_marked = bool(marked)  # it opens with p, as the headers of qbsolv and Zimpl do
        # The cells of that row and of the next, if there is one.
        self.width, self.below = [*table.widths[self.top : self.top + 2].tolist(), 0][:2]
        self.counts_problems = (self.width, self.below) == (1, 2)  # as OR-Library's files do
        self.header = self.top + self.counts_problems  # the row that gives the sizes, if any does
        self.sizes = table.values(self.header)[int(self.is_marked) :]
        is_qbsolv = table.skips_c_lines and self.is_marked and self.width == 6
        if is_qbsolv and are_counts(self.sizes[2:]).all():
            self.sizes = np.array([self.sizes[2], sum(self.sizes[3:].tolist())])  # as 'n m'

    @cached_property
    def pairs(self) -> Numbers:
        """The indices of the later rows that are three numbers or, if no row is, two."""
        table, start = self.table, self.top + 1
        width = 2 if (table.widths[start:] == 2).all() else 3
        return table.leading_pairs(start + np.flatnonzero(table.are_numbers(width)[start:]))

    @cached_property
    def is_unweighted(self) -> bool:
        """Whether every row is a pair."""
        return bool((self.table.widths[self.top :] == 2).all())

    @property
    def has_sizes(self) -> bool:
        """Whether ``n`` or ``n m`` stands above entries, from which its width sets it apart."""
        is_narrow = 0 < len(self.sizes) < 3 and self.header + 1 < len(self.table)
        return bool(is_narrow and are_counts(self.sizes).all() and self.sizes[0])

    @property
    def fills_header(self) -> bool:
        """Whether the first row is ``n m`` by the entries' count and their indices."""
        is_counted = 0 < len(self.pairs) == self.sizes[1] and not self.table.selected
        return is_counted and self.pairs.max() <= self.sizes[0]

    @property
    def has_header(self) -> bool:
        """Whether the first row is more like ``n m``, perhaps of a damaged file, than an edge."""
        if self.is_marked or self.width < 2 or self.below not in (0, self.width):
            return True
        if self.table.selected:  # it stands under a heading
            return False
        size, promised, *third = self.sizes.tolist()
        if not len(self.pairs):
            return not third or third == [0]
        # An edge would hardly weigh nothing, or lead to a vertex far beyond all the others.
        signs = [self.pairs.max() <= size, promised == len(self.pairs), third == [0]]
        return sum(signs) >= 2 or bool(signs[0] and promised > size + 1)

    @property
    def has_shape(self) -> Literal["surely", "perhaps", "if truncated", "no"]:
        """Whether a first row of three numbers is a matrix's ``rows columns count``."""
        (rows, columns, count), pairs = self.sizes, self.pairs
        if not (len(pairs) and are_counts(count)):
            return "no"
        if (pairs.max(axis=0) - int(pairs.min() > 0) >= (rows, columns)).any():
            return "no"
        is_square = rows == columns
        if count == len(pairs) and (is_square or (count > 2 and not self.fills_header)):
            # As an entry, the line would give its variable a second linear bias.
            return "surely" if is_square and (pairs == rows).all(axis=1).any() else "perhaps"
        is_rising = len(pairs) > 2 and pairs[0, 0] == 1 and (np.diff(pairs[:, 0]) >= 0).all()
        is_cut = is_square and count > len(pairs) and is_rising and not self.fills_header
        return "if truncated" if is_cut else "no"

    @cached_property
    def linear_rows(self) -> range | None:
        """The rows ``i bias`` of a list in sections: a constant, these, and then ``i j bias``.

        Any section may be missing. None if the list is of another kind.
        """
        table, first = self.table, self.table.values(self.top)
        has_constant = self.width == 1 and not np.isnan(first[0])
        linear = table.run_of(2, self.top + has_constant)
        quadratic = table.run_of(3, linear.stop)
        if not linear:
            return linear if has_constant and quadratic and not self.has_sizes else None
        size, count = table.values(linear.start)
        if size > 0 and (len(linear), len(quadratic)) == (1, count):
            return None  # the header 'n m'
        pairs = table.leading_pairs(np.arange(linear.start, quadratic.stop))
        indices = pairs[: len(linear), 0]
        # Unless a decimal point sets it apart, a whole bias could be a count or an index.
        if are_counts(count) and ["." in cell for cell in table.cells(linear.start)] != [0, 1]:
            is_header = size > 0 and size >= np.append(indices, pairs[len(linear) :]).max()
            lacks_weight = len(linear) == 1 and not has_constant
            are_edges = not quadratic and are_counts(np.append(pairs, first)).all()
            if is_header or lacks_weight or are_edges:
                return None
        is_sound = are_counts(indices).all() and len(np.unique(indices)) == len(linear)
        return linear if is_sound and self.below else None

    def promised_rows(self, variables: float, entries: float) -> range:
        """The rows that the header announces, having checked that the file has just so many."""
        table, line = self.table, self.table.line(self.header)
        self.source.check_size(variables, entries, line)
        rows = range(self.header + 1, self.header + 1 + int(entries))
        promise = f"the header on line {line} announces {len(rows):,}"
        if rows.stop > len(table):
            found = len(table) - rows.start
            problem = f"the file is truncated: it ends after {found:,} entries, but {promise}"
            raise table.error(problem, len(table) - 1)
        if rows.stop < len(table):
            # Some generators append their parameters. More entries, though, mean a wrong header.
            width = 2 if len(rows) and table.widths[rows.start] == 2 else 3
            for row in np.flatnonzero(table.are_numbers(width)[rows.stop :])[:1]:
                table.numbers(rows, width, ENTRY)  # a line of text among them is the truer cause
                raise table.error(f"one entry too many: {promise}", rows.stop + row)
            self.source.note_rest(table.line(rows.stop), "the last entry")
        return rows

    def under_header(self, first: int | None, is_weighted: bool = True) -> Entries:
        """The m entries below ``n m``. They count from `first`, or as `sized` finds."""
        table, sizes = self.table, self.sizes
        if self.counts_problems and table.values(self.top)[0] != 1:
            problem = (
                f"the file announces {table.quote(self.top, 0)} problems; save the one that you "
                "want, from its line of two numbers on, in a file of its own and read that with "
                "--format orlib"
            )
            raise table.error(problem, self.top)
        if len(sizes) not in (2, 3) or not are_counts(sizes[:2]).all():
            problem = "expected a header with the numbers of variables and entries"
            raise table.error(problem, self.header)
        rows = self.promised_rows(*sizes[:2])
        return self.sized(rows, int(sizes[0]), first, is_weighted=is_weighted)

    def sized(
        self, rows: range, size: int, first: int | None, usual: int = 1, is_weighted: bool = True
    ) -> Entries:
        """Entries of so many variables. Without `first`, they count as `usual` or as they show."""
        if first is None:
            has_pair = self.table.widths[rows.start : rows.stop] > 1
            indices = self.table.leading_pairs(rows.start + np.flatnonzero(has_pair))
            has_zero, has_size = bool((indices == 0).any()), bool((indices == size).any())
            first = usual if has_zero == has_size else int(has_size)
        labels = range(first, first + size)
        return labels, *self._columns(rows, labels, 2, is_weighted)

    def unsized(self, rows: range, linear: range = range(0), is_weighted: bool = True) -> Entries:
        """Entries, after any rows ``i bias``, whose variables are the numbers that occur."""
        table, allowed = self.table, range(LARGEST_INDEX + 1)
        is_numbered = table.cells(self.top) in (["0", "1"], ["0", "1", "2"])  # as by pandas
        if is_numbered and self.source.suffix in (".csv", ".tsv") and not table.selected:
            line = table.line(self.top)
            self.source.notes.append(f"Line {line} could be a heading, but was read as an entry.")
        parts: Any = self._columns(linear, allowed, 1), self._columns(rows, allowed, 2, is_weighted)
        return numbered(self.source, *map(np.concatenate, zip(*parts, strict=True)))

    def _columns(
        self, rows: range, allowed: range, arity: int, is_weighted: bool = True
    ) -> tuple[Indices, Indices, Numbers]:
        """Each row's first and last index, as positions in `allowed`, and its weight."""
        table, first, last = self.table, allowed.start, allowed.stop - 1
        meaning = "an index and a bias" if arity == 1 else ENTRY if is_weighted else "two indices"
        numbers = table.numbers(rows, arity + is_weighted, meaning)
        indices = numbers[:, :arity]
        wrong = ~are_counts(indices) | (indices < first) | (indices > last)
        if wrong.any():
            entry, column = divmod(int(np.argmax(wrong)), arity)
            problem = f"is out of range: indices are whole numbers from {first:,} to {last:,}"
            raise table.error(f"index {table.quote(rows[entry], column)} {problem}", rows[entry])
        i, j = (indices[:, column].astype(np.int64) - first for column in (0, -1))
        return i, j, numbers[:, -1] if is_weighted else np.ones(len(rows))
