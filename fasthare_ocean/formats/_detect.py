"""Tell the formats that are plain tables of numbers apart, or say why that cannot be done.

The layout gives the formats that the table could be in. The vartype, the comments and the
extension then narrow them down. If several remain, the error names each one's option.
"""

from typing import NamedTuple

import numpy as np

from . import _matrix, _qs
from ._comments import stated_vartype
from ._entries import ENTRY, are_counts, entries_below, has_header, promised_rows
from ._small_square import may_be_list, may_be_matrix
from ._table import Table

# Only extensions that one format alone uses. They decide where the content cannot.
_SUFFIXES = {
    ".mc": "maxcut",
    ".net": "net",
    ".sparse": "biqmac",
    ".qs": "qs",
    ".qh": "qubist",
    ".coo": "coo",
    ".csv": "matrix",
    ".tsv": "matrix",
}
_NOT_OF_GRAPHS = (".qubo", ".bq", ".ising", ".qubist")
_OF_GRAPHS = (".mc", ".el", ".wel")
_EDGE_LISTS = ("maxcut", "net", "biqmac", "qs")
_VARTYPES = dict.fromkeys(["maxcut", "net", "qubist"], "SPIN")
_VARTYPES |= dict.fromkeys(["orlib", "biqmac", "qs"], "BINARY")
_NO_VARTYPE = "the entries do not say whether they are of spins or bits"
_MEANINGS = {
    "maxcut": "maximise the cut",
    "net": "minimise minus the sum of w*s*s",
    "orlib": "maximise x'Qx, where off-diagonal entries count twice",
    "biqmac": "minimise x'Qx, where off-diagonal entries count twice",
    "qubist": "minimise an Ising energy with fields on the diagonal",
    "coordinate": "the first line is the size, 'rows columns count'",
    "coo": "minimise the sum of the entries 'i j bias'",
    "matrix": "each line is a row of the matrix",
}


class _Readings(NamedTuple):
    """What a list could be."""

    formats: list[str]
    doubt: str  # why the content does not decide
    row: int  # where that shows
    usual: str | None = None  # the format that needs no option
    needs_option: bool = False  # whatever the file's name and vartype


def detect(table: Table) -> str:
    """Name the format of a table that has no line which identifies it outright."""
    source = table.source
    stated = stated_vartype(source)
    hint = _SUFFIXES.get(source.suffix)
    first = table.after_title()
    if table.widths[first:].sum() == 1:
        problem = "one number is all there is: the file is truncated, or needs --format matrix"
        raise table.error(problem, first)
    if not _starts_sparse(table, first):
        # If it is no matrix either, the likeliest reader will say what is wrong.
        if _matrix.fits(table) or (table.widths[first : first + 1] > 3).any():
            return "matrix"
        return "coo" if stated else hint or "matrix"

    is_wide = bool((table.widths[first + 1 : first + 2] > 3).any())
    if is_wide and (table.widths[first] == 1 or _matrix.fits(table)):
        return "matrix"
    if len(table) - first <= 4 and _matrix.fits(table):
        rows = [table.values(row) for row in range(first, len(table))]
        if not all(are_counts(row[:2]).all() for row in rows):
            return "matrix"
        if stated and all(len(row) == 2 for row in rows):
            return "matrix"
        if hint == "matrix" and not stated and not may_be_list(table, first, rows):
            return "matrix"
        if may_be_matrix(table, rows) if stated else hint in (None, "matrix"):
            raise _matrix_or_list(table, first, stated)
    return _choose(table, _readings(table, first, stated), stated)


def _starts_sparse(table: Table, first: int) -> bool:
    """Whether the data can open with a header or an entry."""
    if first == len(table) or table.widths[first] > 3:
        return False
    return bool(are_counts(table.values(first)[:2]).all())


def _matrix_or_list(table: Table, first: int, stated: str | None) -> ValueError:
    try:
        formats = _readings(table, first, stated).formats
    except ValueError as error:
        return ValueError(f"{error}; if this is a small matrix, pass --format matrix")
    doubt = "this could be a small matrix or a list of entries"
    return _ask(table, _Readings(["matrix", *formats], doubt, first), stated)


def _readings(table: Table, first: int, stated: str | None) -> _Readings:
    width, *below = table.widths[first : first + 2].tolist()
    if width == 1 and below == [2]:
        return _Readings(["orlib"], "", first, "orlib")  # it opens with a count of problems
    if width == 1:
        return _Readings(["coo"], _NO_VARTYPE, first)
    if width == 2 and below and (table.widths[first:] == 2).all() and not stated:
        if has_header(table, first):
            promised_rows(table, first, *table.values(first))
        return _Readings(["maxcut"], "pairs without weights state no objective", first)
    return _under_header(table, first, stated) if width == 2 else _of_triples(table, first, stated)


