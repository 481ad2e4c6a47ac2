"""Variable labels as the headings of a table of samples."""

import re
from collections.abc import Hashable, Iterable, Sequence
from unicodedata import normalize

VECTORS = ("energy", "num_occurrences", "chain_break_fraction", "child_energy")

# What begins with a letter stays text in a spreadsheet, except for truth values and dates.
_STAYS_TEXT = re.compile(
    r"(?!sep=)"  # Excel takes this for the name of the separator
    rf"(?!(true|false|{'|'.join(VECTORS)})$)"
    r"(?!(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d)"
    r"[^\W\d](.*\S)?",
    re.IGNORECASE,
)
_FLOAT = re.compile(r"-?[0-9]+(?=[.e])(\.[0-9]+)?(e[-+]?[0-9]+)?", re.IGNORECASE)
_IN_TUPLES = re.compile(r"(?:,|(?:, nan|, None)+)(?=\)$)|(?<=\d)\.0(?=[,)])|np\.\w+\(([^()]*)\)")


def column_name(label: Hashable) -> str:
    """A heading that no other label has, and that a spreadsheet neither runs nor converts.

    It holds no tab and no semicolon: a spreadsheet that splits at those ignores the quotes
    around a later heading, and would run the rest of ``x;=1+1``.
    """
    is_split = isinstance(label, str) and ";" in label
    return (_escaped(str(label)) if is_split else _plain_name(label)).replace(";", r"\x3b")


def _plain_name(label: Hashable) -> str:
    """The heading with its semicolons, as release 0.1 wrote it."""
    if not isinstance(label, str) or (label.isprintable() and _STAYS_TEXT.fullmatch(label)):
        return str(label)
    return _escaped(label)


def _escaped(label: str) -> str:
    letters = (c if c.isprintable() and c != "\\" else ascii(c)[1:-1] for c in label)
    return re.sub(r" \Z", r"\\x20", "'" + "".join(letters))


def find_columns(headings: Sequence[str], labels: Sequence[Hashable]) -> list[int | None]:
    """Each label's column, under the heading that any release or plain `str` gives it."""
    column_of = {heading: column for column, heading in enumerate(headings)}
    found: list[int | None] = [None] * len(labels)
    for spell in (column_name, _plain_name, _loosely):
        if spell is _loosely:
            column_of = {_loosely(heading): column for heading, column in column_of.items()}
        pairs = zip(labels, found, strict=True)
        found = [column_of.pop(spell(label), None) if at is None else at for label, at in pairs]
    return found


def stacked_names(columns: Iterable[Sequence[str]], labels: Sequence[Hashable]) -> list[str]:
    """The headings of columns above which each part of a tuple has a row of its own."""

    def key(parts: Iterable[Hashable]) -> str:
        return re.sub(r"(\n(nan|None)?)+$", "", "\n".join(map(_loosely, parts)))

    names = {key(label): column_name(label) for label in labels if isinstance(label, tuple)}
    return [names.get(parts, parts.replace("\n", " ")) for parts in map(key, columns)]


def _loosely(label: Hashable) -> str:
    """Editors compose accents, NumPy writes 7 as 7.000e+00, and pandas pads short tuples."""
    text = normalize("NFC", str(label).strip())
    if _FLOAT.fullmatch(text) and float(text).is_integer():
        return str(int(float(text)))
    return _IN_TUPLES.sub(r"\1", text) if text.startswith("(") else text
