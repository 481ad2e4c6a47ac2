"""Bound a sparse component by frustrated cycles, and merge the edges that no rival can afford.

Proof. Give each cycle a share m >= 0 (`cycle_packing.pxi`). A cycle's broken claims, less one, are
never negative, and are linear in the cut edges. Subtracting m times that from the energy, in
integers, leaves a constant and a reduced cost r on each edge. So a state costs at least the bound,
which has the better side of each r, plus |r| for each edge on its worse side. If one |r| takes that
past the rivals, they all have that edge on its better side. Where the incumbent has too,
`component.pxi` allows the merge.
"""

from libc.math cimport fabs
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.compiled.components cimport (
    Component, ComponentRule, affords, await_news, ceiling
)
from fasthare_ocean._engine.compiled.core cimport Graph, spend

cdef enum:
    HIGHEST_MEAN_DEGREE = 24  # triangles alone leave a denser component a wide gap
    FIRST_REACH = 12
    STEPS_PER_ROUND = 15
    ROUNDS_PER_ROUNDING = 3

cdef double PATIENCE = 10  # rounds to close the gap at the present pace; more raises the price
cdef double MOST_ROUNDS = 300


cdef class Cycles(ComponentRule):
    cdef Packing packing
    cdef CycleFinder finder
    cdef int reach, rounds
    cdef int64_t bound
    cdef double pace  # at which the bound has risen in the last few rounds
    cdef double work  # of the last round
    cdef vector[Closing] tree  # spans the edges that the fractional state is surest of

    def __init__(self, Graph graph):
        self.packing, self.finder = Packing(), CycleFinder()
        self.packing.clock, self.finder.packing = graph.clock, self.packing

    cdef int examine(self, Component component) except -1 nogil:
        cdef double rounds
        if component.neighbours.size() > <size_t>HIGHEST_MEAN_DEGREE * component.size:
            return 0
        if not self.reach:
            self.packing.load(component)
            self.packing.settle(&self.bound)
            self.reach = FIRST_REACH
        while True:
            component.raise_bound(self.bound)
            if component.bound > ceiling(component):
                return component.conclude()
            if 4 * self.merge(component, False) > 3 * component.size:
                return self.merge(component, True)
            rounds = (ceiling(component) - self.bound) / max(self.pace, 1.0) if self.rounds else 0
            if rounds > MOST_ROUNDS or self.rounds > MOST_ROUNDS:
                self.merge(component, True)
                return await_news(self)
            rounds = max(rounds / PATIENCE, 1.0)
            if not affords(self, self.work * rounds * rounds * rounds * rounds):
                return 0
            self.pack(component)

    cdef int pack(self, Component component) except -1 nogil:
        cdef int64_t start = self.graph.clock.work, before = self.bound
        if 4 * self.finder.renew(self.reach) < component.size:
            self.reach = min(self.reach + self.reach // 2, component.size)
        for _ in range(STEPS_PER_ROUND):
            self.packing.step()
        self.packing.settle(&self.bound)
        self.pace += (self.bound - before - self.pace) / (2 if self.rounds else 1)
        self.rounds += 1
        if self.rounds % ROUNDS_PER_ROUNDING == 0:
            self.round_off(component)
        self.work = self.graph.clock.work - start
        return 0

    cdef int round_off(self, Component component) except -1 nogil:
        """Grow `tree` by Prim's method, and try the state that keeps its claims."""
        cdef vector[Closing] ways
        cdef vector[char] state, reached
        cdef Ranking surest
        cdef Closing way
        cdef Link link
        cdef double pull
        state.resize(component.size + 1)
        reached.resize(component.size + 1)
        self.tree.clear()
        ways.push_back(Closing(component.size, component.size, 0))
        surest.push(ranked(0, 0))
        while not surest.empty():
            way = ways[take_best(surest)]
            if reached[way.v]:
                continue
            reached[way.v], state[way.v] = True, state[way.u] ^ (way.claim & 1)
            if way.u != way.v:
                self.tree.push_back(way)
            spend(self.graph.clock, 35 * self.packing.links[way.v].size())
            for link in self.packing.links[way.v]:
                if not reached[link.to]:
                    pull = self.packing.pulls[2 * link.edge]
                    surest.push(ranked(fabs(pull), ways.size()))
                    ways.push_back(Closing(way.v, link.to, 2 * link.edge + (pull < 0)))
        component.offer(state.data())
        return self.start_from(component, state.data())

    cdef int merge(self, Component component, bint in_earnest) except -1 nogil:
        """Return how many edges of the tree can go."""
        cdef int64_t room = ceiling(component) - self.bound, cost
        cdef int anchor = component.size, count = 0
        cdef Closing way
        cdef bint differ
        for way in self.tree:
            differ = component.best[way.v] != (component.best[way.u] if way.u < anchor else 0)
            cost = self.packing.reduced[way.claim >> 1]
            if (-cost if differ else cost) > room:
                count += 1
                if in_earnest and way.u == anchor:
                    component.fix(way.v, differ)
                elif in_earnest:
                    component.tie(way.u, way.v, differ)
        return count
