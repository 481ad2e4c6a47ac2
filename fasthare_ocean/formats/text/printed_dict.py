"""What ``print(Q)`` shows of a dict ``{(u, v): bias}``. It is matched, and never run."""

import ast
import re
import warnings
from collections.abc import Hashable
from contextlib import suppress

import dimod
import numpy as np

from .._model import build_model
from .._source import Source
from .comments import MARKER, apply_terms, stated_vartype

_NUMBER = rb"[-+]?(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?+"
_STRING = rb"""'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+\""""
_NUMPY = rb"(?:np|numpy)\.(?:float|u?int|str_)\d*\("  # NumPy 2 prints 1.5 as np.float64(1.5)
_ATOM = rb"(?:%s|%s|%s(?:%s|%s)\))" % (_NUMBER, _STRING, _NUMPY, _NUMBER, _STRING)
_TUPLE = rb"(?:%s|\((?:\s*+%%s\s*+(?:,|(?=\))))*+\s*+\))" % _ATOM
_LABEL = _TUPLE % (_TUPLE % _ATOM)
_BIAS = rb"(?:%s(%s)\)|(%s))" % (_NUMPY, _NUMBER, _NUMBER)
_GAP = rb"(?:\s|#.*+)*+"

# As in `Q = {`, `defaultdict(<class 'int'>, {`, and the `({` of a pair (Q, offset).
_START = re.compile(
    rb"%s(?:(?P<name>[\w ]++)[=:]\s*+)?(?P<pair>\(\s*+)?"
    rb"(?P<call>(?:defaultdict|Counter|OrderedDict)\([^{\n]*+\s*+)?\{%s(?=\()" % (_GAP, _GAP)
)
_ITEM = re.compile(
    rb"\(\s*+(%s)\s*+,\s*+(%s)\s*+\)\s*+:\s*+%s%s(?:,%s|(?=\}))"
    % (_LABEL, _LABEL, _BIAS, _GAP, _GAP)
)
_OFFSET = rb"\s*+,\s*+%s\s*+\)" % _BIAS
_WRAPPED = re.compile(rb"(%s)|%s(%s|%s)\)" % (_STRING, _NUMPY, _NUMBER, _STRING))
_SAMPLE_ITEM = re.compile(rf"""[{{,]\s*+((?:{_STRING.decode()}|[^:'"])++):([^,}}]++)""")


def items_of_sample(printed: str) -> dict[str, str] | None:
    """The labels and values of a printed dict ``{label: value}`` as text, if it is whole."""
    text = _WRAPPED.sub(rb"\1\2", printed.encode()).decode()
    items, at = {}, 0
    while item := _SAMPLE_ITEM.match(text, at):
        label, at = item[1], item.end()
        if label[0] in "'\"":
            escaped = label[1:-1].encode("latin-1", "backslashreplace")
            label = escaped.decode("unicode_escape", "replace")
        items[label] = item[2]
    return items if text[at:] in ("}", "{}") else None


def matches(source: Source) -> bool:
    """Whether the text opens a dict whose first key is a tuple."""
    return _START.match(source.opening) is not None


def read(source: Source) -> dimod.BinaryQuadraticModel:
    """As ``dimod.BQM.from_qubo`` does, this adds (u, v) to (v, u)."""
    text = source.text
    if not (start := _START.match(text)):
        raise source.error("expected a dict such as {(0, 0): -1.0, (0, 1): 2.0}")
    at = start.end()
    places: dict[Hashable, int] = {}
    spellings: dict[bytes, int] = {}
    ends, biases = [], []
    while item := _ITEM.match(text, at):
        for spelling in item.group(1, 2):
            if spelling not in spellings:
                label = _label(source, spelling, at)
                spellings[spelling] = places.setdefault(label, len(places))
            ends.append(spellings[spelling])
        biases.append(float(item[3] or item[4]))
        at = item.end()
    offset = _read_end(source, start, at)

    source.check_size(len(places), len(biases))
    labels = list(places)
    i, j = np.array(ends, np.int64).reshape(-1, 2).T
    keys = np.sort(i * len(labels) + j)
    for key in keys[1:][keys[1:] == keys[:-1]][:1].tolist():
        pair = tuple(labels[place] for place in divmod(key, len(labels)))
        raise source.error(f"the key {pair!r} occurs more than once, which it cannot in a dict")
    if all(type(label) is int for label in labels):
        order = sorted(range(len(labels)), key=labels.__getitem__)  # type: ignore[arg-type]
        labels, (i, j) = [labels[place] for place in order], np.argsort(order)[np.array([i, j])]
    vartype = stated_vartype(source) or source.vartype
    if not vartype and (start["name"] or b"").strip() == b"J":
        raise source.error(
            "a dict named J may be an Ising model or a QUBO: "
            "pass --vartype SPIN or --vartype BINARY"
        )
    bqm = build_model(source, vartype or "BINARY", (labels, i, j, np.array(biases)), offset)
    source.has_offset = bool(start["pair"])
    apply_terms(source, bqm, is_negated=False, marker=MARKER)
    return bqm


def _label(source: Source, spelling: bytes, at: int) -> Hashable:
    """The pattern has let through only numbers, strings and tuples of them."""
    with suppress(SyntaxError, ValueError, OverflowError):
        if spelling.isdigit() and len(spelling) < 19:
            return int(spelling)
        if spelling[:1] in b"'\"" and b"\\" not in spelling:
            return spelling[1:-1].decode()
        with warnings.catch_warnings(action="ignore"):  # of unknown escapes
            label = ast.literal_eval(_WRAPPED.sub(rb"\1\2", spelling).decode())
        dimod.variables.Variables([label])
        return label
    raise source.error(f"{spelling[:40]!r} cannot be a label", source.line_at(at))


def _read_end(source: Source, start: re.Match[bytes], at: int) -> float:
    """Check that the dict ends here, and return the offset that is paired with it."""
    closing = rb"\}" + rb"\s*+\)" * bool(start["call"]) + _OFFSET * bool(start["pair"]) + _GAP
    if end := re.compile(closing).fullmatch(source.text, at):
        return float(end[1] or end[2]) if start["pair"] else 0.0
    found = source.text[at : at + 40].partition(b"\n")[0].decode(errors="replace")
    if found.startswith("}"):
        found = " ".join(source.text[at : at + 40].decode(errors="replace").split())
        problem = f"expected the file to end with the dict, but found {found!r}"
        problem += "; an offset can be given as (Q, 2.5) or in a comment, '# offset: 2.5'"
    else:
        problem = f"expected an item such as (0, 1): 2.5, but found {found!r}"
        if source.text.find(b"}", at) < 0:
            problem += "; the file may be truncated"
    raise source.error(problem, source.line_at(min(at, len(source.text) - 1)))
