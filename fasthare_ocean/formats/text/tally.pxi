# Count a table's entries, variables and columns without keeping it. The text is as `scan`'s.

cimport cython
from libc.math cimport NAN, isnan
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memchr, memcmp
from libcpp.string cimport string
from libcpp.vector cimport vector

cdef enum:
    SMALL = 1 << 24  # indices below this have a bit each, and the others a place in a hash table
    SLOT_BITS = 23


@cython.final
cdef class Tally:
    """Counts so far. Rows below the fourth listed one are no matrix's, but perhaps a solution."""

    cdef readonly int64_t variables  # distinct indices, counted until soon after `most_variables`
    cdef readonly int64_t entries  # rows, a wide one counting as the entries that it would fill
    cdef readonly int64_t listed  # rows of two or three cells, the second a number
    cdef readonly int64_t widest  # the most cells of what may be a matrix's row
    cdef readonly int64_t full_rows  # such rows that start with a number and exceed `most_columns`
    cdef int64_t most_variables, most_columns
    cdef vector[uint64_t] bits, slots, waiting

    def __init__(self, int64_t most_variables, int64_t most_columns):
        if most_variables >= 3 << (SLOT_BITS - 2):
            raise ValueError("the hash table is too small for so many variables")
        self.most_variables, self.most_columns = most_variables, most_columns
        self.bits.resize(SMALL // 64)

    def add_indices(self, const double[:] indices):
        """Count these as variables, unless they cannot be indices."""
        cdef Py_ssize_t place
        for place in range(indices.shape[0]):
            self._add_index(indices[place])
        self._add_waiting()

    def add_rows(self, bytes text, bytes separator, bint skip_c_lines):
        """Count every line that is neither blank nor a comment."""
        cdef const char* at = _checked(text)
        cdef const char* end = at + len(text)
        cdef char between = separator[0]
        cdef string scratch
        while at < end:
            if at[0] == b"\n":
                at += 8 if end - at >= 8 and memcmp(at, b"\n\n\n\n\n\n\n\n", 8) == 0 else 1
            elif not self._add_plain_entry(&at, between):
                if not _is_comment(at, skip_c_lines):
                    self._add_row(&at, between, scratch)
                at = (at if at[0] == b"\n" else <const char*>memchr(at, c"\n", end - at)) + 1
        self._add_waiting()

    cdef inline bint _add_plain_entry(self, const char** position, char between) except -1:
        """`_add_row`, several times as fast, for two bare indices and at most one more cell."""
        cdef Digits i = Digits(0, 0, False), j = i
        cdef const char* gap = _after_digits(position[0], &i)
        if gap == position[0] or not (gap[0] == between or (gap[0] == b"\t" and between == b" ")):
            return False
        cdef const char* at = _after_digits(gap + 1, &j)
        if at == gap + 1 or i.dropped or j.dropped:
            return False
        if at[0] == gap[0]:
            at += 1
            while at[0] > b" " and at[0] != between:
                at += 1
        if at[0] != b"\n":
            return False
        position[0] = at + 1
        self._add_entry(<int64_t>i.value, <int64_t>j.value)
        self.entries += 1
        return True

    cdef inline int _add_row(self, const char** position, char between, string& scratch) except -1:
        cdef int64_t cells = 0, width = 0
        cdef double[2] pair
        cdef uint8_t mark
        cdef Cell cell
        pair[0] = pair[1] = NAN
        while _next_cell(position, between, &cell):
            if cells < 2:
                pair[cells] = _number(cell, &mark, scratch)
            cells += 1
            if cell.end > cell.start:
                width = cells
            if cell.start[0] == b"{":  # networkx's attributes are one cell
                break
        self.entries += (width + 2) // 3
        if isnan(pair[1]):
            return 0
        if width <= 3:
            self._add_entry(pair[0], pair[1])
        elif self.listed <= 3:
            self.widest = max(self.widest, width)
            self.full_rows += width > self.most_columns and not isnan(pair[0])
        return 0

    cdef inline int _add_entry(self, double i, double j) except -1:
        self.listed += 1
        self._add_index(i)
        return self._add_index(j)

    cdef inline int _add_index(self, double number) except -1:
        if not 0 <= number < SMALL:
            return self._add_large_index(<uint64_t>number) if SMALL <= number < 1e18 else 0
        cdef uint64_t index = <int64_t>number, bit = (<uint64_t>1) << (index % 64)
        if not self.bits[index // 64] & bit:
            self.bits[index // 64] |= bit
            self.variables += 1
        return 0

    cdef int _add_large_index(self, uint64_t index) except -1:
        self.waiting.push_back(index)  # kept apart, so that the caller stays small enough to inline
        return 0

    cdef int _add_waiting(self) except -1:
        """Hash the large indices. In a loop of their own, their cache misses overlap."""
        cdef uint64_t index, slot
        if self.slots.empty() and not self.waiting.empty():
            self.slots.resize(1 << SLOT_BITS)
        for index in self.waiting:
            if self.variables > self.most_variables:
                break
            slot = (index * 0x9E3779B97F4A7C15ULL) >> (64 - SLOT_BITS)
            while self.slots[slot] != index:
                if self.slots[slot] == 0:
                    self.slots[slot] = index
                    self.variables += 1
                else:
                    slot = (slot + 1) % (1 << SLOT_BITS)
        self.waiting.clear()
        return 0
