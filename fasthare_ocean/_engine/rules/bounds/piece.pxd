from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.bounds.qubo cimport Qubo


# A triangle inequality on three positions of the relaxation; see `cuts.pyx`.
cdef struct Cut:
    int i, j, k
    int a, b
    double weight


cdef class Piece(Qubo):
    cdef vector[int64_t] linear
    cdef vector[int64_t] quadratic  # beside `couplings`
    cdef double unit  # the weight that 1 stands for
    cdef int64_t noise  # how far rounding can have moved a difference of two energies
    cdef int64_t step  # divides every energy
    cdef int64_t margin

    cdef vector[char] best  # the incumbent
    cdef int64_t energy  # the least that was seen
    cdef vector[int] classes  # by variable, then the anchor: those that no rival seen has parted
    cdef int64_t bound
    cdef bint bounded  # whether a rule has computed `bound`

    cdef int effort  # how hard the incumbent has been looked for
    cdef int64_t tried  # a bit for each rule that has had its turn
    cdef int64_t waiting  # and for each that asks for a longer one
    cdef bint concluded
    cdef vector[double] shifts  # where the convex bound stopped
    cdef vector[Cut] cuts
    cdef bint out_of_reach  # whether it stopped as hopeless
    cdef object groups, network  # kept for the rules that use them

    cdef int prepare(self) except -1 nogil
    cdef int64_t energy_of(self, const char* state) noexcept nogil
    cdef int offer(self, const char* state) except -1 nogil
    cdef void raise_bound(self, int64_t bound) noexcept nogil
    cdef double depth(self) noexcept nogil
    cdef int conclude(self) except -1 nogil


cdef inline int64_t ceiling(Piece piece) noexcept nogil:
    """The highest energy that a rival can have."""
    return piece.energy + piece.margin
