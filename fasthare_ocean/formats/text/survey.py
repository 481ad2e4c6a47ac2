"""Hold a long text against the limits as it streams by, before any of it is kept.

A survey refuses only what is surely too large. The readers check the exact sizes again.
"""

import copy
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice

import numpy as np
from numpy.typing import NDArray

from .._source import MAX_EXPRESSION_BYTES, MAX_LINE_BYTES, MAX_MATRIX_SIDE, MAX_VARIABLES, Source
from .comments import with_named_constant
from .layout import Layout
from .lists import has_program_line, has_zimpl_c_lines
from .scanner import Tally
from .table import Table, find_separator

_LISTS_OF_VARIABLES = (b"linear_biases", b"variable_labels", b"variable_ids", b"linear_terms")
_NO_JSON_MARKS = bytes(sorted({*range(256)} - {*b',"[]{}\1'}))
_SAMPLE_BYTES = 2**20
_BLOCKS_OF_SAMPLES = 64
_OTHER_COLUMNS = 100
_BLOCKS_OF_TITLE = 4  # no header is looked for below so much text


def survey_expression(source: Source) -> None:
    """An LP file or a printed dict has a lower limit on its length."""
    if any(size > MAX_EXPRESSION_BYTES for size in accumulate(map(len, source.chunks()))):
        limit = f"{MAX_EXPRESSION_BYTES:,} bytes for an LP file or a printed dict"
        raise source.error(f"the content is beyond the limit of {limit}; use bqm.to_file()")


def survey_json(source: Source) -> None:
    """No list may be longer than the variables or the entries that it could hold."""
    depth, items, length, has_variables = 0, 1, 1, False
    for marks in _json_marks(source):
        is_comma, steps = marks == ord(","), (marks == ord("{")).view("i1") - (marks == ord("}"))
        depths = depth + np.cumsum(steps, dtype=np.int32)
        # Each value of the document lies between two commas at depth 1. The first is resumed.
        starts = np.append(0, np.flatnonzero(is_comma & (depths == 1)))
        lengths = np.add.reduceat(is_comma & (depths == 2), starts, dtype=np.int64) + 1
        are_variables = np.logical_or.reduceat((marks == ord("!")) & (depths == 1), starts)
        lengths[0], are_variables[0] = lengths[0] + length - 1, are_variables[0] | has_variables
        depth, items = depths[-1], items + len(starts) - 1
        length, has_variables = lengths[-1], are_variables[-1]
        source.check_size((lengths * are_variables).max(), max(items, lengths.max()), so_far=True)


def _json_marks(source: Source) -> Iterator[NDArray[np.uint8]]:
    """The commas and brackets outside strings, these as braces, and ! for a key of variables."""
    rest, is_quoted = b"", False
    for chunk in source.rough_text():
        text = rest + chunk
        if b"\\" in text:
            text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
        end = max(text.rfind(b",") + 1, len(text) - 64)  # inside no key and no escape
        text, rest = text[:end], text[end:]
        for key in _LISTS_OF_VARIABLES if b'"' in text else ():
            text = text.replace(b'"%s"' % key, b"\1")
        marks = np.frombuffer(b" " + text.translate(None, _NO_JSON_MARKS), np.uint8) | 32
        quoted = np.logical_xor.accumulate(marks == ord('"')) ^ is_quoted
        is_quoted = quoted[-1]
        yield marks * ~quoted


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
    head = copy.copy(source)
    head.text = source.opening + b"\n"
    has_c_lines = has_program_line(head) or has_zimpl_c_lines(head)
    lines, first = 0, None
    for number, block in enumerate(_whole_lines(source)):
        if first is None and number < _BLOCKS_OF_TITLE:
            sample = with_named_constant(block[:_SAMPLE_BYTES].decode(errors="replace").encode())
            table = Table(source, has_c_lines, b"\n" * lines + sample + b"\n")
            skipped = 0
            if len(table) and table.after_title() < len(table):
                skipped, first = _opening(Layout(table))
            above, lines = lines, lines + block.count(b"\n")
            block = block.split(b"\n", max(skipped - above, 0))[-1] + b"\n"
        tally.add_rows(block, table.separator, has_c_lines)
        # One column may hold labels, unless the rows are too many for that.
        has_labels = tally.widest == MAX_MATRIX_SIDE + 1 and tally.full_rows <= MAX_MATRIX_SIDE
        source.check_columns(tally.widest - has_labels, so_far=True)
        source.check_size(tally.variables, tally.entries, so_far=True)

    if first and tally.listed in first[1:]:
        source.check_size(first[0], tally.listed)
    elif first:  # an entry, then
        tally.add_indices(np.array(first[:2]))
        source.check_size(tally.variables, tally.entries + 1)


def _opening(layout: Layout) -> tuple[int, list[float]]:
    """Check any sizes that the first row of data announces. Return how many lines not to count,
    and the row's numbers if only the count can tell whether it is a header or an entry.
    """
    table, sizes, line = layout.table, layout.sizes, layout.table.line(layout.header)
    if len(sizes) > 3 or np.isnan(sizes).any() or layout.linear_rows is not None:
        return line - 1, []
    if layout.has_sizes and table.widths[layout.header + 1] == 3:
        layout.source.check_size(sizes[0], sizes[1:].sum(), line)
        return line, []
    return line, sizes.tolist()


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
