"""Name a file's format, or say why that cannot be done.

Most formats have a mark. For a plain table of numbers, the layout gives the formats that it could
be in. The vartype, the comments and the extension then narrow them down. If several remain, the
error names each one's option.
"""

from typing import NamedTuple

import numpy as np

from ._formats import FORMATS
from ._model import are_counts
from ._source import Source
from .binary import arrays, bqm, npy
from .text import lists, lp, matrix, printed_dict
from .text.comments import stated_vartype
from .text.layout import ENTRY, Layout
from .text.small_square import may_be_list, may_be_matrix

# Extensions that one format alone uses. They decide where the content cannot.
_HINTS = {".mc": "maxcut", ".sparse": "biqmac", ".csv": "matrix", ".tsv": "matrix", ".qh": "qubist"}
_HINTS |= {".coo": "coo", ".net": "net", ".qs": "qs"}
_NOT_OF_GRAPHS = (".qubo", ".bq", ".ising", ".qubist")
_OF_GRAPHS = (".mc", ".el", ".wel")
_EDGE_LISTS = ("maxcut", "net", "biqmac", "qs")
_TRIANGLES = ["orlib", "biqmac", "qs"]
_MAY_BE_MATRIX = "this could be a small matrix or a list of entries"
_NO_VARTYPE = "the entries do not say whether they are of spins or bits"


def marked_format(source: Source) -> str | None:
    """The format that the user named, or else the one whose mark opens the file."""
    if npy.matches(source) and source.format in (None, *arrays.READINGS):
        return "numpy"
    if source.format:
        return source.format
    if source.head.startswith(bqm.MAGIC):
        return "bqm"
    if printed_dict.matches(source):
        return "dict"
    if source.is_json:
        return "json"
    return "lp" if lp.matches(source) else None


class _Readings(NamedTuple):
    """What a list could be."""

    formats: list[str]
    doubt: str = ""  # why the content does not decide
    usual: str | None = None  # the format that needs no option
    needs_option: bool = False  # whatever the file's name and vartype
    row: int | None = None  # where the doubt shows, if not on the first row


