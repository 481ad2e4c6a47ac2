"""The columns of a list, by the names in its heading. A comment may be the heading too."""

import re
from itertools import pairwise, product

import numpy as np

from .._model import are_counts
from . import matrix, scanner
from .table import SEPARATORS, Table

# The names of an entry's ends differ only in one of these, as from_node and to_node do.
_ENDS = (
    *("source|target|src|dst|dest(ination)?|origin", "^(from|to)|_(from|to)$", "head|tail"),
    *("start|end", "rows?|col(umn)?s?", "(?<![a-z])[ijk](?![a-z])", "(?<![a-z])[uv](?![a-z])"),
    r"(?<=[a-z]{3})(_?\d|_[ab])$",
)
_WEIGHT = re.compile(
    r"(edge_?)?(weights?|val(ues?)?|bias|coupling|coef\w*|linear|quadratic|[hqw]|[qjw]_?i_?j)"
)
_MEASURE = re.compile(r"(edge_?)?(cost|length|distance|capacity|strength|data)")  # failing a weight
_ROW_NUMBER = re.compile(r"((edge|row)_?)?(id|index|no|nr|number)|unnamed_\d+|")
_MARKER = re.compile(rb"\A[ \t]*[#%]+ *([\w ]+:)?")
_RENAME = "keep three columns, and name them i, j and bias"
_MOST = 100  # of the lines above the entries, and of their cells


def select_columns(table: Table) -> None:
    """Leave a list with just the columns ``i j bias``, if a line above its entries names them."""
    is_entry = np.append(table.number_counts[:_MOST] > 2, True)
    lines = table.lines_above(min(table.after_title() + 2, int(is_entry.argmax())))[-_MOST:]
    headings = [_Line(table, *line) for line in lines if table.number_counts[line[2] :].any()]
    is_square = len(table) < 2 * _MOST and not table.source.format and matrix.fits(table)
    for heading in sorted(headings, key=lambda heading: heading.is_comment):
        if (columns := heading.columns()) is not None:
            return heading.apply(columns, is_square)
    for heading in [h for h in headings if h.is_suspect and not is_square][-1:]:
        heading.check_order()


