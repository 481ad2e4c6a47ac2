"""What is known of a component: its best state, the *incumbent*, and a lower bound.

A *rival* is a state whose energy is at most the *cutoff*: the incumbent's plus the component's
margin. A rule may propose any relation that the incumbent and all rivals obey.

Proof. With a margin of minus one step, the rivals are the better states. If there is one, a ground
state is a rival; if not, the incumbent is a ground state. With any other margin, every ground state
is a rival. A poor incumbent only adds rivals.

Each turn works on a copy, and the ladder absorbs the copies in a fixed order.
"""

cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..core.core cimport Clock, Sum, add, count_work, spend, value_of
# from component: Component, degree_of


@cython.final
@cython.no_gc
cdef class Findings:
    def __cinit__(self, Component component, Clock clock):
        self.component, self.clock = component, clock

    cdef int start(self) except -1 nogil:
        """The first incumbent has every variable off."""
        self.best.resize(self.component.size)
        self.classes.resize(self.component.size + 1)
        self.bound = self.component.trivial_bound
        return 0

    cdef int copy(self, Findings other) except -1 nogil:
        self.best.assign(other.best.begin(), other.best.end())
        self.classes.assign(other.classes.begin(), other.classes.end())
        self.energy, self.bound = other.energy, other.bound
        self.merges.clear()
        self.loss, self.concluded = 0, False
        return 0

    cdef int absorb(self, Findings other) except -1 nogil:
        """Take in another's states and bound. Return whether the incumbent is lower for it."""
        cdef bint lower = other.energy < self.energy
        assert other.component is self.component and other.bound <= other.energy
        if other.best != self.best:
            consider(self, other.best.data())
        self.energy = min(self.energy, other.energy)
        if self.component.graph.strict and other.energy <= cutoff(self):
            refine_classes(self, other.classes)
        self.raise_bound(other.bound)
        return lower

    cdef int offer(self, const char* state) except -1 nogil:
        """Take note of a state, and return whether it lowered `energy`."""
        cdef int64_t before = self.energy
        consider(self, state)
        spend(self.clock, self.component.size)
        return self.energy < before

    cdef void raise_bound(self, int64_t bound) noexcept nogil:
        """Take note that no rival is below `bound`."""
        bound = min(bound, self.energy)
        self.bound = max(self.bound, bound + (self.energy - bound) % self.component.step)

    cdef int conclude(self) except -1 nogil:
        """Every rival has been offered: propose what they share, or without `strict` the best."""
        cdef int anchor = self.component.size, u, leader
        cdef vector[int] leaders
        self.raise_bound(self.energy)
        self.concluded = True
        leaders.assign(anchor + 1, -1)
        leaders[self.classes[anchor]] = anchor
        for u in range(anchor):
            leader = leaders[self.classes[u]]
            if leader < 0:
                leaders[self.classes[u]] = u
            else:
                propose(self, leader, u, differ(self, leader, u))
        return 0


cdef int consider(Findings found, const char* state) except -1 nogil:
    cdef int64_t energy = energy_of(found.component, state, found.clock)
    cdef int size = found.component.size, u
    cdef vector[int] parted
    assert energy % found.component.step == 0
    assert energy >= found.bound
    if energy > cutoff(found):
        return 0
    if energy + found.component.margin < found.energy:  # no state seen so far is a rival any more
        found.classes.assign(size + 1, 0)
        found.best.assign(state, state + size)
    else:
        if found.component.graph.strict:
            parted.resize(size + 1)
            for u in range(size):
                parted[u] = state[u] != found.best[u]
            refine_classes(found, parted)
        if true_difference(found.component, state, found.best.data(), found.clock) < 0:
            found.best.assign(state, state + size)
    found.energy = min(found.energy, energy)
    return 0


cdef int refine_classes(Findings found, vector[int]& others) except -1 nogil:
    """Part the variables that another partition parts. Each class is named by its first member."""
    cdef vector[int] first, next_first, before = found.classes
    cdef int size = before.size(), u, v
    first.assign(size, -1)
    next_first.assign(size, -1)  # the new classes of one old class form a list
    for u in range(size):
        v = first[before[u]]
        while v >= 0 and others[v] != others[u]:
            v = next_first[v]
        if v < 0:
            next_first[u], first[before[u]], v = first[before[u]], u, u
        found.classes[u] = v
    return 0


cdef int64_t energy_of(Component component, const char* state, Clock clock) noexcept nogil:
    cdef int64_t twice = 0
    cdef int u, i
    for u in range(component.size):
        if state[u]:
            count_work(clock, degree_of(component, u))
            twice += 2 * component.linear[u]
            for i in range(component.first[u], component.first[u + 1]):
                twice += state[component.neighbours[i]] * component.quadratic[i]
    return twice // 2


cdef double true_difference(
    Component component, const char* state, const char* other, Clock clock
) noexcept nogil:
    """The energy of one state less that of another, from the graph's own weights."""
    cdef Sum total = Sum(0, 0)
    cdef int u, v, i
    for u in range(component.size):
        if state[u] != other[u]:
            count_work(clock, 3 * degree_of(component, u))
            add(&total, component.fields[u] if state[u] else -component.fields[u])
            for i in range(component.first[u], component.first[u + 1]):
                v = component.neighbours[i]
                if state[v] == other[v]:
                    add(&total, component.couplings[i] * (0.5 if state[u] == state[v] else -0.5))
    return value_of(total)
