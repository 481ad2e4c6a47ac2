"""Offers every state of a program up to a limit, by splitting the range of one number at a time.

It branches where branches have failed of late and the bound is undecided. It starts again after a
growing number of failures, and every second time it follows the incumbent rather than the bound.
"""

from libc.math cimport INFINITY, fabs, rint
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs
from libcpp.vector cimport vector

from ..components.components cimport Component, ceiling
from ..core.core cimport spend
# from program: Program
# from remainder: Term
# from simplex: Simplex
# from tangents: SLIGHT, Range, Tangents

cdef int FIRST_RESTART = 30
cdef int NODE_PATIENCE = 20
cdef double FORGETTING = 1.01

# For the simplex method.
cdef size_t MOST_ROWS = 300
cdef int NODE_PIVOTS = 50
cdef double LEAST_SUCCESS = 0.35  # the share of calls that must raise the bound
cdef double MOST_CREDIT = 20
cdef double RETRY_RATE = 0.005


cdef struct Branch:
    size_t mark
    int number
    int64_t low, high  # the part that is still to come


cdef class RangeSearch(Tangents):
    cdef vector[Branch] path
    cdef vector[double] blame  # by number
    cdef double blow  # what the next failure adds to that
    cdef vector[int64_t] values  # of the incumbent, or of the last state offered
    cdef vector[char] state
    cdef bint is_open, is_spelling, follows_values
    cdef int64_t failures, restart_at
    cdef int64_t root  # the bound before any branch
    cdef Simplex simplex
    cdef double credit  # it runs while this is positive
    cdef bint is_relaxed  # whether it has run at this branch

    def __init__(self, Program program not None):
        super().__init__(program)
        self.simplex = Simplex(program)

    cdef int start(self) except -1 nogil:
        self.credit = MOST_CREDIT if self.program.rows.size() <= MOST_ROWS else -INFINITY
        return Tangents.start(self)

    cdef int level(self, int64_t target) except -1 nogil:
        """The simplex method, where it can run, leaves nothing to gain."""
        if self.credit < 0 or self.bound > target:
            return Tangents.level(self, target)
        self.simplex.solve(self, NODE_PIVOTS + 4 * self.tangents.size())
        self.trail.clear()
        return False

    cdef int restart(self, Component component, int64_t limit) except -1 nogil:
        cdef size_t j
        self.undo(0)
        self.root = self.bound
        self.mark()
        self.path.clear()
        self.state.resize(component.size)
        self.values.resize(self.ranges.size())
        for j in range(self.ranges.size()):
            self.values[j] = self.program.read(j, component.best.data())
            if j == self.blame.size():
                self.blame.push_back(1e-3 * self.program.numbers[j].column.size())
                self.blow = 1
        self.limit, self.is_open, self.is_spelling = limit, True, False
        self.failures, self.restart_at = 0, FIRST_RESTART
        return self.wake_all()

    cdef int run(self, Component component, int64_t until) except -1 nogil:
        """Go on until the clock says so. Return whether the search is complete."""
        cdef Branch branch
        cdef int64_t failures
        while self.clock.work < until:
            self.limit = min(self.limit, ceiling(component))
            if self.is_spelling:
                component.offer(self.state.data())
                self.is_spelling = self.bound <= ceiling(component) and (
                    self.program.respell(self.state.data())
                )
            elif self.is_open:
                self.descend()
            elif self.path.empty():
                return True
            elif self.failures > self.restart_at:
                failures, self.follows_values = self.failures, not self.follows_values
                self.restart(component, self.limit)
                self.restart_at = 2 * failures
            else:
                branch = self.path.back()
                self.path.pop_back()
                self.undo(branch.mark)
                self.narrow(branch.number, branch.low, branch.high)
                self.is_open = True
        return False

    cdef int descend(self) except -1 nogil:
        self.is_open = self.settle(NODE_PATIENCE) and self.relax()
        if not self.is_open:
            return self.note_failure()
        cdef int j = self.choose()
        if j < 0:
            for j in range(<int>self.ranges.size()):
                self.values[j] = self.ranges[j].low
            self.program.write(self.values.data(), self.state.data())
            self.is_open, self.is_spelling = False, True
            return 0
        cdef Range range_ = self.ranges[j]
        cdef int64_t middle = (range_.low + range_.high) // 2
        if self.is_fractional(j):
            middle = <int64_t>self.simplex.items[j].value
        cdef bint low_first = self.values[j] <= middle
        if not self.follows_values and self.is_relaxed:
            low_first = self.simplex.items[j].value < middle + 0.5
        elif not self.follows_values and llabs(range_.cost) > SLIGHT:
            low_first = range_.cost > 0
        if low_first:
            self.path.push_back(Branch(self.mark(), j, middle + 1, range_.high))
            return self.narrow(j, range_.low, middle)
        self.path.push_back(Branch(self.mark(), j, range_.low, middle))
        return self.narrow(j, middle + 1, range_.high)

    cdef int relax(self) except -1 nogil:
        """Call the simplex method for as long as it often gains. Return whether states are left."""
        cdef int64_t before = self.bound
        self.credit += RETRY_RATE
        self.is_relaxed = self.credit > 0
        if not self.is_relaxed:
            return True
        self.simplex.solve(self, NODE_PIVOTS)
        self.credit += self.bound - before > SLIGHT + (self.bound - self.root) // 100
        self.credit = min(self.credit - LEAST_SUCCESS, MOST_CREDIT)
        return self.settle(0)

    cdef inline bint is_fractional(self, int j) noexcept nogil:
        if not self.is_relaxed:
            return False
        cdef double value = self.simplex.items[j].value
        return self.ranges[j].low < value < self.ranges[j].high and fabs(value - rint(value)) > 1e-4

    cdef int note_failure(self) except -1 nogil:
        cdef Term term
        cdef size_t j
        self.failures += 1
        for term in self.program.rows[self.last_row].terms:
            self.blame[term.index] += self.blow
        if not self.path.empty():
            self.blame[self.path.back().number] += self.blow
        self.blow *= FORGETTING
        if self.blow > 1e100:
            self.blow *= 1e-100
            for j in range(self.blame.size()):
                self.blame[j] = (self.blame[j] + 1) * 1e-100
        return spend(self.clock, 20)

    cdef int choose(self) except -2 nogil:
        """A number that is not yet decided, or -1."""
        cdef double most_blame = -1, its_size = 1, size
        cdef double slight = (self.limit - self.bound + 1) / 100.0
        cdef int chosen = -1, j
        cdef Range* range_
        spend(self.clock, 30 + 3 * self.ranges.size())
        for j in range(<int>self.ranges.size()):
            range_ = &self.ranges[j]
            if range_.low < range_.high:
                size = (range_.high - range_.low) * (slight + llabs(range_.cost))
                if self.is_fractional(j):
                    size = slight / 100
                if self.blame[j] * its_size > most_blame * size:
                    chosen, most_blame, its_size = j, self.blame[j], size
        return chosen
