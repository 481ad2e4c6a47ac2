from libcpp.vector cimport vector

from ..core.core cimport Graph


# The couplers of variable u are at first[u] up to first[u + 1] of `neighbours` and `couplings`.
cdef class Qubo:
    cdef Graph graph
    cdef int size
    cdef vector[int] vertices
    cdef vector[signed char] off  # the spin that stands for 0
    cdef vector[int] first
    cdef vector[int] neighbours
    cdef vector[double] couplings
    cdef vector[double] fields  # the absolute weight to the anchor
    cdef vector[double] biases
    cdef vector[double] magnitudes  # the absolute weight, from which each bias was summed

    cdef int take(self, vector[int]& vertices, vector[int]& place_of) except -1 nogil
    cdef int take_all(self) except -1 nogil
    cdef bint is_current(self) noexcept nogil
    cdef int merge(self, int u, int v, bint differ) except -1 nogil