class Detector:
    """The evidence on a table that has no mark."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.table, self.source = layout, layout.table, layout.source
        self.stated = stated_vartype(self.source)
        self.vartype = self.stated or self.source.vartype
        self.hint = _HINTS.get(self.source.suffix)
        self.qs_comments = lists.qs_comments(self.source) if self.stated != "SPIN" else []

    def format(self) -> str:
        """The table's format."""
        layout, table, top, stated = self.layout, self.table, self.layout.top, self.stated
        if (layout.width, layout.below) == (1, 0) and not np.isnan(layout.sizes).all():
            problem = "one number is all there is: the file is truncated, or needs --format matrix"
            raise table.error(problem, top)
        if table.selected:
            readings = self._readings()
            if table.was_square and not stated and self.hint in (None, "matrix"):
                raise self._ask(_Readings(["matrix", *readings.formats], _MAY_BE_MATRIX))
            return self._choose(readings)
        if layout.width > 1 and layout.below in (0, 3) and are_counts(layout.sizes[:2]).all():
            if any(found["offset"] for found in self.qs_comments):
                return "qs"
            is_zimpl = (self.qs_comments or self.hint == "qs") and len(layout.pairs)
            if layout.is_marked and (is_zimpl or not matrix.fits(table)):  # p may be a label
                return self._choose(_Readings(_TRIANGLES, "the header does not say what follows"))
        if layout.linear_rows is not None and not matrix.fits(table):
            return self._choose(_Readings(["coo"], _NO_VARTYPE))

        if layout.width > 3 or not are_counts(table.values(top)[:2]).all():
            # If it is no matrix either, the likeliest reader will say what is wrong.
            if layout.width > 3 or matrix.fits(table):
                return "matrix"
            return "coo" if stated else self.hint or "matrix"
        if layout.below > 3 and (layout.width == 1 or matrix.fits(table)):
            return "matrix"
        if len(table) - top <= 4 and matrix.fits(table) and self._is_small_matrix():
            return "matrix"
        return self._choose(self._readings())

    def _is_small_matrix(self) -> bool:
        table, top, stated = self.table, self.layout.top, self.stated
        rows = [table.values(row) for row in range(top, len(table))]
        if not all(are_counts(row[:2]).all() for row in rows):
            return True
        if stated and all(len(row) == 2 for row in rows):
            return True
        if self.hint == "matrix" and not stated and not may_be_list(table, top, rows):
            return True
        if not (may_be_matrix(table, rows) if stated else self.hint in (None, "matrix")):
            return False
        try:
            formats = ["matrix", *self._readings().formats]
        except ValueError as error:
            raise ValueError(f"{error}; if this is a small matrix, pass --format matrix") from None
        raise self._ask(_Readings(formats, _MAY_BE_MATRIX))

    def _readings(self) -> _Readings:
        layout = self.layout
        if layout.counts_problems:
            return _Readings(["orlib"], usual="orlib")
        if layout.width == 1:
            return _Readings(["coo"], _NO_VARTYPE)
        if layout.is_unweighted and layout.below and not self.stated:
            if layout.has_header:
                layout.promised_rows(*layout.sizes)
            return _Readings(["maxcut"], "pairs without weights state no objective")
        return self._under_header() if layout.width == 2 else self._of_triples()

    def _of_triples(self) -> _Readings:
        """Three numbers on the first line are an entry, ``n m`` and one more, or a shape."""
        layout, source, hint = self.layout, self.source, self.hint
        is_terms = bool(self.stated) or hint in ("coo", "qubist")
        is_header = layout.fills_header and not is_terms
        if hint in _EDGE_LISTS and not self.stated and layout.has_header:
            return self._under_header()
        match layout.has_shape:
            case "surely":
                return _Readings(["coordinate"], _NO_VARTYPE)
            case "perhaps":
                formats = ["coordinate", "coo", *["maxcut"] * bool(is_header)]
                return _Readings(formats, "this could be the size or an entry", needs_option=True)
            case "if truncated":
                doubt = "if this is the size, the file is truncated; if it is an entry"
                return _Readings(["coo"], doubt, needs_option=True)
        if is_header:
            return self._under_header()
        if layout.fills_header and len(layout.pairs) > 2:
            line = self.table.line(layout.top)
            source.notes.append(f"Line {line} could be a header, but was read as an entry.")
        if layout.has_header and not is_terms:
            doubt = "if this is a header, the file is truncated or damaged; if it is an entry"
            return _Readings(["coo"], doubt)
        doubt = "entries without a header do not say what they mean"
        usual = "coo" if self.stated or (self.vartype and source.suffix not in _OF_GRAPHS) else None
        return _Readings(["coo", "maxcut", *["qubist"] * (hint == "qubist")], doubt, usual)

    def _under_header(self) -> _Readings:
        """Many formats have the header ``n m``. They differ in first index and diagonal entries."""
        layout, hint = self.layout, self.hint
        rows = layout.promised_rows(*layout.sizes[:2])
        i, j = self.table.numbers(rows, 3, ENTRY)[:, :2].T
        diagonal, zero = np.flatnonzero(i == j), np.flatnonzero((i == 0) | (j == 0))
        is_from_zero = zero.size and max(i.max(), j.max()) < layout.sizes[0]
        qubos = [] if is_from_zero else _TRIANGLES
        terms = ["qubist", "coo"] if layout.width == 2 else []
        usual = "coo" if self.stated and terms and hint not in _EDGE_LISTS else None

        if is_from_zero and (hint == "qs" or self.qs_comments) and self.stated != "SPIN":
            return _Readings(["qs"], usual="qs")
        if diagonal.size:
            doubt = "a Max-Cut graph has no such diagonal entry, and others share its layout"
            return _Readings([*qubos, *terms] or ["net"], doubt, usual, row=rows[diagonal[0]])
        if is_from_zero:
            doubt = "index 0 is out of range for Gset's graphs, and others share their layout"
            return _Readings(["net", "maxcut", *terms], doubt, usual, row=rows[zero[0]])
        formats = ["maxcut", *qubos, *terms, *["net"] * (hint == "net")]
        doubt = "without diagonal entries this may be a graph"
        if self.vartype == "BINARY":
            return _Readings(formats, f"{doubt}, which has SPIN variables, not BINARY", usual)
        if hint in ("biqmac", "coo") or self.source.suffix in _NOT_OF_GRAPHS:
            doubt = f"the name suggests a QUBO or linear biases, but {doubt}"
            return _Readings(formats, doubt, usual, needs_option=hint == "biqmac")
        return _Readings(formats, doubt, usual or "maxcut")

    def _choose(self, readings: _Readings) -> str:
        hint, vartype = self.hint, self.vartype
        # A vartype from the user that contradicts the name is reported once the file is read.
        possible = _fitting(readings.formats, self.stated)
        if "qs" in possible and self.qs_comments:
            return "qs"
        if readings.needs_option:
            raise self._ask(readings)
        # Graphs of every kind are named .mc, and COO text needs its vartype.
        if hint in possible and hint != "maxcut" and (vartype or hint != "coo"):
            return hint
        if readings.usual:
            return readings.usual
        fitting = _fitting(readings.formats, vartype)
        if vartype and fitting in (["coo"], ["coordinate"], ["qubist", "coo"]):
            return fitting[0]
        raise self._ask(readings)

    def _ask(self, readings: _Readings) -> ValueError:
        formats = [name for name in readings.formats if name != "qs"]  # its meaning is biqmac's
        options = []
        for name in _fitting(formats, self.vartype) or formats:
            needs_vartype = name in ("coo", "coordinate") and not self.vartype
            flags = " with --vartype SPIN or --vartype BINARY" * needs_vartype
            options.append(f"--format {name}{flags} ({FORMATS[name].meaning})")
        problem = f"{readings.doubt}: pass {', or '.join(options)}"
        return self.table.error(problem, readings.row or self.layout.top)


def _fitting(formats: list[str], vartype: str | None) -> list[str]:
    return [name for name in formats if not vartype or FORMATS[name].vartype in (None, vartype)]
