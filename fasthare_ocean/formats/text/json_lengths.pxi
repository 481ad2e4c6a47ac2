# Measure the lists of a JSON document as it streams by. Parsing it takes ten times its size.

cimport cython
from libc.stdint cimport int64_t
from libcpp.string cimport string

cdef enum:
    LONGEST_KEY = 32
    SHORT = 100  # a document may have countless short values

cdef bint[256] IS_MARK
cdef unsigned char json_mark
for json_mark in b',"[]{}\0':  # a NUL ends every bytes object, and so the search
    IS_MARK[json_mark] = True


@cython.final
cdef class ListLengths:
    """Counts the items of the document, and of each of its values. Syntax is not checked."""

    cdef int64_t depth, outer_commas, commas
    cdef bint in_string, is_escaped
    cdef string key

    def feed(self, bytes text):
        """Return the key and the length so far of each long value that this text touches.

        The document itself has an empty key.
        """
        cdef const char* at = text
        cdef const char* end = at + len(text)
        cdef char letter
        lengths = {}
        while at < end:
            if self.in_string:
                at = self._after_string(at, end)
                continue
            while not IS_MARK[<unsigned char>at[0]]:
                at += 1
            letter = at[0]
            at += 1
            if letter == b",":
                self.outer_commas += self.depth == 1
                self.commas += self.depth == 2
            elif letter == b'"':
                self.in_string = True
                if self.depth == 1:
                    self.key.clear()
            elif letter == b"[" or letter == b"{":
                self.depth += 1
            elif letter == b"]" or letter == b"}":
                self.depth -= 1
                if self.depth == 1:
                    if self.commas > SHORT:
                        lengths[<bytes>self.key] = self.commas + 1
                    self.commas = 0
        return [*lengths.items(), (<bytes>self.key, self.commas + 1), (b"", self.outer_commas + 1)]

    cdef inline const char* _after_string(self, const char* at, const char* end) except NULL:
        cdef const char* start = at
        cdef bint is_escaped = self.is_escaped
        while at < end and (is_escaped or at[0] != b'"'):
            is_escaped = at[0] == b"\\" and not is_escaped
            at += 1
        if self.depth == 1 and self.key.size() < LONGEST_KEY:
            self.key.append(start, <size_t>min(at - start, <Py_ssize_t>LONGEST_KEY))
        self.is_escaped, self.in_string = is_escaped, at == end
        return at + (at < end)
