"""What the lines ``i j value`` mean in each sparse format. See docs/formats.md."""

import re
from functools import partial

import dimod
import numpy as np

from .._model import are_counts, build_model
from .._source import Source
from .comments import stated_vartype
from .layout import Layout

_GAP = rb'[ \t",;|\xc2\xa0]'
_PROGRAM_LINE = re.compile(rb'[ \t"]*p%s+qubo\b' % _GAP)
_QS_COMMENT = re.compile(
    rb"(?:\W*#|%s*(?P<c>c)%s)\W*+(?:objectiveoffset\b|(?P<sizes>vars)\W+non-zeros"
    rb"(?P<offset>\W+(?:objective\W*)?offset)?)" % (_GAP, _GAP)
)


def has_program_line(source: Source) -> bool:
    """Whether the file has qbsolv's ``p qubo``."""
    return any(_PROGRAM_LINE.match(line) for _, line in source.lines_with(b"qubo"))


def qs_comments(source: Source) -> list[re.Match[bytes]]:
    """Those that Zimpl writes: ``# ObjectiveOffset 5``, and ``# Vars Non-zeros`` over the sizes."""
    lines = source.lines_with(b"objectiveoffset", b"non-zeros")
    return [found for _, line in lines if (found := _QS_COMMENT.match(line))]


def has_zimpl_c_lines(source: Source) -> bool:
    """Whether Zimpl marked the comments with c, as qbsolv does."""
    return any(found["c"] and found["sizes"] for found in qs_comments(source))


def read_maxcut(layout: Layout) -> dimod.BinaryQuadraticModel:
    """An edge adds weight * (1 - s_i s_j) / 2 to the cut. The header or weights may be missing."""
    table, notes, is_weighted = layout.table, layout.source.notes, not layout.is_unweighted
    if layout.has_header:
        labels, i, j, weights = layout.under_header(None, is_weighted)
        if len(i) and layout.width == layout.below and not layout.is_marked:
            notes.append(f"Line {table.line(layout.top)} was taken as the header, not as an edge.")
    else:
        rows = range(layout.top, len(table))
        labels, i, j, weights = layout.unsized(rows, is_weighted=is_weighted)
        notes.append("There is no header, so the first line was taken as an edge.")
    if not is_weighted and len(i):
        notes.append("Each edge has the weight 1.")
    if not (proper := i != j).all():
        notes.append("Diagonal entries were skipped: no cut holds a loop.")
    halves = weights[proper] / 2
    offset = 0.0 - halves.sum()
    return build_model(layout.source, "SPIN", (labels, i[proper], j[proper], halves), offset)


def read_net(layout: Layout) -> dimod.BinaryQuadraticModel:
    """A loop is a constant, since a spin's square is 1."""
    labels, i, j, weights = layout.under_header(first=0)
    if not (proper := i != j).all():
        layout.source.notes.append("Diagonal entries went into the offset.")
    biases, offset = -weights[proper], 0.0 - weights[~proper].sum()
    return build_model(layout.source, "SPIN", (labels, i[proper], j[proper], biases), offset)


def read_triangle(
    layout: Layout, sign: int = 1, first: int | None = 1
) -> dimod.BinaryQuadraticModel:
    """The entries are one triangle of a symmetric Q, and the energy is sign * x'Qx."""
    table, source = layout.table, layout.source
    labels, i, j, values = layout.under_header(first)

    # A file with both triangles would otherwise count each pair four times.
    is_first = np.zeros(len(i), bool)
    pairs = np.maximum(i, j) * len(labels) + np.minimum(i, j)
    is_first[np.unique(pairs, return_index=True)[1]] = True
    if not is_first.all():
        problem = "this pair is listed twice, but the format holds one triangle of a symmetric Q"
        raise table.error(problem, layout.header + 1 + int(np.argmin(is_first)))

    offset = 0.0
    if layout.sizes[2:].any() and any(found["offset"] for found in qs_comments(source)):
        offset = sign * _constant(layout, layout.header, "The last number of line")
    elif layout.sizes[2:].any():
        source.notes.append("The header's third number was skipped.")
    biases = sign * np.where(i == j, 1, 2) * values
    return build_model(source, "BINARY", (labels, i, j, biases), offset)


