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
from libc.math cimport INFINITY, sqrt
from libcpp.vector cimport vector

from ..components.components cimport (
    Component, ComponentRule, Findings, Merge, affords, cutoff, differ, is_sparse
)
from ..core.core cimport spend
# from dense: Algebra
# from relaxation: Relaxation, raise_to_base, work_of_factor, work_of_step

cdef enum:
    MOST_STEPS = 60

# Lifts are shares of the mean shift.
cdef double PROBES = 4  # about how many factorisations find the least
cdef double LEAST_LIFT = 2.0**-34  # covers rounding
cdef double HOPEFUL_LIFT = 0.25  # a smaller one marks least squares
cdef double PENALTY_LIFT = 1e-5  # and a still smaller one costs beside huge penalties
cdef double FIRST_LIFT = 0.1  # at least, at the start of a path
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
    cdef vector[double] fitted  # the shifts of an incumbent
    cdef double flip, lift  # their mean, and the share of it that they lack
    cdef vector[Merge] merges
    cdef int steps

    def __init__(self, Findings found):
        self.relaxation, self.shifts = Relaxation(Algebra(self.clock)), Shifts()

    cdef int examine(self, Component component) except -1 nogil:
        cdef double work = PROBES * work_of_factor(component.size)
        if is_sparse(component):  # other bounds are cheaper there
            work *= 1 + component.size / 25.0
        if not (self.lift or affords(self, work) and self.probe(component)):
            return 0
        if not self.steps:
            if not (affords(self, self.work_of_path(component)) and self.start(component)):
                return 0
        while not (self.test(component) or self.promise() < LEAST_PROMISE):
            if not affords(self, self.work_to_go_on(component)):
                return self.pause(component)
            self.steps += 1
            if self.steps > MOST_STEPS or not self.relaxation.advance():
                break
        self.found.merges.swap(self.merges)
        with gil:
            self.found.note, self.relaxation = self.shifts, None
        return 0

    cdef int pause(self, Component component) except -1 nogil:
        """A change ends the path, so a few merges wait for more while the path goes on."""
        cdef bint goes_on = self.work_needed <= work_of_step(component.size + 1)
        if not goes_on or 8 * <int>self.merges.size() > component.size:
            self.found.merges.swap(self.merges)
        return 0

    cdef int probe(self, Component component) except -1 nogil:
        """Find how far the incumbent's shifts are from a proof. Return whether they give a bound.

        Few factorisations give a bound that way, and show whether the path is worth its many.
        """
        cdef double enough = 4, short = LEAST_LIFT, trial = LEAST_LIFT
        self.relaxation.load(component, NULL)
        self.flip = self.relaxation.fit_to(self.found.best.data())
        self.fitted = self.relaxation.shifts
        while enough > 4 * short or not self.lift and enough < 1e9:
            if self.relaxation.lift(self.fitted, trial * self.flip):
                enough = self.lift = trial
                raise_to_base(self.found, self.relaxation)
            else:
                short, enough = trial, max(enough, 4 * trial)
            trial = enough if enough <= 4 * short else sqrt(max(short, enough / 1024) * enough)
        return self.lift > 0

    cdef double work_of_path(self, Component component) noexcept nogil:
        """Ten steps give a bound. In a large component, that proves little but least squares."""
        cdef double doubt = 1 if self.lift < PENALTY_LIFT else min(self.lift / HOPEFUL_LIFT, 1.0)
        cdef double steps = 10 + component.size / 25.0 * doubt
        return work_of_step(component.size + 1) * (1 if self.lift == LEAST_LIFT else steps)

    cdef int start(self, Component component) except -1 nogil:
        self.steps = 1
        if self.lift == LEAST_LIFT:  # the incumbent is optimal, and may be the only such state
            self.relaxation.lift(self.fitted, self.lift * self.flip)
            self.relaxation.invert()
            if self.test(component):
                self.found.merges.swap(self.merges)
                return False
        self.relaxation.lift(self.fitted, max(3 * self.lift, FIRST_LIFT) * self.flip)
        self.relaxation.invert()
        return self.relaxation.start()

    cdef double promise(self) noexcept nogil:
        return self.relaxation.gap / max(cutoff(self.found) - self.relaxation.base, 1.0)

    cdef double work_to_go_on(self, Component component) noexcept nogil:
        """It is high if the bound will stay far behind another, or many flips too low."""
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
        if self.relaxation.gap and self.promise() < 1:  # round the moments
            for u in range(component.size):
                state.push_back(self.relaxation.moments[u + 1] < 0)
            self.start_from(state.data())
        if self.promise() > WELL_INSIDE or self.shifts.values.empty():
            self.shifts.values = self.relaxation.shifts
        raise_to_base(self.found, self.relaxation)
        if self.found.bound <= cutoff(self.found):
            return False
        self.found.conclude()
        self.merges.swap(self.found.merges)
        return True


@cython.final
cdef class Convex(CentralPath):
    cdef vector[int] labels  # by position: equal for those merged

    cdef int test(self, Component component) except -1 nogil:
        """With many merges, it is time to start again on less."""
        if CentralPath.test(self, component):
            return True
        self.merge_pairs(component.size)
        return 3 * <int>self.merges.size() > component.size

    cdef int merge_pairs(self, int anchor) except -1 nogil:
        cdef int gone, u, v, w
        cdef Merge merge
        while <int>self.labels.size() <= anchor:
            self.labels.push_back(self.labels.size())
        for u in range(anchor + 1):
            spend(self.clock, 2 * anchor)
            for v in range(u + 1, anchor + 1):
                merge = Merge(u - 1 if u else anchor, v - 1, False)
                merge.opposite, gone = differ(self.found, merge.u, merge.v), self.labels[v]
                if gone != self.labels[u]:
                    if self.relaxation.binds(u, v, merge.opposite, cutoff(self.found)):
                        self.merges.push_back(merge)
                        for w in range(anchor + 1):
                            if self.labels[w] == gone:
                                self.labels[w] = self.labels[u]
        return 0
