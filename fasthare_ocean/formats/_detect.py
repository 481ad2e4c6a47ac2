"""Tell the formats that are plain tables of numbers apart, or say why that cannot be done."""

import numpy as np

from . import _matrix
from ._entries import ENTRY, are_counts, promised_rows
from ._table import Table

# Only extensions that one format alone uses. They decide where the content cannot.
_SUFFIXES = {
    ".mc": "maxcut",
    ".net": "net",
    ".sparse": "biqmac",
    ".coo": "coo",
    ".csv": "matrix",
    ".tsv": "matrix",
}
_EDGE_LISTS = ("maxcut", "net", "biqmac")


def detect(table: Table, has_vartype: bool) -> str:
    """Name the table's format.

    Args:
        table: A file with none of the marks that identify a format outright.
        has_vartype: Whether the user gave a vartype, which only COO text needs.
    """
    hint = _SUFFIXES.get(table.source.suffix)
    first = table.after_title()
    if table.widths[first:].sum() == 1:
        problem = "one number is all there is: the file is truncated, or needs --format matrix"
        raise table.error(problem, first)
    if not _starts_sparse(table, first):
        # If it is no matrix either, the likeliest reader will say what is wrong.
        return "matrix" if hint is None or _matrix.fits(table) else hint

    is_small = len(table) - first <= 4
    is_wide = bool((table.widths[first + 1 : first + 2] > 3).any())
    if (is_small or is_wide) and _matrix.fits(table):
        pairs = np.concatenate([table.values(row)[:2] for row in range(first, len(table))])
        if hint == "matrix" or is_wide or not are_counts(pairs).all():
            return "matrix"
        if hint is None:
            problem = "this could be a small matrix or a list of entries: pass --format matrix"
            raise table.error(f"{problem}, or --format with the list's format", first)

    if table.widths[first] == 1:
        return "matrix" if is_wide else "orlib"  # OR-Library opens with a count of problems
    if table.widths[first] == 3 and hint not in _EDGE_LISTS:
        if hint == "coo":
            return hint
        if not _is_header(table, first):
            if has_vartype:
                return "coo"
            raise table.error(
                "if this is COO text, pass --format coo with --vartype SPIN or BINARY; if this "
                "line is a header, the entries below do not fit it: the file may be truncated",
                first,
            )
    return _edge_list_format(table, first, hint)


def _starts_sparse(table: Table, first: int) -> bool:
    """Whether the data can open with a header or an entry."""
    if first == len(table) or table.widths[first] > 3:
        return False
    return bool(are_counts(table.values(first)[:2]).all())


def _is_header(table: Table, first: int) -> bool:
    """Three numbers on the first line are a header only if the rest bears them out."""
    size, promised, _ = table.values(first)
    rows = range(first + 1, first + 1 + int(np.count_nonzero(table.widths[first + 1 :] == 3)))
    if promised != len(rows) or not rows:
        return False
    return bool(table.numbers(rows, 3, ENTRY)[:, :2].max() <= size)


def _edge_list_format(table: Table, header: int, hint: str | None) -> str:
    """Four formats have the header ``n m``. They differ in first index and diagonal entries."""
    size, promised = table.values(header)[:2]
    rows = promised_rows(table, header, size, promised)
    i, j = table.numbers(rows, 3, ENTRY)[:, :2].T
    diagonal = np.flatnonzero(i == j)
    zero = np.flatnonzero((i == 0) | (j == 0))

    if diagonal.size:
        if hint == "biqmac":
            return hint
        raise table.error(
            "a Max-Cut graph has no diagonal entry such as this, and QUBO formats share its "
            "layout: pass --format orlib (maximise x'Qx), --format biqmac (minimise it) or "
            "--format maxcut (skip the diagonal)",
            rows[diagonal[0]],
        )
    if hint == "net":
        return hint
    if zero.size and max(i.max(), j.max()) < size:
        raise table.error(
            "index 0 is out of range for a Max-Cut graph, which counts from 1: renumber it, or "
            "pass --format net if the energy is minus the sum of w*s*s",
            rows[zero[0]],
        )
    if hint in ("biqmac", "coo") or table.source.suffix == ".qubo":
        problem = "the name suggests a QUBO, but without diagonal entries this may be a graph"
        raise table.error(f"{problem}: pass --format maxcut, orlib or biqmac", header)
    return "maxcut"