read_orlib = partial(read_triangle, sign=-1)
read_qs = partial(read_triangle, first=None)


def read_qbsolv(layout: Layout) -> dimod.BinaryQuadraticModel:
    """The entries count from 0."""
    if not (layout.is_marked and layout.width == 6 and len(layout.sizes) == 2):
        problem = "expected 'p qubo TOPOLOGY VARIABLES DIAGONALS COUPLERS'"
        raise layout.table.error(problem, layout.top if layout.is_marked else 0)
    return build_model(layout.source, "BINARY", layout.under_header(first=0))


def read_coordinate(layout: Layout) -> dimod.BinaryQuadraticModel:
    """A sparse matrix by coordinates, under ``rows columns count``."""
    source, sizes = layout.source, layout.sizes
    if len(sizes) != 3 or not are_counts(sizes).all():
        raise layout.table.error("expected 'ROWS COLUMNS COUNT'", layout.top)
    size = int(max(sizes[:2]))
    entries = layout.sized(layout.promised_rows(size, sizes[2]), size, None)
    return build_model(source, stated_vartype(source) or source.vartype or "BINARY", entries)


def read_coo(layout: Layout) -> dimod.BinaryQuadraticModel:
    """dimod's own reader is not used, as it silently skips lines with numbers such as 1e-05."""
    # The file's vartype outranks the user's, which the caller then finds to differ.
    vartype = stated_vartype(layout.source) or layout.source.vartype
    if vartype is None:
        raise layout.source.error(
            "COO text does not say whether its variables are spins or bits: pass --vartype SPIN "
            "or --vartype BINARY, or add the line '# vartype=SPIN' or '# vartype=BINARY'"
        )
    return _read_terms(layout, vartype, keep_unused=True)


def read_qubist(layout: Layout) -> dimod.BinaryQuadraticModel:
    """The sites are a whole chip's, so only those that occur are variables."""
    return _read_terms(layout, stated_vartype(layout.source) or "SPIN", keep_unused=False)


def _read_terms(layout: Layout, vartype: str, keep_unused: bool) -> dimod.BinaryQuadraticModel:
    """The variables are the numbers that occur or, with `keep_unused`, all that are announced."""
    table, source, top, sizes = layout.table, layout.source, layout.top, layout.sizes
    if layout.linear_rows is not None:
        return _read_sections(layout, vartype, layout.linear_rows)
    if not layout.has_sizes or layout.counts_problems:
        return build_model(source, vartype, layout.unsized(range(top, len(table))))

    size = int(sizes[0])
    rows = layout.promised_rows(size, sizes[1] if len(sizes) == 2 else len(table) - top - 1)
    source.notes.append(f"Line {table.line(top)} was taken as the model's size.")
    labels, *_ = entries = layout.unsized(rows)
    # A lone number may count the entries as well as the variables.
    if size != len(labels) and sizes.tolist() != [len(rows)]:
        announced = layout.sized(rows, size, None, usual=0)
        if keep_unused:
            entries = announced
        else:
            source.notes.append(f"Only {len(labels):,} of its {size:,} sites occur.")
    return build_model(source, vartype, entries)


def _read_sections(layout: Layout, vartype: str, linear: range) -> dimod.BinaryQuadraticModel:
    table, top = layout.table, layout.top
    labels, *_ = entries = layout.unsized(range(linear.stop, len(table)), linear)
    if table.cells(top) == [str(len(labels))]:
        problem = "this could be the number of variables or a constant: remove it, or put the line"
        raise table.error(f"{problem} '# constant' above it", top)
    offset = _constant(layout, top, "Line") if linear.start > top else 0.0
    if linear:
        layout.source.notes.append("Lines of two numbers were taken as linear biases.")
    return build_model(layout.source, vartype, entries, offset)


def _constant(layout: Layout, row: int, subject: str) -> float:
    """The row's last number, which is the model's own offset."""
    table, source = layout.table, layout.source
    source.has_offset = True
    source.notes.append(f"{subject} {table.line(row)} was taken as the offset.")
    return table.numbers(range(row, row + 1), table.widths[row], "an offset", [-1]).item()
