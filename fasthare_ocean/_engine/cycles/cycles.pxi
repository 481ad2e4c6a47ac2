"""Bound a sparse component by frustrated cycles, and merge what no rival can afford to part.

Proof. Give each cycle a share m >= 0 (`packing.pxi`). A cycle's broken claims, less one, are
never negative, and are linear in the cut edges. Subtracting m times that from the energy, in
integers, leaves a constant and a reduced cost r on each edge. So a state costs at least the bound,
which has the better side of each r, plus |r| for each edge on its worse side.

Let |r| be the *strength* of an edge that the incumbent has on its better side. A state differs from
the incumbent on a cut, and pays all the strength in it. Visit next always the vertex with the most
strength to those visited. Each time that an edge adds to such a sum, every cut through that edge
has at least the new sum (Nagamochi and Ibaraki). If that takes the bound past the rivals, they all
relate its ends as the incumbent does, and `component.pxi` allows the merge.

A branch assumes claims, by a penalty on the states that break them, which leaves its own states as
they are. Once its bound is past the rivals, its last open assumption gives way to the opposite.
Nothing is concluded while one is open, so those that remain then hold for every rival.
"""

from libc.math cimport fabs, ldexp
from libc.stdint cimport int64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from ..components.components cimport Component, ComponentRule, affords, await_news, ceiling
from ..core.core cimport Graph, Ranking, ranked, spend, take_best
# from finder: SHORT_REACH, Closing, CycleFinder
# from packing: Link, Packing

cdef enum:
    HIGHEST_MEAN_DEGREE = 24  # a denser component keeps a wide gap
    MOST_REACH = 80
    STEPS_PER_ROUND = 20
    ROUNDS_PER_ROUNDING = 3
    FEWEST_ROUNDS = 3  # of a branch, before its pace is believed
    MOST_ROUNDS = 100

cdef double PATIENCE = 6  # rounds to close the gap at the present pace; more raises the price

# Gaps, in units of the packing's scale.
cdef double GAP_PER_DOUBLING = 5  # of the tree
cdef double WIDEST_MERGING_GAP = 20
cdef double OVERSHOOT = 0.15  # a bound that only creeps up to the rivals will not drop a branch
cdef double TIE = 0.005

cdef struct Assumption:
    int claim
    bint is_open  # whether its opposite is still to come


