cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..core.core cimport Clock
# from qubo: Qubo


# An edge of the cut form, in which the anchor is variable `size` and always off.
cdef struct CutEdge:
    int u, v
    int64_t weight


@cython.final
cdef class Component(Qubo):
    cdef vector[int64_t] linear
    cdef vector[int64_t] quadratic  # beside `couplings`
    cdef double unit  # the weight that 1 stands for
    cdef int64_t noise  # how far rounding can have moved a difference of two energies
    cdef int64_t step  # divides every energy
    cdef int64_t margin
    cdef int64_t trivial_bound
    cdef double flip  # about what the couplers make of one flip, from a random state

    cdef int prepare(self) except -1 nogil
    cdef int cut_form(self, vector[CutEdge]& edges, Clock clock) except -1 nogil


cdef inline double work_of_read(double variables, double couplers) noexcept nogil:
    """About what one default read of simulated annealing takes."""
    return 15_000 * variables + 200 * couplers


cdef inline double read_of(Component component) noexcept nogil:
    return work_of_read(component.size, component.neighbours.size() / 2.0)


cdef inline int degree_of(Qubo qubo, int u) noexcept nogil:
    return qubo.first[u + 1] - qubo.first[u]


cdef inline bint is_sparse(Component component) noexcept nogil:
    return component.neighbours.size() < <size_t>component.size * (8 + component.size // 32)
