from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.graph cimport Graph
from fasthare_ocean._engine.rules.flow.network cimport Network


cdef struct Visit:
    int node
    int pipe
    int lowest


cdef class Implications:
    cdef Graph graph
    cdef Network network
    cdef vector[signed char] spins  # by variable: what `read_spins` fixed, or 0

    cdef int64_t noise
    cdef vector[int] number, stack
    cdef vector[Visit] path

    cdef int build(self) except -1 nogil
    cdef void assume(self, int variable, int spin) noexcept nogil
    cdef int read_spins(self) except -1 nogil
