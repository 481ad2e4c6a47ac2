"""A text file as rows of cells, whatever separates them."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._source import Source
from . import scanner

# In order of preference: "0,5;1,5" and "0,5 1,5" split as well at the commas.
SEPARATORS = (b";", b" ", b"\t", b",", b"|")
_EXCEL_HINT = re.compile(rb'\A"?sep=.*')
# networkx.write_edgelist ends each line with the edge's attributes.
_NETWORKX_DATA = re.compile(rb"(?m)(?<=\d[ \t,;])\{(?:'weight': ([^\s,}]+))?\}$")
_THOUSANDS = re.compile(r"\W+\d{1,3}([., ]\d{3})+([.,]\d+)?\W")
_WORDS = re.compile(rb"(?i)(?=.*[a-cf-z])[^#]*")  # with a letter that is no exponent's
_SAMPLE_BYTES = 2**16


class Table:
    """The lines of a file that are neither blank nor comments, which may start with c."""

    def __init__(self, source: Source, skips_c_lines: bool = False, sample: bytes = b"") -> None:
        """Read the whole file, or only a `sample` of its text, which may have no rows."""
        self.source, self.skips_c_lines = source, skips_c_lines
        self._text = _EXCEL_HINT.sub(b"", sample or source.text, 1).replace("\xa0".encode(), b" ")
        if b"{" in self._text:
            self._text = _NETWORKX_DATA.sub(lambda data: data[1] or b"1", self._text)
        self.separator = find_separator(self._text, skips_c_lines)
        self._keep(*scanner.scan(self._text, self.separator, skips_c_lines))
        self.selected: list[int] = []  # the file's columns that are left, if a heading chose them
        self.was_square = False  # whether they came from what could be a matrix, too
        self._whole_rows = len(self)
        if not len(self) and not sample:
            raise source.error("the file is empty, or holds only comments")

    def _keep(self, *scanned: NDArray[Any]) -> None:
        self._offsets, self.widths, self._values, self._marks = scanned  # widths count cells
        self._starts = np.concatenate([[0], np.cumsum(self.widths)])
        is_number = np.append(~np.isnan(self._values), False)  # reduceat needs a cell
        self.number_counts = np.add.reduceat(is_number, self._starts[:-1], dtype=np.int64)  # by row

    def __len__(self) -> int:
        return len(self.widths)

    def line(self, row: int) -> int:
        """The row's line number in the file."""
        return self._text.count(b"\n", 0, self._offsets[row]) + 1

    def error(self, problem: str, row: int) -> ValueError:
        """Make an error that names the file and the row's line."""
        return self.source.error(problem, self.line(row))

    def cells(self, row: int, count: int | None = None) -> list[str]:
        """The row's cells as text, or the first `count` of them."""
        count = self.widths[row] if count is None else count
        return scanner.split(self._text, self._offsets[row], self.separator, count)

    def quote(self, row: int, column: int) -> str:
        """One cell, as an error message shows it."""
        column = self.selected[column] if row >= self._whole_rows else column
        cell = "".join(self.cells(row, column + 1)[column:])
        return repr(cell if len(cell) <= 40 else cell[:37] + "...") if cell else "an empty cell"

    def values(self, row: int) -> NDArray[np.float64]:
        """The row's cells as numbers, with NaN for any that is not a finite one."""
        return self._values[self._starts[row] : self._starts[row + 1]]

    def leading_pairs(self, rows: NDArray[np.intp]) -> NDArray[np.float64]:
        """The first two values of each of these rows, which must have as many."""
        return self._values[self._starts[rows, None] + [0, 1]]

    def lines_above(self, row: int) -> list[tuple[int, bytes, int]]:
        """The number, the text and the next row of each line above this row, comments too."""
        lines = self._text[: self._offsets[row] if row < len(self) else None].split(b"\n")[:-1]
        below = np.searchsorted(self._offsets, np.cumsum([len(line) + 1 for line in lines]))
        return [*zip(range(1, len(lines) + 1), lines, below.tolist(), strict=True)]

    def columns_with_numbers(self, rows: range) -> list[int]:
        """The columns that have a number in one of the first thousand of these rows."""
        found = [np.flatnonzero(~np.isnan(self.values(row))) for row in rows[:1000]]
        return np.unique(np.concatenate([np.empty(0, int), *found])).tolist()

    def select(self, rows: range, columns: list[int], width: int, whole: list[int]) -> None:
        """Keep only the rows `whole`, and these columns of `rows`, under `width` headings."""
        below, places = np.arange(rows.start, rows.stop), np.array(columns, np.intp)
        widths, last = self.widths[below], max([0, *self.columns_with_numbers(rows)])
        # A row may lack its last remarks. If it lacks a number, its other cells may have moved.
        for row in below[(widths > width) | (widths <= last)]:
            text = self._text[self._offsets[row] : self._text.index(b"\n", self._offsets[row])]
            has_gaps = self.separator != b" " and text.count(self.separator) >= width - 1
            if self.widths[row] > width or not has_gaps:
                self.numbers(range(row, row + 1), width, "one under each heading")
        cells = np.where(places < widths[:, None], self._starts[below, None] + places, -1).ravel()
        cells = np.concatenate([*(np.arange(*self._starts[r : r + 2]) for r in whole), cells])
        widths = np.append(self.widths[whole], np.full(len(rows), len(columns)))
        values, marks = np.append(self._values, np.nan)[cells], self._marks[cells]
        self._keep(np.append(self._offsets[whole], self._offsets[below]), widths, values, marks)
        self.selected, self._whole_rows = columns, len(whole)

    def are_numbers(self, width: int) -> NDArray[np.bool_]:
        """Which rows are just so many numbers."""
        return (self.widths == width) & (self.number_counts == width)

    def run_of(self, width: int, start: int) -> range:
        """The rows of so many numbers that follow one another from `start`."""
        return range(start, start + np.append(self.are_numbers(width)[start:], False).argmin())

    def after_title(self) -> int:
        """The first row that is data: it starts with a number, or is mostly numbers."""
        if not np.isnan(self._values[0]):
            return 0
        is_data = ~np.isnan(self._values[self._starts[:-1]])
        is_data |= 2 * self.number_counts > self.widths
        return int(np.argmax(is_data)) if is_data.any() else len(self)

    def note_title(self, rows: int) -> None:
        """Tell the user that the first `rows` rows were skipped."""
        for row in range(rows):
            if any(cell.count('"') == 1 and cell[0] == '"' for cell in self.cells(row)):
                raise self.error("a quoted cell runs over the end of the line", row)
        if rows:
            self.source.notes.append(f"The text above line {self.line(rows)} was taken as a title.")

    def numbers(
        self, rows: range, width: int, meaning: str, columns: slice | list[int] = slice(None)
    ) -> NDArray[np.float64]:
        """These columns, checked to be finite numbers, of rows that have `width` cells. Errors
        describe such a row by `meaning`.
        """
        wrong = np.flatnonzero(self.widths[rows.start : rows.stop] != width)
        if wrong.size:
            row = rows[wrong[0]]
            problem = f"expected {width} values ({meaning}) but found {self.widths[row]}"
            if row == len(self) - 1 and self.widths[row] < width:
                problem += "; the file may be truncated"
            elif self.widths[row] > width:
                problem += f", with {self.quote(row, width)} in column {width + 1}"
            raise self.error(problem, row)

        cells = slice(self._starts[rows.start], self._starts[rows.stop])
        values = self._values[cells].reshape(len(rows), width)[:, columns]
        marks = self._marks[cells].reshape(len(rows), width)[:, columns]
        for refused, problem in [(np.isnan(values), "is not a finite number"), self._doubt(marks)]:
            if refused.any():
                down, across = np.unravel_index(np.argmax(refused), refused.shape)
                row, column = rows[down], np.arange(width)[columns][across]
                cell = self.quote(row, column)
                if np.isnan(values[down, across]) and _THOUSANDS.fullmatch(cell):
                    problem = "has thousands separators; remove them"
                elif len(rows) > 1 and np.isnan(values[:, across]).all():
                    number = (self.selected[column] if self.selected else column) + 1
                    problem = f"stands in column {number}, which must hold numbers but has none"
                raise self.error(f"{cell} {problem}", row)
        return values

    def _doubt(self, marks: NDArray[np.uint8]) -> tuple[NDArray[np.bool_], str]:
        """The numbers whose mark may set off thousands as well as decimals, and what to say."""
        points, commas = (marks & scanner.POINT) > 0, (marks & scanner.COMMA) > 0
        if points.any() and commas.any():
            rarer = min(commas, points, key=np.count_nonzero)
            return rarer, "is ambiguous, as numbers here have both points and commas; use one mark"
        unusual = points if self.separator == b";" else commas
        # One number such as 0,5 shows that the mark is decimal throughout.
        settled = not (marks[unusual] & scanner.GROUPED).all()
        return unusual & (not settled), (
            "is ambiguous: remove the mark if it sets off thousands, "
            "or add a final 0 if it is decimal"
        )


def find_separator(text: bytes, skip_c_lines: bool) -> bytes:
    """The separator that turns the most of the first lines into numbers."""
    lines = re.findall(rb"(?m)^[^#%\n].*", text[: text.rfind(b"\n", 0, _SAMPLE_BYTES) + 1])[:20]
    # Words may hold spaces, commas and numbers. Under a heading, what aligns the cells decides.
    for separator in (b"\t", b";") if lines and _WORDS.fullmatch(lines[0]) else ():
        is_aligned = len({line.count(separator) for line in lines}) == 1 and separator in lines[0]
        if is_aligned and all(lines[-1].split(separator)[:2]):
            return separator
    size = _SAMPLE_BYTES
    while True:
        sample = text[: text.find(b"\n", size) + 1 or len(text)]
        scores = {}
        for separator in SEPARATORS:
            values = scanner.scan(sample, separator, skip_c_lines)[2]
            numbers = int(np.count_nonzero(~np.isnan(values)))
            scores[separator] = (numbers, numbers - len(values))
        best = max(scores, key=scores.__getitem__)
        # Long comments or a long row of labels can fill the sample.
        if sum(scores[best]) > 0 or len(sample) == len(text) or size > 64 * _SAMPLE_BYTES:
            return best
        size *= 8
