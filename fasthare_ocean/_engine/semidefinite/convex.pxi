"""The convex bound: merge the pairs that no rival parts, and solve a component that has no rival.

Every state costs at least base + |Rs|^2 (`relaxation.pxi`). Let t be the incumbent's s_u s_v, and
a = e_u - t e_v. If base + 4 / (a' Z^-1 a) is above every rival's energy, merge with s_u = t s_v.

Proof. A state that breaks the merge has |a's| = 2. With R'w = a, that is |w'Rs| <= |w| |Rs|, and
|w|^2 = a' Z^-1 a. So the state is no rival, and `findings.pxi` shows that this is enough.

Rounding. The computed w_u solves R'w = e_u up to a residual whose absolute sum is at most
g (|R|1)'|w_u|, which comes off the 2. The computed |w|^2 is within 2 g (|w_u|^2 + |w_v|^2).

Each step of the search is tested: the middle ones prove most, as Z is nearly singular at the end.
`vector_search.pxi` goes on from there, with triangle inequalities and branches.
"""

cimport cython
from libc.math cimport INFINITY, floor
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..components.components cimport Component, ComponentRule, Findings, affords, cutoff, propose
from ..core.core cimport spend
# from dense: Algebra
# from relaxation: Relaxation, work_of_path, work_of_step

cdef enum:
    MOST_STEPS = 60

cdef double MOST_FLIPS = 15  # a mean shift is about the cost of one flip

# As shares of the distance from the bound to the cutoff, that the bound can still close.
cdef double LEAST_PROMISE = 0.05  # below which the path ends
cdef double WELL_INSIDE = 0.15  # the ellipsoid of the rivals is smallest about here


@cython.final
cdef class Shifts:
    """The note that a path leaves for `ellipsoid`."""

    cdef vector[double] values


cdef class CentralPath(ComponentRule):
    """Follows the interior-point method's path, for its bound and its shifts."""

    cdef Relaxation relaxation
    cdef Shifts shifts
    cdef int steps

    def __init__(self, Findings found):
        self.relaxation, self.shifts = Relaxation(Algebra(self.clock)), Shifts()

    cdef int examine(self, Component component) except -1 nogil:
        if not self.steps:
            if not affords(self, work_of_path(component.size + 1)):
                return 0
            if not self.relaxation.start(component):
                return 0
            self.steps = 1
        while not (self.test(component) or self.promise() < LEAST_PROMISE):
            if not affords(self, self.work_to_go_on(component)):
                return 0
            self.steps += 1
            if self.steps > MOST_STEPS or not self.relaxation.advance():
                break
        with gil:
            self.found.note, self.relaxation = self.shifts, None
        return 0

    cdef double promise(self) noexcept nogil:
        return self.relaxation.gap / max(cutoff(self.found) - self.relaxation.base, 1.0)

    cdef double work_to_go_on(self, Component component) noexcept nogil:
        """It is high if the bound will stay far behind another, or many flips below the rivals."""
        cdef double distance = self.found.energy - self.relaxation.base - self.relaxation.gap
        cdef double step = work_of_step(component.size + 1), flip = 0, shift
        for shift in self.relaxation.shifts:
            flip += shift / self.relaxation.size
        cdef double flips = distance / flip
        if distance > 2 * (self.found.energy - self.found.bound):
            return INFINITY
        return 40 * flips * step if flips > MOST_FLIPS else step

    cdef int test(self, Component component) except -1 nogil:
        """Use the present shifts. Return whether that is the end of the path."""
        cdef vector[char] state
        cdef int u
        if self.promise() < 1:  # each spin on the side that the moments favour
            for u in range(component.size):
                state.push_back(self.relaxation.moments[u + 1] < 0)
            self.start_from(state.data())
        if self.promise() > WELL_INSIDE or self.shifts.values.empty():
            self.shifts.values = self.relaxation.shifts
        self.found.raise_bound(<int64_t>floor(max(self.relaxation.base, self.found.bound)))
        return self.found.bound > cutoff(self.found) and self.found.conclude() == 0


@cython.final
cdef class Convex(CentralPath):
    cdef vector[int] labels  # by position: equal for those merged

    cdef int test(self, Component component) except -1 nogil:
        """With many merges, it is time to start again on less."""
        if CentralPath.test(self, component):
            return True
        merge_pairs(self.relaxation, self.found, self.labels)
        return 3 * <int>self.found.merges.size() > component.size


cdef int merge_pairs(Relaxation relaxation, Findings found, vector[int]& labels) except -1 nogil:
    cdef int size = relaxation.size, gone, u, v, w
    cdef bint differ
    while <int>labels.size() < size:
        labels.push_back(labels.size())
    for u in range(size):
        spend(found.clock, 2 * size)
        for v in range(u + 1, size):
            differ = found.best[v - 1] != (u and found.best[u - 1])
            if labels[u] != labels[v] and relaxation.binds(u, v, differ, cutoff(found)):
                propose(found, (u + size - 1) % size, v - 1, differ)
                gone = labels[v]
                for w in range(size):
                    labels[w] = labels[u] if labels[w] == gone else labels[w]
    return 0
