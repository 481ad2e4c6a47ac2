"""Variable labels as the headings of a table of samples."""

import re
from collections.abc import Hashable, Sequence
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
_FLOAT = re.compile(r"-?[0-9]+\.[0-9]+(e[-+][0-9]+)?", re.IGNORECASE)
_NEEDS_ESCAPE = re.compile(r"[^ -~]|\\| \Z")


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
    return "'" + _NEEDS_ESCAPE.sub(_escape, label)


def find_columns(headings: Sequence[str], labels: Sequence[Hashable]) -> list[int | None]:
    """Each label's column, under the heading that any release or plain `str` gives it."""
    column_of = {heading: column for column, heading in enumerate(headings)}
    exact = [column_of.pop(column_name(label), None) for label in labels]
    exact = [
        column_of.pop(_plain_name(label), None) if column is None else column
        for label, column in zip(labels, exact, strict=True)
    ]
    loose = {_loosely(heading): column for heading, column in column_of.items()}
    return [
        loose.pop(_loosely(label), None) if column is None else column
        for label, column in zip(labels, exact, strict=True)
    ]


def _loosely(label: Hashable) -> str:
    """Editors compose accents or take them apart, and NumPy writes 7 as 7.0 or 7.000e+00."""
    text = normalize("NFC", str(label).strip())
    if _FLOAT.fullmatch(text) and float(text).is_integer():
        return str(int(float(text)))
    return text


def _escape(match: re.Match[str]) -> str:
    letter = match[0]
    if letter == " ":
        return r"\x20"
    return letter if letter.isprintable() and letter != "\\" else ascii(letter)[1:-1]
