"""Hypothesis strategies that damage a file's bytes or a JSON document."""

from hypothesis import settings
from hypothesis import strategies as st

FUZZ = settings(max_examples=80, derandomize=True, deadline=None, database=None)

_LETTERS = [bytes([letter]) for letter in b'\n \t,;"#-.e019[a']
_WORDS = [b"", b"nan", b"1e308", b"9" * 20, b"\xff" * 4, "\N{MINUS SIGN}".encode()]
_PIECES = st.binary(max_size=3) | st.sampled_from(_LETTERS + _WORDS)
_VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.text(max_size=2)
    | st.integers(-2, 5)
    | st.sampled_from([2**31, 2**64, -(10**30)]),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=1), inner, max_size=2)
    ),
    max_leaves=5,
)


@st.composite
def damaged_bytes(draw, content):
    for _ in range(draw(st.integers(1, 4))):
        start, piece = draw(st.integers(0, len(content))), draw(_PIECES)
        end = start + draw(st.sampled_from([len(piece), len(piece), 0, 1, 5, 1000]))
        content = content[:start] + piece + content[end:]
    return content


@st.composite
def damaged_json(draw, value):
    """The document with one value, at any depth, replaced."""
    if not isinstance(value, dict | list) or not value or draw(st.integers(0, 4)) == 4:
        return draw(_VALUES)
    copy = value.copy()
    key = draw(st.sampled_from(list(value) if isinstance(value, dict) else range(len(value))))
    copy[key] = draw(damaged_json(value[key]))
    return copy
