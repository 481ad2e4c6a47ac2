"""The linear bound of a whole component, from which `linear` and `branching` both start."""

cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..components.components cimport Component, ComponentRule, affords, ceiling, flips_apart
from ..conflicts.conflicts cimport Groups, groups_of
# from choices: Terms
# from propagation: Propagation

cdef double MOST_ENTRIES = 4e6
cdef double PATIENCE = 100
cdef int SHAKE_SWEEPS = 120
cdef int FEWEST_SWEEPS = 30  # that a turn must have room for
cdef double FLIPS_TO_SHAKE = 12  # a wider gap is no mere stall


@cython.final
cdef class LinearBound(Propagation):
    cdef bint suits
    cdef double strength  # of the next shake
    cdef bint is_tight  # whether sweeps alone have stalled

    cdef int set_up(self, Component component, Groups groups) except -1 nogil:
        """A dense component without groups is left to the convex bound."""
        cdef size_t size = component.size
        cdef bint ungrouped = 4 * groups.parts.size() > 3 * size
        if ungrouped and 2 * component.neighbours.size() > size * max(size, <size_t>32):
            return 0
        if self.build(component, groups, MOST_ENTRIES):
            self.suits = not ungrouped or self.sides.size() <= 16 * self.parts.size()
        self.strength = 1
        return self.start(ceiling(component)) if self.suits else 0

    cdef int rise(self, ComponentRule rule, Component component) except -1 nogil:
        """Shake for as long as it closes a fair share of the gap. False if no rival is left."""
        cdef double sweep = self.entries.size() // 2 + 20 * (self.places.size() + self.sides.size())
        cdef double flips
        cdef int64_t gain
        cdef Terms before
        self.limit = ceiling(component)
        while not self.is_at_rest():
            flips = flips_apart(component, self.terms.bound) if self.is_tight else 0
            flips = max(flips / FLIPS_TO_SHAKE, 1.0)
            if not affords(rule, FEWEST_SWEEPS * sweep * (flips * flips) * (flips * flips)):
                break
            if self.is_tight:
                before = self.terms
                if not (self.places.empty() or self.shake(self.strength, SHAKE_SWEEPS)):
                    return False
                if not self.tighten(PATIENCE, self.clock.work + <int64_t>(SHAKE_SWEEPS * sweep)):
                    return False
                gain = self.terms.bound - before.bound
                if gain < 0:
                    self.terms = before
                if 10.0 * gain <= self.limit - before.bound:
                    self.strength /= 4
            elif not self.tighten(PATIENCE, rule.budget.ends_at):
                return False
            self.is_tight |= self.clock.work <= rule.budget.ends_at
            self.round_off(rule, component)
        return self.terms.bound <= self.limit

    cdef inline bint is_at_rest(self) noexcept nogil:
        return self.strength < 0.1

    cdef int round_off(self, ComponentRule rule, Component component) except -1 nogil:
        cdef vector[char] state
        state.resize(component.size)
        self.read_state(state)
        rule.start_from(component, state.data())
        self.limit = ceiling(component)
        return 0


cdef int raise_linear_bound(ComponentRule rule, Component component) except -1 nogil:
    """Go on with `component.choices`. Return whether it has come to rest, with rivals left."""
    if component.choices is None:
        with gil:
            component.choices = LinearBound(rule.graph.clock)
        (<LinearBound>component.choices).set_up(component, <Groups>groups_of(component))
    if not (<LinearBound>component.choices).suits:
        return False
    if not (<LinearBound>component.choices).rise(rule, component):
        component.conclude()
        return False
    component.raise_bound((<LinearBound>component.choices).terms.bound)
    return (<LinearBound>component.choices).is_at_rest()
