from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.bounds.dense cimport Algebra, Matrix
from fasthare_ocean._engine.rules.bounds.piece cimport Cut, Piece, ceiling


# Position 0 is the anchor, and position u + 1 variable u, unless `order` says otherwise.
cdef class Relaxation:
    cdef Algebra algebra
    cdef int size
    cdef Matrix couplings
    cdef double coupling_sum
    cdef vector[double] shifts

    cdef Matrix factor, half, inverse
    cdef vector[double] row_sums  # of |factor|
    cdef double rounding  # of one sum, relative to its absolute terms
    cdef double base  # no state's energy is below base + |factor s|^2, computed in any order

    cdef Matrix moments, moments_step, scratch, system
    cdef vector[double] shifts_step
    cdef double moments_length, shifts_length
    cdef double gap  # the most that the relaxation's bound can still rise, roughly

    cdef int load(self, Piece piece, vector[int]* order) except -1 nogil
    cdef int start(self, Piece piece) except -1 nogil
    cdef int factorise(self) except -1 nogil
    cdef int advance(self) except -1 nogil


cdef inline void add_to_pair(Relaxation relaxation, int i, int j, double amount) noexcept nogil:
    relaxation.couplings[i * relaxation.algebra.stride + j] += amount
    relaxation.couplings[j * relaxation.algebra.stride + i] += amount


cdef inline void subtract_cut(Relaxation relaxation, Cut cut) noexcept nogil:
    add_to_pair(relaxation, cut.i, cut.j, -cut.a * cut.weight / 2)
    add_to_pair(relaxation, cut.i, cut.k, -cut.b * cut.weight / 2)
    add_to_pair(relaxation, cut.j, cut.k, -cut.a * cut.b * cut.weight / 2)


cdef inline double work_of_step(double size) noexcept nogil:
    return size * size * (0.3 * size + 30)


cdef inline int keep_shifts(Relaxation relaxation, Piece piece) except -1 nogil:
    """Keep the last shifts that are still well inside: the ellipsoid is smallest about there."""
    cdef bint inside = relaxation.gap > 0.15 * (ceiling(piece) - relaxation.base)
    if inside or piece.shifts.empty():
        piece.shifts = relaxation.shifts
    return inside
