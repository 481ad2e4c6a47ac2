"""The linear bound of a whole component, from which `branching` starts."""

cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..components.components cimport (
    Component, ComponentRule, Findings, affords, cutoff, flips_apart
)
from ..conflicts.conflicts cimport Groups
# from choices: Terms
# from propagation: Propagation

cdef double MOST_ENTRIES = 4e6
cdef double PATIENCE = 100
cdef int BID_SWEEPS = 120
cdef int FEWEST_SWEEPS = 30  # that a turn must have room for
cdef double FLIPS_TO_PERTURB = 12  # a wider gap is no mere stall


@cython.final
cdef class LinearBound(Propagation):
    cdef bint suits
    cdef double strength  # of the next perturb
    cdef bint is_tight  # whether sweeps alone have stalled

    cdef int set_up(self, Findings found, Groups groups) except -1 nogil:
        """A dense component without groups is left to the convex bound."""
        cdef size_t size = found.component.size
        cdef bint ungrouped = 4 * groups.parts.size() > 3 * size
        if ungrouped and 2 * found.component.neighbours.size() > size * max(size, <size_t>32):
            return 0
        if self.build(found.component, groups, MOST_ENTRIES):
            self.suits = not ungrouped or self.sides.size() <= 16 * self.parts.size()
        self.strength = 1
        return self.start(cutoff(found)) if self.suits else 0

    cdef int rise(self, ComponentRule rule, Component component) except -1 nogil:
        """Perturb for as long as it closes a fair share of the gap. False if no rival is left."""
        cdef double sweep = self.entries.size() // 2 + 20 * (self.places.size() + self.sides.size())
        cdef double flips
        cdef int64_t gain
        cdef Terms before
        self.limit = cutoff(rule.found)
        while not self.is_at_rest():
            flips = flips_apart(rule.found, self.terms.bound) if self.is_tight else 0
            flips = max(flips / FLIPS_TO_PERTURB, 1.0)
            if not affords(rule, FEWEST_SWEEPS * sweep * (flips * flips) * (flips * flips)):
                break
            if self.is_tight:
                before = self.terms
                if not (self.places.empty() or self.perturb(self.strength, BID_SWEEPS)):
                    return False
                if not self.tighten(PATIENCE, self.clock.work + <int64_t>(BID_SWEEPS * sweep)):
                    return False
                gain = self.terms.bound - before.bound
                if gain < 0:
                    self.terms = before
                if 10.0 * gain <= self.limit - before.bound:
                    self.strength /= 4
            elif not self.tighten(PATIENCE, rule.ends_at):
                return False
            self.is_tight |= self.clock.work <= rule.ends_at
            self.round_off(rule, component)
        return self.terms.bound <= self.limit

    cdef inline bint is_at_rest(self) noexcept nogil:
        return self.strength < 0.1

    cdef int round_off(self, ComponentRule rule, Component component) except -1 nogil:
        cdef vector[char] state
        state.resize(component.size)
        self.read_state(state)
        rule.start_from(state.data())
        self.limit = cutoff(rule.found)
        return 0
