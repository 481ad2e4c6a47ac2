from libcpp.vector cimport vector

from fasthare_ocean._engine.core.graph cimport Graph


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
    cdef bint is_current(self) noexcept nogil
    cdef int fix(self, int u, bint value) except -1 nogil
    cdef int tie(self, int u, int v, bint differ) except -1 nogil


cdef struct Sum:
    double rounded
    double lost


cdef inline void add(Sum* total, double term) noexcept nogil:
    """Knuth's two-sum keeps what each addition rounds away, so a long sum rounds only once."""
    cdef double rounded = total.rounded + term, taken = rounded - total.rounded
    total.lost += (total.rounded - (rounded - taken)) + (term - taken)
    total.rounded = rounded


cdef inline double value_of(Sum total) noexcept nogil:
    return total.rounded + total.lost
