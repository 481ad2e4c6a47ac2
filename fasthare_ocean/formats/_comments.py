"""What a file's comments say of its model: the vartype, an offset and a scale."""

import re

import dimod
import numpy as np

from . import _scan
from ._source import Source

_VARTYPE = re.compile(rb'[ \t"]*#.*?vartype[\W_]*?[:=]\W*(\w*)')
_MARKER = re.compile(r"^\s*c\b|[#%]|^(?=[a-z_ ]*(offset|constant|scale) ?[:=])")
_NAME = r"(?<![a-z])(?:objective|obj|energy|constant|qubo|ising|bqm|model)?[ _]?"
_TERM = r"(offset|constant|scale)(?:[ _]?(?:term|factor|value))?"
_NUMBER = r"[-+\N{MINUS SIGN}]?(?:[.,]?\d(?:[\d.]|,(?=\d)|[ed][-+]?)*|nan|inf)(?!\w)"
_STATEMENT = re.compile(rf"{_NAME}{_TERM}(?: ?\([a-z ]*\))?[\s,;|:=]*?({_NUMBER})")
_FILLER = re.compile(r"(vartype\W*\w+|[\s,;|#%])*+")
_LONGEST_COMMENT = 500


def stated_vartype(source: Source) -> str | None:
    """The vartype of dimod's comment ``# vartype=SPIN``."""
    stated = None
    for offset, line in source.lines_with(b"vartype"):
        if match := _VARTYPE.match(line):
            name = match[1].decode().upper()
            if name not in ("SPIN", "BINARY") or stated not in (None, name):
                problem = f"expected the vartype {stated or 'SPIN or BINARY'} but found {name!r}"
                raise source.error(problem, source.line_at(offset))
            stated = name
    return stated


def apply_terms(
    source: Source,
    bqm: dimod.BinaryQuadraticModel,
    is_negated: bool,
    marker: re.Pattern[str] = _MARKER,
) -> None:
    """Turn the energy E into scale * (offset + E), by comments such as ``c offset : 6.25``.

    Args:
        source: The file.
        bqm: The model of its entries.
        is_negated: Whether E is minus the file's objective. An offset could then belong to
            either, so it is only reported.
        marker: What opens a comment.
    """
    terms = _stated_terms(source, marker)
    offset, scale = terms.get("offset", 0.0), terms.get("scale", 1.0)
    if (offset, scale) == (0, 1):
        return
    named = " and ".join(f"{name} {value:.15g}" for name, value in terms.items())
    if is_negated:
        source.notes.append(f"The comments' {named} is not in the energy, as its sign is open.")
        return
    bqm.offset += offset
    if scale != 1:
        bqm.scale(scale)
    linear, (_, _, quadratic), total = bqm.to_numpy_vectors(sort_labels=False)
    if not (np.isfinite(linear).all() and np.isfinite(quadratic).all() and np.isfinite(total)):
        raise source.error(f"with the comments' {named}, a bias overflows")
    how = "the energy is scale * (offset + that)" if scale != 1 else "the offset is added"
    source.notes.append(f"The comments give {named}: {how}.")


def _stated_terms(source: Source, marker: re.Pattern[str]) -> dict[str, float]:
    terms: dict[str, float] = {}
    unclear = []
    for offset, line in source.lines_with(b"offset", b"constant", b"scale"):
        text = line[:_LONGEST_COMMENT].decode(errors="replace").replace('"', "")
        text = re.sub(r"[\s;|]+|,(?=\D)|(?<=\D),", " ", text)  # as a spreadsheet may save it
        if not (opening := marker.search(text)):
            continue
        comment = text[opening.end() :]
        if not _FILLER.fullmatch(_STATEMENT.sub("", comment).partition(" #")[0]):
            if re.search(r"\b(offset|constant|scale)\b(?!-).*\d|objectiveoffset", comment):
                unclear.append(offset)
            continue
        for word, number in _STATEMENT.findall(comment):
            name = "scale" if word == "scale" else "offset"
            _, _, (value,), (mark,) = _scan.scan(number.encode() + b"\n", b";", False)
            if np.isnan(value) or (name == "scale" and value == 0):
                problem = f"{number!r} cannot be the {name}"
            elif mark == _scan.COMMA | _scan.GROUPED:
                problem = f"the {name} {number!r} is ambiguous: write it without a comma"
            elif terms.setdefault(name, float(value)) != value:
                problem = f"a second {name} contradicts the first, {terms[name]:.15g}"
            else:
                continue
            raise source.error(problem, source.line_at(offset))
    if unclear:
        source.notes.append(
            f"The comment on line {source.line_at(unclear[0])} may give an offset or a scale, "
            "and was not applied; one such as '# offset: 2.5' would be."
        )
    return terms
