"""What a file's comments say of its model: the vartype, an offset and a scale."""

import re
from collections.abc import Iterator

import dimod
import numpy as np

from .._source import Source
from . import scanner

# Patterns are matched against `_plain` text in lower case.
_VARTYPES = {"spin": "SPIN", "spins": "SPIN", "ising": "SPIN"}
_VARTYPES |= {"binary": "BINARY", "boolean": "BINARY", "qubo": "BINARY"}
_VARTYPE_WORDS = (b"type", b"domain")
# Python prints a vartype as Vartype.SPIN, or as <Vartype.SPIN: frozenset({1, -1})>.
_VALUES = r"(?:(?:: frozenset| ?)\([-+\d ,/]*\)>?)?"
_ENUM = r"(?:(?:dimod|vartypes?)\.)*"
_KEY = r"var(?:iable)?s?[ _-]?(?:types?|domain)"
_NAME = rf"({'|'.join(_VARTYPES)})\b{_VALUES}"
_VARTYPE = (
    rf"(?:the )?(?:(?:bqm|model|dimod)[ _.])?{_KEY}(?: of the \w+)?(?: is)?\W++{_ENUM}{_NAME}"
)
_VARTYPE_MENTION = re.compile(rf"{_KEY}.*?\b{_NAME}")
_SETTINGS = r"(?:\W*+(?:[a-z_]++\W++\d[-+\d.e]*+|\d++ [a-z]++))*+\W*+"  # "n=4" or "4 sites"
_VARTYPE_LINE = re.compile(rf"\W*+(?:c\W++)?{_SETTINGS}{_VARTYPE}{_SETTINGS}")
_DIMOD_VARTYPE = re.compile(rf" ?#.*?vartype[\W_]*?[:=]\W*{_ENUM}(\w*)")

MARKER = re.compile(r"^\s*c\b|[#%]|^\s*(//|[*!])|^(?=[a-z_ ]*(offset|constant|scale) ?[:=])")
# Where labels are numbers, words need no marker. A title's "scale 20" may be a size, though.
MARKER_OR_NONE = re.compile(rf"{MARKER.pattern}|^(?!.*([#%]|scal))")

_KIND = r"the|objective|obj|energy|constant|total|global|overall|bqm|model"
_OWN_KIND = {"BINARY": "qubo", "SPIN": "ising"}  # the other's offset is that of a conversion
_OFFSET = (
    rf"(?:(?:{_KIND}|%(own)s|additive|function|hamiltonian|value)[ _]?){{0,4}}"
    r"(?:offset|const(?:ant|\.(?!\d))?|(?<=energy[ _])shift)"
    r"(?:[ _]?energy)?(?:[ _]?(?:term|value|part|shift))?"
    r"(?:[ _](?:of|in|for|(?:to add|to be added|added) to)"
    rf"(?:[ _](?:{_KIND}|%(own)s|this|cost|function|hamiltonian|problem)){{1,3}})?"
)
_SCALE = rf"(?:(?:{_KIND}|%(own)s)[ _]?){{0,3}}(scale)(?:[ _]?(?:term|factor|value))?"
_NUMBER = r"[-+\N{MINUS SIGN}]?(?:[.,]?\d(?:[\d.]|,(?=\d)|[ed][-+]?)*|nan|inf)(?!\w)"
_STATEMENTS = {
    vartype: re.compile(
        rf"(?<![a-z])(?:{_OFFSET}|{_SCALE})(?: ?\([a-z ]*\))?(?: is| equals| ?->)?"
        rf"[\s,;|:=]*?({_NUMBER})" % {"own": own}
    )
    for vartype, own in _OWN_KIND.items()
}
_NAMED_CONSTANT = re.compile(rf"\W*(?:{_OFFSET})\W*" % {"own": "the"})
_ABOVE_NUMBER = re.compile(rb'(?m)^(.++)(\n\s*+)"?([-+.\d][-+.\deE]*+)[ \t",;]*+(?=\n)')
_ANY_VARTYPE = rf"{_KEY}\W*[\w.]+{_VALUES}"
_FILLER = re.compile(rf"({_ANY_VARTYPE}|[\s,;|#%\0])*+")
_OTHER_FIELDS = re.compile(rf"({_ANY_VARTYPE}|\w++ *+[:=] *+[-+\w.]++(?!\0)|[\s,;|#%\0])*+")
_WORDS = (b"offset", b"const", b"shift", b"scal", b"multiplier", b"prefactor")
_MENTION = re.compile(
    r"(offsets?|const(ant)?|shift(ed)?|(?<!up)scal(e|ed|ing)|multiplier|prefactor)"
    r"(?!-?[a-z])|objectiveoffset"
)
_LONGEST_COMMENT = 500
_LONGEST_TITLE = 4096