class _Line:
    """A line above the entries, which may be their heading."""

    def __init__(self, table: Table, line: int, text: bytes, row: int) -> None:
        self.table, self.line, widths = table, line, table.widths
        text, self.is_comment = _MARKER.subn(b"", text + b"\n")
        self.first = start = row + int(np.argmax(table.number_counts[row : row + _MOST] > 0))
        while start + 1 < len(table) and widths[start] < min(3, widths[start + 1]):
            start += 1  # past any line of sizes, as `first` is past any of units
        self.rows = range(start, len(table))
        # NumPy's savetxt writes a heading as it was typed, whatever separates the numbers.
        splits = {s: scanner.split(text, 0, s, _MOST) for s in (table.separator, *SEPARATORS)}
        separator = next((s for s in splits if len(splits[s]) == widths[start]), table.separator)
        _, counts, values, _ = scanner.scan(text, separator, False)
        cells = splits[separator][: counts.sum()]
        self.names = ["jij" if cell == "J" and "j" in cells else _plain(cell) for cell in cells]
        self.may_be_prose = self.is_comment or separator == b" " or start > self.first
        spare = len(cells) - widths[start]  # the first entry may lack its last cells
        self.fits = np.isnan(values).all() and 0 <= spare <= (0 if self.may_be_prose else _MOST)
        self.weights = self._named(_WEIGHT) or self._named(_MEASURE)
        # Of three columns, two with names such as a, b or x1, x2 are likely to be the ends.
        steps = [_are_successive(*pair) for pair in pairwise(self.names)]
        if steps == [True, False] and self.names[2] != "u":  # v, w, cost, but not v, w, u
            self.weights = [column for column in self.weights if column != 1]
        is_credible = self.weights == [0] or not (self.may_be_prose or self.weights)
        self.has_ends_last = bool(self.fits) and steps == [False, True] and is_credible
        is_hinted = self._named(_WEIGHT) or (self.fits and not self.is_comment)
        self.is_suspect = bool(is_hinted or self.has_ends_last) and self.first == start

    def _named(self, pattern: re.Pattern[str]) -> list[int]:
        return [column for column, name in enumerate(self.names) if pattern.fullmatch(name)]

    def columns(self) -> list[int] | None:
        """The ends and any weight. None if the names are unknown, and empty if they are unclear."""
        weights = self.weights
        stems: dict[tuple[str, str], list[int]] = {}
        for ends, (column, name) in product(_ENDS, enumerate(self.names)):
            if column not in weights and re.search(ends, name):
                stems.setdefault((ends, re.sub(ends, "", name)), []).append(column)
        pairs = [columns for columns in stems.values() if len(columns) == 2]
        # Prose such as "# i < j" or "Cost of roads" must not pass for a heading.
        if not self.fits or not (all if self.may_be_prose else any)([pairs, weights]):
            self.is_suspect |= bool(self.fits and pairs)
            return None
        numeric = {*self.table.columns_with_numbers(self.rows)} & {*range(len(self.names))}
        others = sorted(numeric.difference(weights, self._named(_ROW_NUMBER)))
        pairs = [pair for pair in pairs if {*pair} <= numeric] or pairs[:1] or [others]
        weights = weights or [column for column in others if column not in pairs[0]]
        if [len(pair) for pair in pairs] == [2] and len(weights) < 2:
            return [*pairs[0], *weights]
        is_linear = len(self.names) == 2 and weights == [1] and self.table.source.format != "maxcut"
        return None if self.is_comment or is_linear else []

    def apply(self, columns: list[int], is_square: bool) -> None:
        """A matrix's variables may be named like a list's columns, so a square needs care."""
        table, rows, width = self.table, self.rows, len(self.names)
        ends = (table.values(row)[columns[:2]] for row in rows)
        is_list = columns and _plain(table.cells(rows[0])[0]) not in self.names
        if is_square and not (is_list and all(are_counts(pair).all() for pair in ends)):
            return
        if not columns:
            problem = f"the heading does not single out two indices and one weight: {_RENAME}"
            raise table.source.error(problem, self.line)
        if columns == [*range(width)] and (self.is_comment or np.ptp(table.widths[self.first :])):
            return  # columns in the usual order may have sections among them, or text after them
        is_numbers = table.number_counts == table.widths
        if max(len(rows), 4) < table.number_counts[-1] and not table.source.format:
            return  # a truncated matrix
        table.was_square = is_square and bool(is_numbers[rows.start :].all())
        table.select(rows, columns, width, np.flatnonzero(is_numbers[: rows.start]).tolist())
        table.numbers(range(len(table))[-len(rows) :], len(columns), "an entry")
        used = ", ".join(repr(self.names[column]) for column in columns)
        table.source.notes.append(f"The columns {used} were read, as line {self.line} names them.")

    def check_order(self) -> None:
        """Unknown names leave the order open. Ends have few values, and few loops or repeats."""
        if not self.table.are_numbers(3)[self.rows.start :].all():
            return
        source, numbers = self.table.source, self.table.numbers(self.rows, 3, "an entry")
        usual, last, outer = (numbers[:, ends] for ends in ([0, 1], [1, 2], [0, 2]))
        for other in (pairs for pairs in (last, outer) if are_counts(pairs).all()):
            has_fewer = 1.5 * len(np.unique(other)) <= len(np.unique(usual))
            is_odd = not _is_simple(usual, may_loop=source.format != "maxcut")
            is_likelier = _is_simple(other, may_loop=False) and (has_fewer or is_odd)
            is_likelier |= other is last and self.has_ends_last
            if not are_counts(usual).all() or (is_likelier and np.ptp(numbers[:, 2])):
                raise source.error(f"the weights seem not to come last: {_RENAME}", self.line)
            source.notes.append(f"Line {self.line} may be a heading. Weights were read last.")


def _is_simple(pairs: np.ndarray, may_loop: bool) -> bool:
    return bool(may_loop or np.diff(pairs).all()) and len(np.unique(pairs @ [1, 1j])) == len(pairs)


def _are_successive(first: str, second: str) -> bool:
    return bool(first) and second == first[:-1] + chr(ord(first[-1]) + 1)


def _plain(name: str) -> str:
    """In lower case, without a unit in brackets."""
    return re.sub(r"[\W_]+", "_", re.sub(r"[(\[].*", "", name.lower())).strip("_")
