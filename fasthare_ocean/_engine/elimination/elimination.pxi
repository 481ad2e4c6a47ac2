"""Solve a component of small treewidth by eliminating its variables one at a time.

Proof. For each state of its separator, a variable takes the value that is best once those
eliminated into it have done the same (`buckets.pxi`). In integers that is exact, so reading the
choices back from the last variable gives a least state. Any state exceeds it by the sum of what
its values lose against those choices. A rival therefore departs from them only where that loses no
more than the margin, and every such state is offered.
"""

from libcpp.vector cimport vector

from ..components.components cimport Component, ComponentRule, Findings, affords, left_of_turn
from ..core.core cimport spend
# from buckets: Buckets
# from order: TRIALS, WIDEST, EliminationOrder

cdef enum:
    MOST_TIED_STATES = 1024

cdef double MOST_MEMORY = 2.0**28


cdef class Elimination(ComponentRule):
    cdef EliminationOrder order
    cdef Buckets buckets
    cdef double searched  # the work of the trials

    def __init__(self, Findings found):
        self.order, self.buckets = EliminationOrder(), Buckets()
        self.order.clock = self.buckets.clock = self.clock

    cdef int examine(self, Component component) except -1 nogil:
        if component.neighbours.size() > <size_t>WIDEST * component.size:
            return 0
        while self.order.trials < TRIALS and not (self.fits() and self.is_good_enough()):
            if not affords(self, self.searched / max(self.order.trials, 1)):
                return 0
            self.try_an_order(component)
        if not (self.fits() and affords(self, self.buckets.work)):
            return 0
        self.buckets.solve(component)
        if self.offer_rivals(component):
            self.found.conclude()
        self.buckets.items.clear()
        return 0

    cdef bint fits(self) noexcept nogil:
        return self.order.entries and self.buckets.memory <= MOST_MEMORY

    cdef bint is_good_enough(self) noexcept nogil:
        return self.buckets.work <= min(4 * self.searched, left_of_turn(self))

    cdef int try_an_order(self, Component component) except -1 nogil:
        cdef double entries = self.order.entries, start = self.clock.work
        self.order.try_next(component)
        if self.order.entries != entries:
            self.buckets.plan(component, self.order)
        self.searched += self.clock.work - start
        return 0

    cdef int offer_rivals(self, Component component) except -1 nogil:
        """Return whether there were few enough to offer them all."""
        cdef vector[char] state
        cdef vector[int] untried  # the positions at which the other value ties
        cdef int at = component.size
        state.resize(component.size)
        for _ in range(MOST_TIED_STATES):
            spend(self.clock, 30 * at)
            while at:
                at -= 1
                if self.buckets.choose(at, state.data()):
                    untried.push_back(at)
            self.found.offer(state.data())
            self.found.raise_bound(self.found.energy)
            if untried.empty():
                return True
            at = untried.back()
            untried.pop_back()
            state[self.buckets.items[at].variable] ^= 1
        return False
