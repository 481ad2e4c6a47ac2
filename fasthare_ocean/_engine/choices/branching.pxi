"""Branch on the values of groups under the linear bound, and keep what the best states share.

Proof. Some ground state is free of conflicts, and under `strict` each (`groups.pxi`). A branch
either takes a value or rules it out, and ends only when the bound shows that it has no such state
up to the limit (`propagation.pxi`). So every such state is met.
"""

from libcpp.vector cimport vector

from ..components.components cimport (
    Component, Failures, TreeSearch, may_go_on, note_failure, offer_state
)
from ..conflicts.conflicts cimport Groups, groups_of
from ..core.core cimport count_work
# from choices: Part, Terms
# from linear_bound: LinearBound

cdef enum:
    MOST_SAVED = 6_000_000  # numbers, over all open branches
    MOST_COPIED = 1_000_000  # entries of tables, for each helper

cdef double BRANCH_PATIENCE = 5
cdef double FAILURE_WEIGHT = 0.1


cdef class Branching(TreeSearch):
    cdef LinearBound choices
    cdef Terms root
    cdef vector[Terms] saved
    cdef vector[int] path
    cdef bint is_open
    cdef Failures failures  # by part
    cdef vector[char] state

    cdef int set_up(self, Component component) except -1 nogil:
        if self.choices is None:
            with gil:
                self.choices = LinearBound(self.clock)
            self.choices.set_up(self.found, <Groups>groups_of(self))
        if not self.choices.suits:
            return False
        if not self.choices.rise(self, component):
            return self.found.conclude()
        self.found.raise_bound(self.choices.terms.bound)
        self.root, self.root_bound = self.choices.terms, self.choices.terms.bound
        self.state.resize(component.size)
        self.failures.weights.assign(self.choices.parts.size(), 1)
        self.failures.increment = FAILURE_WEIGHT
        return self.choices.is_at_rest()

    cdef int begin_pass(self, Component component) except -1 nogil:
        self.choices.terms, self.is_open = self.root, True
        self.path.clear()
        return 0

    cdef int split(self, TreeSearch other, bint keeps_any) except -1 nogil:
        if self.choices.entries.size() > MOST_COPIED or keeps_any and self.path.empty():
            return False
        return (<Branching>other).take_from(self, keeps_any)

    cdef int take_from(self, Branching owner, bint leaves_any) except -1 nogil:
        if self.choices is None:
            with gil:
                self.choices = LinearBound(self.clock)
            self.choices.set_up(self.found, <Groups>groups_of(self))
        self.root, self.state, self.failures = owner.root, owner.state, owner.failures
        if not leaves_any:
            self.choices.terms, self.is_open = owner.choices.terms, owner.is_open
            self.path, self.saved = owner.path, owner.saved
            return True
        self.choices.terms, self.is_open = owner.saved[0], True
        self.choices.rule_out(owner.path[0])
        self.path.clear()
        owner.path.erase(owner.path.begin())
        owner.saved.erase(owner.saved.begin())
        return True

    cdef int explore(self, Component component) except -1 nogil:
        cdef Terms* root = &self.root
        cdef size_t numbers = root.shifts.size() + root.multipliers.size() + 2 * root.costs.size()
        cdef int value
        while may_go_on(self, 40 + numbers // 4):
            self.choices.limit = self.limit
            if self.is_open and self.choices.tighten(BRANCH_PATIENCE, self.pause_at):
                value = self.choose()
                if value >= 0:
                    if self.path.size() * numbers > MOST_SAVED:
                        return False
                    self.saved.resize(max(self.saved.size(), self.path.size() + 1))
                    self.saved[self.path.size()] = self.choices.terms
                    self.path.push_back(value)
                    self.is_open = self.choices.assume(value)
                    continue
                self.choices.read_state(self.state)
                offer_state(self, self.state.data())
            else:
                note_failure(&self.failures, self.choices.failed_at)
            if self.path.empty():
                return True
            value, self.is_open = self.path.back(), True
            self.path.pop_back()
            self.choices.terms = self.saved[self.path.size()]
            self.choices.rule_out(value)
        return False

    cdef int choose(self) noexcept nogil:
        """The best value of the part with the fewest values for its tables and failures, or -1."""
        cdef int number, chosen = -1, tables, k
        cdef double score, lowest = 0
        cdef Part* part
        count_work(self.clock, self.choices.sides.size() // 2)
        for number in range(<int>self.choices.parts.size()):
            if self.choices.terms.live_count[number] > 1:
                part, tables = &self.choices.parts[number], 1
                for k in range(part.first_side, part.end_side):
                    tables += not self.choices.terms.assigned[self.choices.sides[k].other]
                score = self.choices.terms.live_count[number] / self.failures.weights[number]
                score /= tables
                if chosen < 0 or score < lowest:
                    chosen, lowest = number, score
        return self.choices.best_value(chosen) if chosen >= 0 else -1
