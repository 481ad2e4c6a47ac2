cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..core.core cimport Clock
# from component: Component


# The variables u and v are equal, or else opposite. The anchor is variable `size`.
cdef struct Merge:
    int u, v
    bint opposite


@cython.final
cdef class Findings:
    cdef Component component
    cdef Clock clock
    cdef vector[char] best  # the incumbent
    cdef int64_t energy  # the least that was seen
    cdef vector[int] classes  # by variable, then the anchor: those that no rival seen has parted
    cdef int64_t bound
    cdef dict notes  # by their classes: what rules have worked out for others, and will not change

    # What a turn proposes, beside those.
    cdef vector[Merge] merges
    cdef double loss  # the most that near ties in the merges can give away
    cdef bint concluded
    cdef object note

    cdef int start(self) except -1 nogil
    cdef int copy(self, Findings other) except -1 nogil
    cdef int absorb(self, Findings other) except -1 nogil
    cdef int offer(self, const char* state) except -1 nogil
    cdef void raise_bound(self, int64_t bound) noexcept nogil
    cdef int conclude(self) except -1 nogil


cdef inline int64_t cutoff(Findings found) noexcept nogil:
    """The highest energy that a rival can have."""
    return found.energy + found.component.margin


cdef inline bint differ(Findings found, int u, int v) noexcept nogil:
    """In the incumbent, whose anchor is off."""
    cdef int anchor = found.component.size
    return (found.best[u] if u < anchor else 0) != (found.best[v] if v < anchor else 0)


cdef inline int propose(Findings found, int u, int v, bint opposite) except -1 nogil:
    found.merges.push_back(Merge(u, v, opposite))
    return 0


cdef inline double flips_apart(Findings found, int64_t bound) noexcept nogil:
    """How far a bound is below the incumbent. No search closes dozens of flips."""
    return (found.energy - bound) / max(found.component.flip, 1.0)
