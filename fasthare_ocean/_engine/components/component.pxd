from cpython.ref cimport PyObject
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

# from qubo: Qubo


cdef class Component(Qubo):
    cdef vector[int64_t] linear
    cdef vector[int64_t] quadratic  # beside `couplings`
    cdef double unit  # the weight that 1 stands for
    cdef int64_t noise  # how far rounding can have moved a difference of two energies
    cdef int64_t step  # divides every energy
    cdef int64_t margin
    cdef double flip  # about what the couplers make of one flip, from a random state

    cdef vector[char] best  # the incumbent
    cdef int64_t energy  # the least that was seen
    cdef vector[int] classes  # by variable, then the anchor: those that no rival seen has parted
    cdef int64_t bound
    cdef bint bounded  # whether a rule has computed `bound`

    cdef bint is_prepared, concluded

    # What rules leave for one another.
    cdef object groups, choices
    cdef vector[double] shifts  # where the convex bound stopped
    cdef bint awaits_shifts  # whether `convex` is under way, or has paused as hopeless
    cdef bint has_news  # a better incumbent or bound, so rules that are waiting should look again

    # The ladder's accounts, by rule.
    cdef object search  # for the incumbent, or None if that is turned off
    cdef list owned  # keeps alive what `rules` points to
    cdef vector[PyObject*] rules
    cdef vector[double] spent
    cdef vector[double] prices
    cdef double spent_on_incumbent

    cdef int prepare(self) except -1 nogil
    cdef int64_t energy_of(self, const char* state) noexcept nogil
    cdef int offer(self, const char* state) except -1 nogil
    cdef void raise_bound(self, int64_t bound) noexcept nogil
    cdef double depth(self) noexcept nogil
    cdef int conclude(self) except -1 nogil


cdef inline int64_t ceiling(Component component) noexcept nogil:
    """The highest energy that a rival can have."""
    return component.energy + component.margin


cdef inline double work_of_read(double variables, double couplers) noexcept nogil:
    """About what one default read of simulated annealing takes."""
    return 15_000 * variables + 200 * couplers


cdef inline double read_of(Component component) noexcept nogil:
    return work_of_read(component.size, component.neighbours.size() / 2.0)


cdef inline double flips_apart(Component component, int64_t bound) noexcept nogil:
    """How far a bound is below the incumbent. No search closes dozens of flips."""
    return (component.energy - bound) / max(component.flip, 1.0)
