"""Depth-first branch and bound on a program, which offers every state up to a limit.

It splits the range of the number with the most failure weight for its range and reduced cost. It
restarts after a growing number of failures, and every second time it follows the incumbent's values
rather than the bound's (solution-guided search).
"""

from libc.math cimport INFINITY, fabs, rint
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs
from libcpp.vector cimport vector

from ..components.components cimport Failures, Findings, age_failures, cutoff, note_failure
from ..core.core cimport spend
# from lagrangian: SLIGHT, Lagrangian, Range
# from program: Program
# from remainder: Term
# from simplex: Simplex

cdef int FIRST_RESTART = 30
cdef int NODE_PATIENCE = 20
cdef double FAILURE_GROWTH = 1.01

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


cdef class RangeSearch(Lagrangian):
    cdef vector[Branch] path
    cdef Failures failures  # by number
    cdef vector[int64_t] values  # of the incumbent, or of the last state offered
    cdef vector[char] state
    cdef bint is_open, is_spelling, follows_values
    cdef int64_t failed, restart_at
    cdef int64_t root  # the bound before any branch
    cdef Simplex simplex
    cdef double credit  # it runs while this is positive
    cdef bint is_relaxed  # whether it has run at this branch

    def __init__(self, Program program not None):
        super().__init__(program)
        self.simplex = Simplex(program)

    cdef int start(self) except -1 nogil:
        self.credit = MOST_CREDIT if self.program.rows.size() <= MOST_ROWS else -INFINITY
        return Lagrangian.start(self)

    cdef int ascend(self, int64_t target) except -1 nogil:
        """The simplex method, where it can run, leaves nothing to gain."""
        if self.credit < 0 or self.bound > target:
            return Lagrangian.ascend(self, target)
        self.simplex.solve(self, NODE_PIVOTS + 4 * self.duals.size())
        self.trail.clear()
        return False

    cdef int restart(self, Findings found, int64_t limit) except -1 nogil:
        cdef size_t j
        self.undo(0)
        self.root = self.bound
        self.mark()
        self.path.clear()
        self.state.resize(found.component.size)
        self.values.resize(self.ranges.size())
        for j in range(self.ranges.size()):
            self.values[j] = self.program.read(j, found.best.data())
            if j == self.failures.weights.size():
                self.failures.weights.push_back(1e-3 * self.program.numbers[j].column.size())
                self.failures.increment = 1
        self.limit, self.is_open, self.is_spelling = limit, True, False
        self.failed, self.restart_at = 0, FIRST_RESTART
        return self.wake_all()

    cdef int run(self, Findings found, int64_t until) except -1 nogil:
        """Go on until the clock says so. Return whether the search is complete."""
        cdef Branch branch
        cdef int64_t failed
        while self.clock.work < until:
            self.limit = min(self.limit, cutoff(found))
            if self.is_spelling:
                found.offer(self.state.data())
                self.is_spelling = self.bound <= cutoff(found) and (
                    self.program.respell(self.state.data())
                )
            elif self.is_open:
                self.descend()
            elif self.path.empty():
                return True
            elif self.failed > self.restart_at:
                failed, self.follows_values = self.failed, not self.follows_values
                self.restart(found, self.limit)
                self.restart_at = 2 * failed
            else:
                branch = self.path.back()
                self.path.pop_back()
                self.undo(branch.mark)
                self.narrow(branch.number, branch.low, branch.high)
                self.is_open = True
        return False

    cdef int descend(self) except -1 nogil:
        self.is_open = self.propagate(NODE_PATIENCE) and self.relax()
        if not self.is_open:
            return self.fail()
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
        return self.propagate(0)

    cdef inline bint is_fractional(self, int j) noexcept nogil:
        if not self.is_relaxed:
            return False
        cdef double value = self.simplex.items[j].value
        return self.ranges[j].low < value < self.ranges[j].high and fabs(value - rint(value)) > 1e-4

    cdef int fail(self) except -1 nogil:
        cdef Term term
        self.failed += 1
        for term in self.program.rows[self.last_row].terms:
            note_failure(&self.failures, term.index)
        if not self.path.empty():
            note_failure(&self.failures, self.path.back().number)
        age_failures(&self.failures, FAILURE_GROWTH)
        return spend(self.clock, 20)

    cdef int choose(self) except -2 nogil:
        """A number that is not yet decided, or -1."""
        cdef double heaviest = -1, its_size = 1, size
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
                if self.failures.weights[j] * its_size > heaviest * size:
                    chosen, heaviest, its_size = j, self.failures.weights[j], size
        return chosen
