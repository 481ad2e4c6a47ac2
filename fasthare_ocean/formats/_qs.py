"""QOBLIB's .qs files: Biq Mac's layout, under the comment ``# ObjectiveOffset 12.5``."""

import re

from ._biqmac import read
from ._source import Source

__all__ = ["DESCRIPTION", "matches", "read"]

DESCRIPTION = (
    "a QOBLIB QUBO: BINARY variables numbered from 1, whose energy is x'Qx with off-diagonal "
    "entries counted twice"
)

_COMMENT = re.compile(rb"\W*#\W*(objectiveoffset\b|vars\W+non-zeros)")


def matches(source: Source) -> bool:
    """Whether the file has one of the comments that QOBLIB writes."""
    lines = source.lines_with(b"objectiveoffset", b"non-zeros")
    return any(_COMMENT.match(line.replace(b"\xc2\xa0", b" ")) for _, line in lines)
