"""Hold a long text against the limits as it streams by, before any of it is kept.

A survey refuses only what is surely too large. The readers check the exact sizes again.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from . import _qbsolv
from ._limits import MAX_EXPRESSION_BYTES, MAX_LINE_BYTES, MAX_MATRIX_SIDE, MAX_VARIABLES
from ._source import Source
from ._table import find_separator
from .text.scanner import ListLengths, Tally, scan

_LISTS_OF_VARIABLES = (b"linear_biases", b"variable_labels", b"variable_ids", b"linear_terms")
_SAMPLE_BYTES = 2**20
_BLOCKS_OF_SAMPLES = 64
_OTHER_COLUMNS = 100
_BLOCKS_OF_TITLE = 4  # no header is looked for below so much text


def survey_expression(source: Source) -> None:
    """An LP file or a printed dict has a lower limit on its length."""
    size = 0
    for chunk in source.chunks():
        size += len(chunk)
        if size > MAX_EXPRESSION_BYTES:
            limit = f"{MAX_EXPRESSION_BYTES:,} bytes for an LP file or a printed dict"
            raise source.error(f"the content is beyond the limit of {limit}; use bqm.to_file()")


def survey_json(source: Source) -> None:
    """No list may be longer than the variables or the entries that it could hold."""
    lengths = ListLengths()
    for chunk in source.rough_text():
        for key, length in lengths.feed(chunk):
            source.check_size(length if key in _LISTS_OF_VARIABLES else 0, length, so_far=True)


def survey_indices(source: Source, pieces: Iterable[NDArray[np.float64]]) -> None:
    """No more indices may occur than there may be variables."""
    tally = Tally(MAX_VARIABLES, MAX_MATRIX_SIDE)
    for piece in pieces:
        tally.add_indices(piece)
        source.check_size(tally.variables, 0, so_far=True)


def survey_samples(source: Source) -> None:
    """A table of samples has a column for each variable, and a few more."""
    tally = Tally(MAX_VARIABLES, MAX_MATRIX_SIDE)
    start = b"".join(islice(source.rough_text(), _BLOCKS_OF_SAMPLES))
    tally.add_rows(start + b"\n", find_separator(start[:_SAMPLE_BYTES] + b"\n", False), False)
    source.check_size(tally.widest - _OTHER_COLUMNS, 0, so_far=True)


def survey_table(source: Source) -> None:
    """Check the header's sizes, and count the entries, the variables and the columns."""
    tally = Tally(MAX_VARIABLES, MAX_MATRIX_SIDE)
    is_qbsolv = _qbsolv.opens(source)
    separator, lines, tries, first = b" ", 0, 0, None
    for block in _whole_lines(source):
        if first is None and tries < _BLOCKS_OF_TITLE:
            tries += 1
            sample = block[:_SAMPLE_BYTES] + b"\n"
            separator = find_separator(sample, is_qbsolv)
            start, first = _opening(source, sample, separator, is_qbsolv, lines)
            lines += block.count(b"\n")
            block = block[start:] + b"\n"
        tally.add_rows(block, separator, is_qbsolv)
        # One column may hold labels, unless the rows are too many for that.
        has_labels = tally.widest == MAX_MATRIX_SIDE + 1 and tally.full_rows <= MAX_MATRIX_SIDE
        source.check_columns(tally.widest - has_labels, so_far=True)
        source.check_size(tally.variables, tally.entries, so_far=True)

    if first and tally.listed in first[1:]:
        source.check_size(first[0], tally.listed)
    elif first:  # an entry, then
        tally.add_indices(np.array(first[:2]))
        source.check_size(tally.variables, tally.entries + 1)


def _opening(
    source: Source, text: bytes, separator: bytes, is_qbsolv: bool, lines_above: int
) -> tuple[int, list[float] | None]:
    """Find the first row of data, and check any sizes that it announces.

    Returns:
        The offset at which counting starts, and None if there is no such row. If only the count
        can tell whether it is a header or an entry, its numbers; else an empty list.
    """
    offsets, widths, values, _ = scan(text, separator, is_qbsolv)
    starts = np.cumsum(widths) - widths
    for row, offset in enumerate(offsets[:100].tolist()):
        numbers = values[starts[row] : starts[row] + min(widths[row], 7)].tolist()
        following = widths[row + 1 : row + 2].tolist()
        line, end = lines_above + text.count(b"\n", 0, offset) + 1, text.index(b"\n", offset)
        if is_qbsolv and len(numbers) == 6 and np.isnan(numbers[0]):
            source.check_size(numbers[3], numbers[4] + numbers[5], line)
            return end, []
        if len(numbers) > 3 and not np.isnan(numbers[1:]).any():
            return offset, []
        if not np.isnan(numbers).any() and (len(numbers), following) != (1, [2]):
            if len(numbers) < 3 and following == [3]:
                source.check_size(numbers[0], sum(numbers[1:]), line)
                return end, []
            return end, numbers
    return 0, None


def _whole_lines(source: Source) -> Iterator[bytes]:
    """Blocks of the text that end with a line."""
    rest = b""
    for chunk in source.rough_text():
        if end := chunk.rfind(b"\n") + 1:
            yield rest + chunk[:end]
            rest = b""
        rest += chunk[end:]
        if len(rest) > MAX_LINE_BYTES:
            yield rest + b"\n"  # its columns, if they are too many, are the clearer cause
            raise source.error(f"a line is beyond the limit of {MAX_LINE_BYTES:,} bytes")
    yield rest + b"\n"
