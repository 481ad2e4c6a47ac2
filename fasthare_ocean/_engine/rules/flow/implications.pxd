from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.flow.flow cimport Flow
from fasthare_ocean._engine.core.graph cimport Graph


cdef struct Visit:
    int node
    int arc
    int lowest


cdef class Implications:
    cdef Graph graph
    cdef Flow flow
    cdef vector[int] vertex_of  # by variable
    cdef vector[signed char] spins  # by variable: what `solve` fixed, or 0
    cdef int64_t noise
    cdef bint uses_ties

    cdef vector[int] number, stack
    cdef vector[Visit] path

    cdef int build(self) except -1 nogil
    cdef void assume(self, int variable, int spin) noexcept nogil
    cdef int solve(self) except -1 nogil