def with_named_constant(text: bytes) -> bytes:
    """Make one comment of ``# constant`` and a number below it, which is then no size or entry."""
    for found in _ABOVE_NUMBER.finditer(text, 0, _LONGEST_TITLE):
        if _NAMED_CONSTANT.fullmatch(_plain(found[1].lower())):
            return text[: found.start()] + found.expand(rb"# offset \3\2") + text[found.end() :]
    return text


def stated_vartype(source: Source) -> str | None:
    """The vartype of dimod's comment ``# vartype=SPIN``, or of a line that says only as much."""
    stated = None
    for offset, line in source.lines_with(*_VARTYPE_WORDS):
        text = _plain(line)
        if match := _DIMOD_VARTYPE.match(text) or _VARTYPE_LINE.fullmatch(text):
            name = _VARTYPES.get(match[1], match[1].upper())
            if name not in ("SPIN", "BINARY") or stated not in (None, name):
                problem = f"expected the vartype {stated or 'SPIN or BINARY'} but found {name!r}"
                raise source.error(problem, source.line_at(offset))
            stated = name
    return stated


def apply_terms(
    source: Source, bqm: dimod.BinaryQuadraticModel, is_negated: bool, marker: re.Pattern[str]
) -> None:
    """Turn the energy E into scale * (offset + E), by comments such as ``c offset : 6.25``.

    If E is minus the file's objective, an offset could belong to either, so it is only reported.
    """
    _note_doubts(source, marker, is_negated, bqm.vartype.name)
    terms = _stated_terms(source, marker, bqm.vartype.name)
    if source.has_offset and abs(terms.pop("offset", bqm.offset)) != abs(bqm.offset):
        source.notes.append("The comments' offset was not applied, as the model has its own.")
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


def _comments_with(
    source: Source, marker: re.Pattern[str], *words: bytes
) -> Iterator[tuple[int, str]]:
    """The offset and the comment of each line with one of these words, in plain spelling."""
    for offset, line in source.lines_with(*words):
        if not marker.search(_plain(line[:_LONGEST_COMMENT])):
            continue
        if opening := marker.search(text := _plain(line)):
            yield offset, text[opening.end() :]


def _plain(line: bytes) -> str:
    """Without what Python prints, or a spreadsheet saves, around words and numbers."""
    text = re.sub(r"""["'{}]|np\.\w{,9}\(([^()]*)\)""", r"\1", line.decode(errors="replace"))
    return re.sub(r"[\s;|]+|,(?=\D|$)|(?<=\D),", " ", text).rstrip().removesuffix(".")


def _note_doubts(source: Source, marker: re.Pattern[str], is_negated: bool, vartype: str) -> None:
    """Name a comment that seems to contradict the reading."""
    for _, comment in _comments_with(source, marker, *_VARTYPE_WORDS):
        found = _VARTYPE_MENTION.search(comment, 0, _LONGEST_COMMENT)
        if found and (named := _VARTYPES[found[1]]) != vartype:
            source.notes.append(f"The comments' vartype {named} does not fit this format.")
    for offset, comment in _comments_with(source, marker, b"maximi"):
        if "maximi" in comment and not is_negated:
            line = source.line_at(offset)
            source.notes.append(f"Line {line} speaks of maximising, but the energy is minimised.")
            return


def _stated_terms(source: Source, marker: re.Pattern[str], vartype: str) -> dict[str, float]:
    terms: dict[str, float] = {}
    unclear = []
    statement = _STATEMENTS[vartype]
    for offset, comment in _comments_with(source, marker, *_WORDS):
        found = statement.findall(comment) if len(comment) <= _LONGEST_COMMENT else []
        # Among a generator's settings, as in "loc=0 scale=2", a scale is not the energy's.
        filler = _FILLER if "scal" in comment else _OTHER_FIELDS
        rest = statement.sub("\0", comment).partition(" #")[0] if found else comment
        is_clear = bool(found and filler.fullmatch(rest))
        has_value = re.search(r"\d|[:=]$|objectiveoffset", comment)
        if has_value and _MENTION.search(rest if is_clear else comment):
            unclear.append(offset)
        for word, number in found * is_clear:
            name = word or "offset"
            _, _, (value,), (mark,) = scanner.scan(number.encode() + b"\n", b";", False)
            if np.isnan(value) or (name == "scale" and value == 0):
                problem = f"{number!r} cannot be the {name}"
            elif mark == scanner.COMMA | scanner.GROUPED:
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
