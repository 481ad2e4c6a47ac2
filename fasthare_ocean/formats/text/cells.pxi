# Cut text into rows of numbers.
#
# NumPy's readers want rectangles and forget where a row came from. Model files have headers,
# comments and trailers of other widths, and their errors must name a line.
#
# The text is UTF-8 and every line, the last too, ends in a line feed. That feed stops every loop
# here. The separator is one character, where a space stands for any run of spaces and tabs.

from cpython.conversion cimport PyOS_string_to_double
from libc.math cimport NAN, isfinite
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, strncmp
from libcpp.string cimport string
from libcpp.vector cimport vector

import numpy as np

cdef enum:
    HAS_POINT = 1
    HAS_COMMA = 2
    MAY_GROUP = 4  # as in 1,234 and 1.234, where the mark might set off thousands

cdef struct Cell:
    const char* start
    const char* end

cdef struct Digits:
    uint64_t value  # of as many leading digits as a double holds exactly
    int64_t dropped
    bint is_rounded

cdef double[23] EXACT_POWERS = [float(f"1e{power}") for power in range(23)]

POINT, COMMA, GROUPED = HAS_POINT, HAS_COMMA, MAY_GROUP


def scan(bytes text, bytes separator, bint skip_c_lines):
    """Read every line that is neither blank nor a comment.

    Returns:
        Each row's offset in the text; each row's number of cells, less empty ones at its end;
        each cell's value, NaN unless it is a finite number; and each cell's decimal mark.
    """
    cdef vector[int64_t] offsets, widths
    cdef vector[double] values
    cdef vector[uint8_t] marks
    cdef const char* begin = _checked(text)
    cdef const char* end = begin + len(text)
    cdef const char* at = begin
    cdef const char* line
    cdef char between = separator[0]
    cdef size_t first, filled
    cdef uint8_t mark
    cdef Cell cell
    cdef string scratch

    while at < end:
        line = at
        first = filled = values.size()
        if not _is_comment(at, skip_c_lines):
            while _next_cell(&at, between, &cell):
                values.push_back(_number(cell, &mark, scratch))
                marks.push_back(mark)
                if cell.end > cell.start:
                    filled = values.size()
            values.resize(filled)
            marks.resize(filled)
        if filled > first:
            offsets.push_back(line - begin)
            widths.push_back(filled - first)
        while at[0] != b"\n":
            at += 1
        at += 1

    return (
        _copy(offsets.data(), offsets.size(), np.int64),
        _copy(widths.data(), widths.size(), np.int64),
        _copy(values.data(), values.size(), np.float64),
        _copy(marks.data(), marks.size(), np.uint8),
    )


def split(bytes text, Py_ssize_t offset, bytes separator, Py_ssize_t count):
    """Return the text of the first `count` cells of the row that starts at `offset`."""
    if not 0 <= offset < len(text):
        raise IndexError("the row lies outside the text")
    cdef const char* at = _checked(text) + offset
    cdef Cell cell
    cells = []
    while len(cells) < count and _next_cell(&at, separator[0], &cell):
        cells.append(cell.start[:cell.end - cell.start].decode().replace('""', '"'))
    return cells


cdef const char* _checked(bytes text) except NULL:
    if not text.endswith(b"\n"):
        raise ValueError("the text must end in a line feed")
    return text


cdef object _copy(const void* data, size_t count, dtype):
    array = np.empty(count, dtype)
    cdef uint8_t[::1] target = array.view(np.uint8)
    if count:
        memcpy(&target[0], data, target.shape[0])
    return array


cdef inline bint _is_blank(char letter) noexcept:
    return letter == b" " or letter == b"\t"


cdef inline const char* _after_digits(const char* at, Digits* digits) noexcept:
    while c"0" <= at[0] <= c"9":
        if digits.value < 900_000_000_000_000LL:
            digits.value = 10 * digits.value + (at[0] - c"0")
        else:
            digits.dropped += 1
            digits.is_rounded |= at[0] != b"0"
        at += 1
    return at


cdef inline bint _is_comment(const char* at, bint skip_c_lines) noexcept:
    # A spreadsheet quotes a comment that holds its separator.
    while _is_blank(at[0]) or at[0] == b'"':
        at += 1
    if _opens_comment(at) or at[0] == b"%" or (at[0] == b"`" and strncmp(at, b"```", 3) == 0):
        return True
    return skip_c_lines and (at[0] == b"c" or at[0] == b"C")