def _of_triples(table: Table, first: int, stated: str | None) -> _Readings:
    """Three numbers on the first line are an entry, ``n m`` and one more, or a matrix's size."""
    source = table.source
    hint = _SUFFIXES.get(source.suffix)
    rows, columns, count = table.values(first)
    pairs = entries_below(table, first)
    is_terms = bool(stated) or hint in ("coo", "qubist")
    is_header = 0 < len(pairs) == columns and pairs.max() <= rows
    if hint in _EDGE_LISTS and not stated and has_header(table, first):
        return _under_header(table, first, stated)

    first_index = int(len(pairs) and pairs.min() > 0)
    if (
        len(pairs)
        and (pairs.max(axis=0) - first_index < (rows, columns)).all()
        and are_counts(count)
    ):
        is_square = rows == columns
        if count == len(pairs) and (is_square or (count > 2 and not is_header)):
            # As an entry, the line would give its variable a second linear bias.
            if is_square and (pairs == rows).all(axis=1).any():
                return _Readings(["coordinate"], _NO_VARTYPE, first)
            formats = ["coordinate", "coo", *["maxcut"] * bool(is_header and not is_terms)]
            return _Readings(formats, "this could be the size or an entry", first, None, True)
        is_rising = len(pairs) > 2 and pairs[0, 0] == 1 and (np.diff(pairs[:, 0]) >= 0).all()
        if is_square and count > len(pairs) and is_rising and not is_header:
            doubt = "if this is the size, the file is truncated; if it is an entry"
            return _Readings(["coo"], doubt, first, None, True)

    if is_header and not is_terms:
        return _under_header(table, first, stated)
    if is_header and len(pairs) > 2:
        source.notes.append(
            f"Line {table.line(first)} could be a header, but was read as an entry."
        )
    if has_header(table, first) and not is_terms:
        doubt = "if this is a header, the file is truncated or damaged; if it is an entry"
        return _Readings(["coo"], doubt, first)
    doubt = "entries without a header do not say what they mean"
    usual = "coo" if stated or (source.vartype and source.suffix not in _OF_GRAPHS) else None
    return _Readings(["coo", "maxcut", *["qubist"] * (hint == "qubist")], doubt, first, usual)


def _under_header(table: Table, header: int, stated: str | None) -> _Readings:
    """Many formats have the header ``n m``. They differ in first index and diagonal entries."""
    source = table.source
    hint = _SUFFIXES.get(source.suffix)
    size, promised = table.values(header)[:2]
    rows = promised_rows(table, header, size, promised)
    i, j = table.numbers(rows, 3, ENTRY)[:, :2].T
    diagonal = np.flatnonzero(i == j)
    zero = np.flatnonzero((i == 0) | (j == 0))
    is_from_zero = zero.size and max(i.max(), j.max()) < size
    qubos = [] if is_from_zero else ["orlib", "biqmac", "qs"]
    terms = ["qubist", "coo"] if table.widths[header] == 2 else []
    usual = "coo" if stated and terms and hint not in _EDGE_LISTS else None

    if is_from_zero and (hint == "qs" or _qs.matches(source)) and stated != "SPIN":
        return _Readings(["qs"], "", header, "qs")
    if diagonal.size:
        doubt = "a Max-Cut graph has no diagonal entry such as this, and others share its layout"
        return _Readings([*qubos, *terms] or ["net"], doubt, rows[diagonal[0]], usual)
    if is_from_zero:
        doubt = "index 0 is out of range for Gset's Max-Cut graphs, and others share their layout"
        return _Readings(["net", "maxcut", *terms], doubt, rows[zero[0]], usual)
    formats = ["maxcut", *qubos, *terms, *["net"] * (hint == "net")]
    if (stated or source.vartype) == "BINARY":
        doubt = "without diagonal entries this may be a graph, which has SPIN variables, not BINARY"
        return _Readings(formats, doubt, header, usual)
    doubt = "the name suggests a QUBO or fields, but without diagonal entries this may be a graph"
    if hint in ("biqmac", "coo") or source.suffix in _NOT_OF_GRAPHS:
        return _Readings(formats, doubt, header, usual, needs_option=hint == "biqmac")
    return _Readings(formats, doubt, header, usual or "maxcut")


def _choose(table: Table, readings: _Readings, stated: str | None) -> str:
    source = table.source
    hint = _SUFFIXES.get(source.suffix)
    vartype = stated or source.vartype
    # A vartype from the user that contradicts the name is reported once the file is read.
    possible = _fitting(readings.formats, stated)
    if "qs" in possible and _qs.matches(source):
        return "qs"
    if readings.needs_option:
        raise _ask(table, readings, stated)
    # Graphs of every kind are named .mc, and COO text needs its vartype.
    if hint in possible and hint != "maxcut" and (vartype or hint != "coo"):
        return hint
    if readings.usual:
        return readings.usual
    fitting = _fitting(readings.formats, vartype)
    if vartype and fitting in (["coo"], ["coordinate"], ["qubist", "coo"]):
        return fitting[0]
    raise _ask(table, readings, stated)


def _fitting(formats: list[str], vartype: str | None) -> list[str]:
    return [name for name in formats if not vartype or _VARTYPES.get(name, vartype) == vartype]


def _ask(table: Table, readings: _Readings, stated: str | None) -> ValueError:
    vartype = stated or table.source.vartype
    formats = [name for name in readings.formats if name != "qs"]  # its meaning is biqmac's
    options = []
    for name in _fitting(formats, vartype) or formats:
        needs_vartype = name in ("coo", "coordinate") and not vartype
        flags = " with --vartype SPIN or --vartype BINARY" * needs_vartype
        options.append(f"--format {name}{flags} ({_MEANINGS[name]})")
    return table.error(f"{readings.doubt}: pass {', or '.join(options)}", readings.row)
