"""One component in integers, with the best state known of it: the incumbent.

A *rival* is a state whose energy is at most the incumbent's plus `margin`. A rule may impose any
relation that the incumbent and all rivals obey.

Proof. If the integers are exact, the margin is minus the step between energies, so the rivals are
the better states. If there is one, a ground state is a rival; if not, the incumbent is a ground
state. Under `strict`, or if weights had to be rounded, the margin is all that rounding can do to a
difference of energies, so every ground state is a rival. A poor incumbent only adds rivals.
Weights that `grid.pxi` has moved count as exact, so there the optimum is kept to within a tie.
"""

from libc.math cimport ceil, sqrt
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..core.core cimport Sum, add, count_work, spend, tolerance, value_of
# from grid: Grid, choose_grid, on_grid
# from qubo: Qubo


cdef class Component(Qubo):
    def __cinit__(self):
        self.owned = []

    cdef int prepare(self) except -1 nogil:
        """Make the integers. The first incumbent has every variable off."""
        cdef Grid grid = choose_grid(self)
        cdef int64_t weight, step = 0
        cdef double drift, squares
        cdef int u, i
        self.linear.resize(self.size)
        self.quadratic.resize(self.couplings.size())
        for u in range(self.size):
            spend(self.graph.clock, 12 * (1 + self.first[u + 1] - self.first[u]))
            self.linear[u] = on_grid(&grid, self.fields[u], 1)
            squares = 0
            for i in range(self.first[u], self.first[u + 1]):
                weight = on_grid(&grid, -self.couplings[i] / 2, 0.5)
                self.linear[u] += weight
                self.quadratic[i] = -2 * weight
                self.bound += min(weight, 0) if self.neighbours[i] < u else 0
                step = common_divisor(2 * weight, step)
                squares += <double>weight * weight
            self.flip += sqrt(squares) / self.size
            step = common_divisor(self.linear[u], step)

        self.unit, self.step = grid.unit, max(step, 1)
        self.margin = self.noise = <int64_t>ceil(grid.rounding)
        if self.graph.strict:
            drift = tolerance(self.graph, grid.total) / grid.unit
            self.margin += <int64_t>ceil(min(drift, 2.0**56))
        elif self.noise == 0:
            self.margin = -self.step
        self.bound -= self.bound % self.step
        self.best.resize(self.size)
        self.classes.resize(self.size + 1)
        self.is_prepared = True
        return 0

    cdef int64_t energy_of(self, const char* state) noexcept nogil:
        cdef int64_t twice = 0
        cdef int u, i
        for u in range(self.size):
            if state[u]:
                count_work(self.graph.clock, self.first[u + 1] - self.first[u])
                twice += 2 * self.linear[u]
                for i in range(self.first[u], self.first[u + 1]):
                    twice += state[self.neighbours[i]] * self.quadratic[i]
        return twice // 2

    cdef int offer(self, const char* state) except -1 nogil:
        """Take note of a state, and return whether it lowered `energy`."""
        cdef int64_t energy = self.energy_of(state)
        cdef bint lower = energy < self.energy
        spend(self.graph.clock, self.size)
        if energy > ceiling(self):
            return False
        if energy + self.margin < self.energy:
            self.classes.assign(self.size + 1, 0)
            self.best.assign(state, state + self.size)
        elif self.graph.strict:
            split_classes(self, state)
        elif true_difference(self, state) < 0:
            self.best.assign(state, state + self.size)
        self.energy = min(self.energy, energy)
        self.has_news |= lower
        return lower

    cdef void raise_bound(self, int64_t bound) noexcept nogil:
        """Take note that no rival is below `bound`."""
        bound = min(bound, self.energy)
        bound += (self.energy - bound) % self.step
        self.bound, self.bounded = max(self.bound, bound), True

    cdef double depth(self) noexcept nogil:
        """How far below 0 the least energy can be, in the graph's weights."""
        return (self.noise - min(self.bound, self.energy)) * self.unit

    cdef int conclude(self) except -1 nogil:
        """Every rival has been offered: impose what they share, or without `strict` the best."""
        cdef vector[int] leaders
        cdef int u, leader
        self.raise_bound(self.energy)
        self.concluded = True
        leaders.assign(self.size + 1, -1)
        for u in range(self.size):
            leader = leaders[self.classes[u]]
            if self.classes[u] == self.classes[self.size]:
                self.fix(u, self.best[u])
            elif leader < 0:
                leaders[self.classes[u]] = u
            else:
                self.tie(leader, u, self.best[u] != self.best[leader])
        return 0


cdef inline int64_t common_divisor(int64_t a, int64_t b) noexcept nogil:
    while b:
        a, b = b, a % b
    return a if a > 0 else -a


cdef int split_classes(Component component, const char* state) except -1 nogil:
    cdef vector[int] renamed
    cdef int u, key, count = 0
    renamed.assign(2 * component.size + 2, -1)
    for u in range(component.size + 1):
        key = 2 * component.classes[u] + (u < component.size and state[u] != component.best[u])
        if renamed[key] < 0:
            renamed[key] = count
            count += 1
        component.classes[u] = renamed[key]
    return 0


cdef double true_difference(Component component, const char* state) noexcept nogil:
    """The energy of a state less the incumbent's, from the graph's own weights."""
    cdef Sum total = Sum(0, 0)
    cdef int u, v, i
    for u in range(component.size):
        if state[u] != component.best[u]:
            count_work(component.graph.clock, 3 * (component.first[u + 1] - component.first[u]))
            add(&total, component.fields[u] if state[u] else -component.fields[u])
            for i in range(component.first[u], component.first[u + 1]):
                v = component.neighbours[i]
                if state[v] == component.best[v]:
                    add(&total, component.couplings[i] * (0.5 if state[u] == state[v] else -0.5))
    return value_of(total)
