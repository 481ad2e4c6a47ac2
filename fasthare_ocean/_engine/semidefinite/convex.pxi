"""The convex bound: merge the pairs that no rival parts, and solve a component that has no rival.

Every state costs at least base + |Rs|^2 (`relaxation.pxi`). Let t be the incumbent's s_u s_v, and
a = e_u - t e_v. If base + 4 / (a' Z^-1 a) is above every rival's energy, merge with s_u = t s_v.

Proof. A state that breaks the merge has |a's| = 2. With R'w = a, that is |w'Rs| <= |w| |Rs|, and
|w|^2 = a' Z^-1 a. So the state is no rival, and `component.pxi` shows that this is enough.

Rounding. The computed w_u solves R'w = e_u up to a residual whose absolute sum is at most
g (|R|1)'|w_u|, which comes off the 2. The computed |w|^2 is within 2 g (|w_u|^2 + |w_v|^2).

Each step of the search is tested: the middle ones prove most, as Z is nearly singular at the end.
`vector_search.pxi` goes on from there, with triangle inequalities and branches.
"""

from libc.math cimport INFINITY, floor
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..components.components cimport Component, ComponentRule, affords, ceiling
from ..core.core cimport Graph, spend
# from dense: Algebra
# from dive: dive
# from relaxation: Relaxation, keep_shifts, price_of_path, work_of_step

cdef enum:
    MOST_STEPS = 60
    NOISY_DIVES = 8

cdef double MOST_FLIPS = 15  # a mean shift is about the cost of one flip

# The path ends when the bound can close no more than this share of its distance to the rivals.
cdef double LEAST_PROMISE = 0.05


cdef class Convex(ComponentRule):
    cdef Relaxation relaxation
    cdef vector[int] labels  # by position: equal for those merged
    cdef int merged, steps
    cdef bint on_path
    cdef uint64_t seed

    def __init__(self, Graph graph):
        self.relaxation = Relaxation(Algebra(graph.clock))

    cdef int examine(self, Component component) except -1 nogil:
        if not (self.on_path or self.start_path(component)) or not self.follow_path(component):
            return 0
        self.on_path = component.awaits_shifts = False
        component.has_news = True
        return 0

    cdef int start_path(self, Component component) except -1 nogil:
        cdef int position
        if not affords(self, price_of_path(component.size + 1)):
            return False
        component.shifts.clear()
        for position in range(component.size + 1):
            self.labels.push_back(position)
        self.on_path = component.awaits_shifts = self.relaxation.start(component)
        return self.on_path

    cdef int follow_path(self, Component component) except -1 nogil:
        """Return whether it has ended, and not merely paused."""
        while True:
            if self.relaxation.gap < ceiling(component) - self.relaxation.base:
                self.round_off(component, NULL)
            if self.test(component) or self.has_stalled(component) and self.dive_again(component):
                return True
            if self.has_stalled(component) or self.steps == MOST_STEPS:
                return True
            if not affords(self, self.price_of_step(component)):
                return False
            self.steps += 1
            if not self.relaxation.advance():
                return True

    cdef double price_of_step(self, Component component) noexcept nogil:
        """It is high if the bound will stay far behind another, or many flips below the rivals."""
        cdef double distance = component.energy - self.relaxation.base - self.relaxation.gap
        cdef double step = work_of_step(component.size + 1), flip = 0, shift
        for shift in self.relaxation.shifts:
            flip += shift / self.relaxation.size
        cdef double flips = distance / flip
        if distance > 2 * (component.energy - component.bound):
            return INFINITY
        return 40 * flips * step if flips > MOST_FLIPS else step

    cdef bint has_stalled(self, Component component) noexcept nogil:
        return self.relaxation.gap < LEAST_PROMISE * (ceiling(component) - self.relaxation.base)

    cdef int dive_again(self, Component component) except -1 nogil:
        """Look for a better incumbent, and `test` it."""
        cdef int64_t before = component.energy
        for _ in range(0 if self.merged else NOISY_DIVES):
            self.round_off(component, &self.seed)
        return component.energy < before and self.test(component)

    cdef int round_off(self, Component component, uint64_t* seed) except -1 nogil:
        cdef vector[char] state
        dive(self.relaxation, seed, state)
        return self.start_from(component, state.data())

    cdef int test(self, Component component) except -1 nogil:
        """Merge what the shifts prove. Return whether it is time to start again on less."""
        keep_shifts(self.relaxation, component)
        component.raise_bound(<int64_t>floor(max(self.relaxation.base, component.bound)))
        if component.bound > ceiling(component):
            component.conclude()
            return True
        self.merge_pairs(component)
        return 3 * self.merged > component.size

    cdef int merge_pairs(self, Component component) except -1 nogil:
        cdef int size = self.relaxation.size, u, v
        cdef bint differ
        for u in range(size):
            spend(self.graph.clock, 2 * size)
            for v in range(u + 1, size):
                differ = component.best[v - 1] != (u and component.best[u - 1])
                if self.relaxation.binds(u, v, differ, ceiling(component)):
                    self.merge(component, u, v, differ)
        return 0

    cdef int merge(self, Component component, int u, int v, bint differ) except -1 nogil:
        cdef int gone = self.labels[v], position
        if gone == self.labels[u]:
            return 0
        if component.tie(u - 1, v - 1, differ) if u else component.fix(v - 1, differ):
            self.merged += 1
            for position in range(<int>self.labels.size()):
                if self.labels[position] == gone:
                    self.labels[position] = self.labels[u]
        return 0
