"""CPLEX LP files, through ``dimod.lp``.

That parser passes over what it does not know, such as a second objective, so the sections are
checked here first.
"""

import re

import dimod
import numpy as np

from .._foreign import CONSTRAINTS
from .._model import build_model
from .._source import Source
from .comments import apply_terms

_SENSE = rb"m(?:in|ax)(?:imi[sz]e|imum)?"
_SECTIONS = {
    "objective": _SENSE,
    "constraints": rb"subject\s+to|such\s+that|s\.t\.|st",
    "special": rb"sos|(?:lazy|general)\s+constraints",
    "bounds": rb"bounds?",
    "variables": rb"bin(?:ary|aries)?|gen(?:erals?)?|integers?|semi(?:s|-continuous)?",
}
_HEADING = re.compile(
    rb"(?im)^[ \t]*+(?:%s)(?=\s)(?![ \t]*:)"
    % b"|".join(b"(?P<%s>%s)" % (name.encode(), words) for name, words in _SECTIONS.items())
)
_END = re.compile(rb"(?im)^[ \t]*+end(?=\s)(?![ \t]*:)")
_LAST_END = re.compile(rb"(?im)^[ \t]*+end[ \t]*+$")
_COMMENT = re.compile(rb"\\\*(?s:[^\\]*?)\*\\|\\.*")
_START = re.compile(rb"\s*+(%s)(?=[\s:])(\s++[^\s:]++[ \t]*+:)?" % _SENSE, re.IGNORECASE)
_LATER_HEADING = re.compile(
    rb"(?im)^[ \t]*+((subject to|such that|s\.t\.|bounds|binar(y|ies))\s|(st|bin)[ \t]*+$)"
)
_NUMBERS_ALONE = re.compile(rb"(?m)^[ \t]*+[-\d.]++(?:[ \t,;]++[-\d.]++)++[ \t,;]*+$")
# dimod would read the rest of such a line as the start of the next constraint.
_PAST_THE_NUMBER = re.compile(
    rb"[<>=]\s*+[-+]?\s*+[\d.]++(?:[eE][-+]?\d++)?+[ \t]*+[^\s:]++(?![ \t]*:)"
)
_LOOSE_SENSE = re.compile(rb"(?<!-)=?([<>])=?")


def matches(source: Source) -> bool:
    """Whether the text starts with an objective's sense, as a title such as "Max cut" also does."""
    text, *_ = _END.split(_COMMENT.sub(b"", source.opening), 1)
    if not (start := _START.match(text)):
        return False
    if source.suffix == ".lp" or (start[2] and b"+" in text and not source.is_short):
        return True
    # A table's title may hold any words, but is followed by lines of numbers.
    return bool(_LATER_HEADING.search(text) and not _NUMBERS_ALONE.search(text))


def read(source: Source) -> dimod.BinaryQuadraticModel | dimod.ConstrainedQuadraticModel:
    """Integers from 0 to 1 count as binary, and variables that their bounds fix as constants."""
    cqm, source.is_maximised = _parse(source)
    if cqm.constraints and not source.takes_constraints:
        raise source.error(f"this LP file has {CONSTRAINTS}")
    fixed, is_qubo = {}, not cqm.constraints
    for variable in cqm.variables:
        low, high = cqm.lower_bound(variable), cqm.upper_bound(variable)
        is_whole = cqm.vartype(variable) is not dimod.REAL
        if is_whole:
            low, high = np.ceil(low), np.floor(high)
        if low == high and not (is_whole and cqm.constraints):
            fixed[variable] = low
        elif not is_whole or (low, high) != (0, 1):
            is_qubo = False
            if not (source.takes_constraints and (is_whole or cqm.constraints)):
                raise source.error(
                    f"{variable!r} is not binary, as a QUBO's variables must be: list it under "
                    "Binary or, if it is an integer, under General for 'fasthare-ocean solve'"
                )
    if fixed:
        source.notes.append(f"Variables that their bounds fix ({len(fixed):,}) became constants.")
        cqm.fix_variables(fixed)
    if source.is_maximised:
        source.notes.insert(0, "That is to be maximised, so its sign was turned.")
    if not is_qubo:
        return cqm

    labels, objective = list(cqm.variables), cqm.objective
    place_of = {label: place for place, label in enumerate(labels)}
    terms = [(place_of[v], place_of[v], bias) for v, bias in objective.iter_linear()]
    terms += [(place_of[u], place_of[v], bias) for u, v, bias in objective.iter_quadratic()]
    source.check_size(len(labels), len(terms))
    i, j, biases = np.array(terms, np.float64).reshape(-1, 3).T
    offset = float(objective.offset)
    bqm = build_model(source, "BINARY", (labels, i.astype(int), j.astype(int), biases), offset)
    source.has_offset = bool(offset)
    apply_terms(source, bqm, source.is_maximised, re.compile(r"\\"))
    return bqm


def _parse(source: Source) -> tuple[dimod.ConstrainedQuadraticModel, bool]:
    """The model, to be minimised, and whether the file maximises."""
    text = _COMMENT.sub(lambda comment: b"\n" * comment[0].count(b"\n"), source.text)
    text = text.replace("\xa0".encode(), b" ").replace("\N{MINUS SIGN}".encode(), b"-")
    text, *rest = _END.split(text, 1)
    start, headings = _START.match(text), list(_HEADING.finditer(text))
    if start is None or not headings or headings[0].start("objective") != start.start(1):
        raise source.error("expected a CPLEX LP file, which starts with Minimize or Maximize")
    sections = dict.fromkeys(_SECTIONS, b"")
    for heading, end in zip(headings, [*(h.start() for h in headings[1:]), None], strict=True):
        sections[str(heading.lastgroup)] += text[heading.end() : end]
    if sections["special"].strip():
        raise source.error("this LP file has SOS, lazy or general constraints: make them linear")
    if stray := _PAST_THE_NUMBER.search(sections["constraints"]):
        raise source.error(f"a constraint must end in a number, not in {stray[0].decode()!r}")
    if any(later["objective"] for later in headings[1:]) or sections["objective"].count(b":") > 1:
        raise source.error("this LP file has more than one objective")
    if not rest:
        raise source.error("this LP file does not close with End: it may be truncated")
    if after := rest[0].lstrip():
        line = (text + rest[0].removesuffix(after)).count(b"\n") + 1
        if _LAST_END.search(after, 1):
            raise source.error("this LP file goes on to a second End: keep one model in it", line)
        source.note_rest(line, "End")
    if sections["objective"].rstrip().endswith((b"+", b"-")):
        raise source.error("the objective ends in a sign")
    in_name = np.frombuffer(sections["variables"], np.uint8) > ord(" ")
    source.check_size(int(np.count_nonzero(in_name[1:] > in_name[:-1])), 0)

    sense = start[1][:3].lower()  # dimod does not know every spelling
    try:
        body = _LOOSE_SENSE.sub(rb"\1=", text[start.end(1) :])
        return dimod.lp.loads(sense + body + b"End\n"), sense == b"max"
    except (ValueError, RuntimeError, IndexError) as error:
        raise source.error(
            f"dimod.lp cannot parse this LP file ({error}); it needs products inside '+ [ ]/2', "
            "constraints with one sense and a number on the right, "
            "and names that hold no square bracket and start with neither 'inf' nor 'nan'"
        ) from None
