"""The linear bound over groups: fix what no rival can do otherwise, or solve the component.

Proof. Some ground state is free of conflicts (`groups.pxi`). For those states `propagation.pxi`
writes the energy as a bound plus terms that are not negative, and rules out each value whose term
takes it past the rivals. A value is also ruled out if assuming it leaves no rival. So that ground
state is no rival, and then the incumbent is as good, or else it avoids those values. They are
imposed only where the incumbent avoids them too.
"""

from libc.stdint cimport int64_t

from ..components.components cimport Component, ComponentRule, affords, ask_again
from ..core.core cimport spend, work_left
# from choices: Terms
# from linear_bound: raise_linear_bound
# from propagation: Propagation

cdef enum:
    FIRST_STRETCH = 24  # of values in a row that must stand, before the rule pauses


cdef class Linear(ComponentRule):
    cdef Propagation choices
    cdef int64_t probes
    cdef int standing, stretch

    cdef int examine(self, Component component) except -1 nogil:
        if not raise_linear_bound(self, component):
            return 0
        if self.choices is None:
            self.stretch = FIRST_STRETCH
            with gil:
                self.choices = component.choices
        if not self.probe(component):
            return component.conclude()
        # While probes succeed, starting again on a smaller component would only lose their work.
        return self.fix_values(component) if work_left(self) > 0 else 0

    cdef int probe(self, Component component) except -1 nogil:
        """Try each value, until a stretch of them all stand. Return False if no rival is left."""
        if not self.choices.tighten(8, self.budget.ends_at):
            return False
        cdef Terms saved = self.choices.terms
        cdef int count = self.choices.variable_of.size(), value
        cdef bint stands
        while self.standing < count and self.probes < 8LL * count and affords(self, 1):
            if self.standing == self.stretch:
                self.stretch *= 4
                ask_again(self, 16 * (self.spent + self.budget.left - work_left(self)))
                break
            self.probes += 1
            value = self.probes * 7919 % count
            if saved.settled[self.choices.part_of[value]] or not self.is_live(value):
                continue
            stands = self.choices.assume(value) and self.choices.tighten(8, self.budget.ends_at)
            spend(self.graph.clock, saved.shifts.size() + saved.prices.size() + count)
            self.choices.terms = saved
            self.standing = self.standing + 1 if stands else 0
            if not stands:
                self.choices.rule_out(value)
                if not self.choices.tighten(8, self.budget.ends_at):
                    return False
                saved = self.choices.terms
        component.raise_bound(saved.bound)
        return True

    cdef bint is_live(self, int value) noexcept nogil:
        cdef int number = self.choices.part_of[value], k
        cdef int first = self.choices.parts[number].first_value
        for k in range(first, first + self.choices.terms.live_count[number]):
            if first + self.choices.terms.live[k] == value:
                return True
        return False

    cdef int fix_values(self, Component component) except -1 nogil:
        cdef int value, u
        for value in range(<int>self.choices.variable_of.size()):
            u = self.choices.variable_of[value]
            if u < 0:
                continue
            if not self.is_live(value):
                if not component.best[u]:
                    component.fix(u, 0)
            elif self.choices.terms.live_count[self.choices.part_of[value]] == 1:
                if component.best[u]:
                    component.fix(u, 1)
        return 0
