"""dimod's COO text: ``# vartype=SPIN``, then ``i j bias``, linear where i equals j.

dimod's own reader is not used, as it silently skips lines with numbers such as 1e-05.
"""

import re

import dimod
import numpy as np

from ._entries import read_entries
from ._model import build_model
from ._source import Source
from ._table import Table

DESCRIPTION = "dimod's COO text: {vartype} variables with the file's numbers and biases"

_VARTYPE_LINE = re.compile(rb'^[ \t"]*#.*?vartype[\W_]*?[:=][^\w\n]*(\w*)', re.MULTILINE | re.I)
_LARGEST_INDEX = 2**53 - 1  # indices are parsed as floats, which skip integers beyond it


def matches(source: Source) -> bool:
    """Whether a comment gives the vartype."""
    return b"vartype" in source.text.lower() and _VARTYPE_LINE.search(source.text) is not None


def read(table: Table, vartype: str | None) -> dimod.BinaryQuadraticModel:
    """The variables are the numbers that occur. `vartype` serves if the file gives none."""
    source = table.source
    vartype = _stated_vartype(source) or vartype
    if vartype is None:
        raise source.error(
            "COO text does not say whether its variables are spins or bits: pass --vartype, "
            "or add the line '# vartype=SPIN' or '# vartype=BINARY'"
        )
    first = table.after_title()
    if first == len(table):
        first = 0  # no title without entries below it: let the first line be refused
    table.note_title(first)
    entries = read_entries(table, range(first, len(table)), 0, _LARGEST_INDEX)
    labels, positions = np.unique(np.concatenate([entries.i, entries.j]), return_inverse=True)
    source.check_size(len(labels), len(entries.rows))
    i, j = positions.reshape(2, -1)
    return build_model(source, vartype, labels.tolist(), i, j, entries.values)


def _stated_vartype(source: Source) -> str | None:
    stated = None
    for match in _VARTYPE_LINE.finditer(source.text):
        name = match[1].decode().upper()
        if name not in ("SPIN", "BINARY") or stated not in (None, name):
            problem = f"expected the vartype {stated or 'SPIN or BINARY'} but found {name!r}"
            raise source.error(problem, source.line_at(match.start()))
        stated = name
    return stated