cdef class Cycles(ComponentRule):
    cdef Packing packing
    cdef CycleFinder finder
    cdef int reach
    cdef vector[Assumption] path
    cdef int open  # of those
    cdef int age  # in rounds, of the branch
    cdef int64_t bound, floor  # on the branch, and on all rivals
    cdef int64_t energy  # of the incumbent, when last seen
    cdef double pace  # at which the bound has risen in the last few rounds
    cdef double work  # of the last round
    cdef vector[Closing] merges

    def __init__(self, Graph graph):
        self.packing, self.finder = Packing(), CycleFinder()
        self.packing.clock, self.finder.packing = graph.clock, self.packing

    cdef int examine(self, Component component) except -1 nogil:
        if component.neighbours.size() > <size_t>HIGHEST_MEAN_DEGREE * component.size:
            return 0
        if not self.reach:
            self.packing.load(component)
            self.packing.settle(&self.bound)
            self.floor, self.reach = self.bound, SHORT_REACH
        while True:
            if component.energy < self.energy:  # the incumbent may be in the branch
                while self.open:
                    self.retract()
            self.energy = component.energy
            if not self.open:
                self.floor = max(self.floor, self.bound)
                component.raise_bound(self.floor)
            if self.bound > ceiling(component) and self.open:
                self.backtrack()
                continue
            if component.bound > ceiling(component):
                return component.conclude()
            self.find_merges(component)
            if 3 * <int>self.merges.size() > 2 * component.size or not self.go_on(component):
                return self.merge(component)

    cdef int go_on(self, Component component) except -1 nogil:
        """Take a round, in a new branch if that looks cheaper. Return False for now if neither."""
        cdef double scale = self.packing.scale, gap = ceiling(component) - self.bound
        cdef double beyond = max(component.step / 2.0, OVERSHOOT * scale if self.open else 0)
        cdef double slowness = (gap + beyond) / max(self.pace, 1.0) / PATIENCE
        cdef double doublings = (ceiling(component) - self.floor) / scale / GAP_PER_DOUBLING
        # Each is a price in rounds.
        cdef double branching = FEWEST_ROUNDS * ldexp(1, <int>min(doublings, 60.0)), packing = 1
        if self.age >= FEWEST_ROUNDS and slowness > 1:
            packing = slowness * slowness * slowness
        packing *= packing * (1 + max(self.age - MOST_ROUNDS, 0))
        cdef bint branches = packing > (1 if self.open else branching)
        if not affords(self, self.work * (branching if branches or self.open else packing)):
            if 8 * <int>self.merges.size() < component.size:  # too few to start again for
                self.merges.clear()
            return False
        cdef bint meets_tie = self.open and component.margin >= 0 and gap < TIE * scale
        if branches and (meets_tie or not self.branch(component)):
            return await_news(self)
        self.pack(component)
        return True

    cdef int pack(self, Component component) except -1 nogil:
        cdef int64_t start = self.graph.clock.work, before = self.bound
        if 4 * self.finder.renew(self.reach) < component.size:
            self.reach = min(self.reach + self.reach // 2, MOST_REACH)
        for _ in range(STEPS_PER_ROUND):
            self.packing.step()
        self.packing.settle(&self.bound)
        self.pace += (self.bound - before - self.pace) / (2 if self.age > 1 else 1)
        self.age += 1
        if self.age % ROUNDS_PER_ROUNDING == 0:
            self.round_off(component)
        self.work = self.graph.clock.work - start
        return 0

    cdef int branch(self, Component component) except -1 nogil:
        """Assume that the incumbent is wrong on an undecided edge. Return whether there is one."""
        cdef vector[double] stakes
        cdef double merit, most = 0
        cdef int claim = -1, u
        cdef Link link
        if self.path.size() == self.packing.weights.size():  # so that penalties cannot overflow
            return False
        stakes.resize(component.size + 1)
        for u in range(component.size + 1):
            spend(self.graph.clock, 8 * self.packing.links[u].size())
            for link in self.packing.links[u]:
                stakes[u] += self.packing.doubt(link.edge) * fabs(self.packing.weights[link.edge])
            for link in self.packing.links[u]:
                merit = self.packing.doubt(link.edge) * min(stakes[u], stakes[link.to])
                if link.to < u and merit > most:
                    most, claim = merit, 2 * link.edge + (not differ(component, u, link.to))
        if claim >= 0:
            self.assume(claim, True)
        return claim >= 0

    cdef int assume(self, int claim, bint is_open) except -1 nogil:
        self.path.push_back(Assumption(claim, is_open))
        self.open, self.age = self.open + is_open, 0
        self.packing.penalise(claim, 1)
        return self.packing.settle(&self.bound)

    cdef int retract(self) except -1 nogil:
        self.packing.penalise(self.path.back().claim, -1)
        self.open, self.age = self.open - self.path.back().is_open, 0
        self.path.pop_back()
        return self.packing.settle(&self.bound)

    cdef int backtrack(self) except -1 nogil:
        while not self.path.back().is_open:
            self.retract()
        cdef int claim = self.path.back().claim
        self.retract()
        return self.assume(claim ^ 1, False)

    cdef int round_off(self, Component component) except -1 nogil:
        """Try the state that keeps the surest claims, on a tree grown by Prim's method."""
        cdef vector[Closing] ways
        cdef vector[char] state, reached
        cdef Ranking surest
        cdef Closing way
        cdef Link link
        cdef double pull
        state.resize(component.size + 1)
        reached.resize(component.size + 1)
        ways.push_back(Closing(component.size, component.size, 0))
        surest.push(ranked(0, 0))
        while not surest.empty():
            way = ways[take_best(surest)]
            if reached[way.v]:
                continue
            reached[way.v], state[way.v] = True, state[way.u] ^ (way.claim & 1)
            spend(self.graph.clock, 35 * self.packing.links[way.v].size())
            for link in self.packing.links[way.v]:
                if not reached[link.to]:
                    pull = self.packing.pulls[2 * link.edge]
                    surest.push(ranked(fabs(pull), ways.size()))
                    ways.push_back(Closing(way.v, link.to, 2 * link.edge + (pull < 0)))
        component.offer(state.data())
        return self.start_from(component, state.data())

    cdef int find_merges(self, Component component) except -1 nogil:
        cdef int64_t room = ceiling(component) - self.bound, strength
        cdef priority_queue[pair[int64_t, int]] strongest
        cdef vector[int64_t] sums  # negative once visited
        cdef Link link
        cdef int u, v
        self.merges.clear()
        if self.open or room > WIDEST_MERGING_GAP * self.packing.scale:
            return 0
        sums.resize(component.size + 1)
        strongest.push(pair[int64_t, int](0, component.size))
        while not strongest.empty():
            u = strongest.top().second
            strongest.pop()
            if sums[u] < 0:
                continue
            sums[u] = -1
            spend(self.graph.clock, 25 * self.packing.links[u].size())
            for link in self.packing.links[u]:
                v, strength = link.to, self.packing.reduced[link.edge]
                strength = max(-strength if differ(component, u, v) else strength, 0)
                if sums[v] >= 0:
                    if sums[v] <= room < sums[v] + strength:
                        self.merges.push_back(Closing(u, v, differ(component, u, v)))
                    sums[v] += strength
                    strongest.push(pair[int64_t, int](sums[v], v))
        return 0

    cdef int merge(self, Component component) except -1 nogil:
        cdef Closing way
        for way in self.merges:
            if way.u == component.size:
                component.fix(way.v, way.claim)
            else:
                component.tie(way.u, way.v, way.claim)
        return 0


cdef inline bint differ(Component component, int u, int v) noexcept nogil:
    """In the incumbent, whose anchor is off."""
    cdef int anchor = component.size
    return (component.best[u] if u < anchor else 0) != (component.best[v] if v < anchor else 0)
