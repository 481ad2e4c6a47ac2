"""Solve a component of small treewidth by eliminating its variables one at a time.

Proof. For each state of its separator, a variable takes the value that is best once those
eliminated into it have done the same (`buckets.pxi`). In integers that is exact, so reading the
choices back from the last variable gives a least state. Any state exceeds it by the sum of what
its values lose against those choices. A rival therefore departs from them only where that loses no
more than the margin, and every such state is offered.

If the tables are too large, this is done for each state of a few variables: cutset conditioning.
If only the choices are too many, the least energy alone shows whether the incumbent has a rival.
"""

from libc.math cimport INFINITY, ldexp
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..components.components cimport (
    Component, ComponentRule, Findings, affords, await_news, cutoff, left_of_turn
)
from ..core.core cimport spend
# from buckets: Buckets
# from order: FIRST_TRIALS, MOST_TRIALS, WIDEST, EliminationOrder

cdef enum:
    MOST_TIED_STATES = 1024
    FEW_CHOICES = 1 << 26  # bytes

cdef double ORDERING_SHARE = 0.15  # of the work of the tables, to spend on a better order
cdef double PROBING_SHARE = 0.003  # the same, while that work cannot be afforded


cdef class Elimination(ComponentRule):
    cdef EliminationOrder order
    cdef Buckets buckets
    cdef double searched  # the work of the trials
    cdef double work  # of all the tables, or infinite
    cdef bint is_planned, needs_choices
    cdef int done  # states of the conditioned variables
    cdef int64_t least  # over those

    def __init__(self, Findings found):
        self.order, self.buckets, self.work = EliminationOrder(), Buckets(), INFINITY
        self.order.clock = self.buckets.clock = self.clock
        self.needs_choices = self.component.margin >= 0

    cdef int examine(self, Component component) except -1 nogil:
        if component.neighbours.size() > <size_t>WIDEST * component.size:
            return 0
        while self.found.bound <= cutoff(self.found):
            if not (self.done or self.choose_order(component)) or not self.solve_all(component):
                return 0
            if self.buckets.keeps_choices:
                break
            self.needs_choices, self.done = True, 0
            self.plan(component)
        return self.found.conclude()

    cdef int choose_order(self, Component component) except -1 nogil:
        """Return whether it is time for the tables."""
        cdef double entries, start, share
        while True:
            if not self.is_planned and self.work <= left_of_turn(self):
                self.plan(component)
            share = ORDERING_SHARE if self.work <= left_of_turn(self) else PROBING_SHARE
            if self.order.trials >= FIRST_TRIALS or self.work <= left_of_turn(self):
                if self.work == INFINITY:
                    return await_news(self)
                if self.searched >= share * self.work or self.order.trials == MOST_TRIALS:
                    return affords(self, self.work)
            if not affords(self, self.searched * (1 if self.order.trials >= FIRST_TRIALS else 0.1)):
                return False
            entries, start = self.order.entries, self.clock.work
            self.order.try_next(component)
            if self.order.entries != entries:  # no plan takes less than this
                self.work, self.is_planned = self.order.entries / 5, False
            self.searched += self.clock.work - start

    cdef int plan(self, Component component) except -1 nogil:
        cdef bint fits = self.buckets.plan(component, self.order, True)
        cdef bint is_large = self.buckets.size > FEW_CHOICES or self.buckets.conditioned.size()
        if is_large and not self.needs_choices:
            fits = self.buckets.plan(component, self.order, False)
        self.work = ldexp(self.buckets.work, self.buckets.conditioned.size()) if fits else INFINITY
        self.is_planned = True
        return 0

    cdef int solve_all(self, Component component) except -1 nogil:
        """Return whether every state of the conditioned variables is done, with all its rivals."""
        cdef vector[char] state
        cdef int64_t least
        cdef size_t i
        cdef bint is_complete = True
        cdef int count = 1 << self.buckets.conditioned.size()
        while is_complete and self.done < count and affords(self, self.buckets.work):
            state.assign(component.size, 0)
            for i in range(self.buckets.conditioned.size()):
                state[self.buckets.conditioned[i]] = self.done >> i & 1
            self.buckets.solve(component, state.data())
            least, self.done = self.buckets.least * component.step, self.done + 1
            self.least = min(self.least, least)
            if self.buckets.keeps_choices and least <= cutoff(self.found):
                is_complete = self.offer_rivals(state)
        if self.done == count:
            self.found.raise_bound(self.least)
        self.buckets.memory.clear()
        self.buckets.memory.shrink_to_fit()
        return is_complete and self.done == count

    cdef int offer_rivals(self, vector[char]& state) except -1 nogil:
        """Return whether there were few enough to offer them all."""
        cdef vector[int] untried  # the positions at which the other value ties
        cdef int at = self.buckets.items.size()
        for _ in range(MOST_TIED_STATES):
            spend(self.clock, 30 * at)
            while at:
                at -= 1
                if self.buckets.choose(at, state.data()):
                    untried.push_back(at)
            self.found.offer(state.data())
            if untried.empty():
                return True
            at = untried.back()
            untried.pop_back()
            state[self.buckets.items[at].variable] ^= 1
        return False