cdef inline bint _opens_comment(const char* at) noexcept:
    """A # does, except in a spreadsheet's #N/A, #DIV/0! or #NAME?, which is a damaged value."""
    if at[0] != b"#":
        return False
    cdef const char* end = at + 1
    while c"A" <= end[0] <= c"Z" or end[0] == b"/" or end[0] == b"0":
        end += 1
    return not (end > at + 3 and end[0] in b"!?" or strncmp(at, b"#N/A", 4) == 0)


cdef inline bint _next_cell(const char** position, char separator, Cell* cell) noexcept:
    """Step over one cell, without its padding and quotes. False at the end of the row."""
    cdef bint spaced = separator == b" "
    cdef const char* at = position[0]
    while _is_blank(at[0]) and (spaced or at[0] != separator):
        at += 1
    if at[0] == b"\n" or (spaced and _opens_comment(at)):
        return False

    cell.start = at
    cdef const char* closing = NULL
    if at[0] == b'"':
        at += 1
        while at[0] != b"\n" and (at[0] != b'"' or at[1] == b'"'):
            at += 2 if at[0] == b'"' else 1
        if at[0] == b'"':
            closing = at
    while at[0] != b"\n" and at[0] != separator and not (spaced and at[0] == b"\t"):
        at += 1
    position[0] = at + (at[0] != b"\n")

    cell.end = at
    _trim(cell)
    if closing != NULL and closing + 1 == cell.end:
        cell.start += 1
        cell.end -= 1
        _trim(cell)
    return True


cdef inline void _trim(Cell* cell) noexcept:
    while cell.start < cell.end and _is_blank(cell.start[0]):
        cell.start += 1
    while cell.start < cell.end and _is_blank((cell.end - 1)[0]):
        cell.end -= 1


cdef inline double _number(Cell cell, uint8_t* mark, string& scratch) except? -1:
    """Parse [sign] digits [. or , digits] [e or Fortran's d, exponent]; else return NaN."""
    cdef const char* at = cell.start
    cdef double sign = 1
    mark[0] = 0
    if cell.end - at > 3 and at[0] == b"\xe2" and at[1] == b"\x88" and at[2] == b"\x92":
        sign = -1  # the typographic minus
        at += 3
    elif at[0] == b"-" or at[0] == b"+":
        sign = -1 if at[0] == b"-" else 1
        at += 1

    cdef const char* start = at
    cdef Digits digits = Digits(0, 0, False), exponent = Digits(0, 0, False)
    at = _after_digits(at, &digits)
    cdef int64_t whole = at - start, fraction = 0, power = 0
    if at == cell.end and 0 < whole <= 15:
        return sign * <int64_t>digits.value

    cdef uint8_t found = 0
    if at < cell.end and (at[0] == b"." or (at[0] == b"," and at + 1 < cell.end)):
        found = HAS_POINT if at[0] == b"." else HAS_COMMA
        at = _after_digits(at + 1, &digits)
        fraction = at - start - whole - 1
        if at == cell.end and fraction == 3 and 0 < whole <= 3 and start[0] != b"0":
            found |= MAY_GROUP
    cdef const char* letter = at
    if at < cell.end and at[0] in b"eEdD":
        at += 2 if at[1] == b"-" or at[1] == b"+" else 1
        if not c"0" <= at[0] <= c"9":
            return NAN
        at = _after_digits(at, &exponent)
        power = -<int64_t>exponent.value if letter[1] == b"-" else <int64_t>exponent.value
    if at != cell.end or whole + fraction == 0:
        return NAN

    # One operation on two exact numbers rounds correctly (Clinger, 1990).
    cdef double value = <int64_t>digits.value
    power += digits.dropped - fraction
    if not digits.is_rounded and -22 <= power <= 22:
        value = value / EXACT_POWERS[-power] if power < 0 else value * EXACT_POWERS[power]
    else:
        scratch.assign(start, <size_t>(cell.end - start))
        if found:
            scratch[whole] = b"."
        if letter < cell.end:
            scratch[letter - start] = b"e"
        value = PyOS_string_to_double(scratch.c_str(), NULL, NULL)
    if not isfinite(value):
        return NAN
    mark[0] = found
    return sign * value
