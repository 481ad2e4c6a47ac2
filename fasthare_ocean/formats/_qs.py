"""QOBLIB's .qs files: Biq Mac's layout, under the comment ``# ObjectiveOffset 12.5``."""

import re

import dimod

from . import _biqmac
from ._source import Source
from ._table import Table

DESCRIPTION = (
    "a QOBLIB QUBO: BINARY variables numbered from {first}, whose energy is x'Qx with "
    "off-diagonal entries counted twice"
)

_COMMENT = re.compile(rb"\W*#\W*(objectiveoffset\b|vars\W+non-zeros)")


def read(table: Table) -> dimod.BinaryQuadraticModel:
    """Indices count from 1, unless the entries show that they count from 0."""
    return _biqmac.read(table, first=None)


def matches(source: Source) -> bool:
    """Whether the file has one of the comments that QOBLIB writes."""
    lines = source.lines_with(b"objectiveoffset", b"non-zeros")
    return any(_COMMENT.match(line.replace(b"\xc2\xa0", b" ")) for _, line in lines)
