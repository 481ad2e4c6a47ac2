"""Branch and cut under the cycle relaxation, which merges what no rival can afford to part.

Proof. Give each cycle a multiplier m >= 0 (`packing.pxi`). A cycle's broken literals, less one, are
never negative, and are linear in the cut edges. Subtracting m times that from the energy, in
integers, leaves a constant and a reduced cost r on each edge. So a state costs at least the bound,
which has the better side of each r, plus |r| for each edge on its worse side.

Reduced-cost fixing, by cuts. Let an edge's capacity be |r| if the incumbent has it on its better
side, and otherwise 0. A state differs from the incumbent on a cut, and pays all the capacity in it.
Visit the vertices in Nagamochi and Ibaraki's maximum adjacency order: next always the one with the
most capacity to those visited. Each time that an edge adds to such a sum, every cut through that
edge has at least the new sum. If that takes the bound past the cutoff, all rivals relate its ends
as the incumbent does, and `findings.pxi` allows the merge.

A branch assumes literals, by a penalty on the states that break them, which leaves its own states
as they are. Once its bound is past the cutoff, its last open assumption gives way to the opposite.
Nothing is concluded while one is open, so those that remain then hold for every rival.
"""

from libc.math cimport fabs, ldexp
from libc.stdint cimport int64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from ..components.components cimport (
    Component, ComponentRule, Findings, affords, await_news, cutoff, differ, propose
)
from ..core.core cimport Ranking, ranked, spend, take_best
# from finder: SMALL_RADIUS, Closing, CycleFinder
# from packing: Link, Packing

cdef enum:
    HIGHEST_MEAN_DEGREE = 24  # a denser component keeps a wide gap
    LARGEST_RADIUS = 80
    STEPS_PER_ROUND = 20
    ROUNDS_PER_ROUNDING = 3
    FEWEST_ROUNDS = 3  # of a branch, before its pace is believed
    MOST_ROUNDS = 100

cdef double PATIENCE = 6  # rounds to close the gap at the present pace; beyond that, the rule waits

# Gaps, in units of the packing's scale.
cdef double GAP_PER_DOUBLING = 5  # of the tree
cdef double WIDEST_MERGING_GAP = 20
cdef double OVERSHOOT = 0.15  # a bound that only creeps up to the rivals will not drop a branch
cdef double TIE = 0.005

cdef struct Assumption:
    int literal
    bint is_open  # whether its opposite is still to come


cdef class Cycles(ComponentRule):
    cdef Packing packing
    cdef CycleFinder finder
    cdef int radius
    cdef vector[Assumption] path
    cdef int open  # of those
    cdef int age  # in rounds, of the branch
    cdef int64_t bound, proved  # on the branch, and on all rivals
    cdef int64_t energy  # of the incumbent, when last seen
    cdef double pace  # at which the bound has risen in the last few rounds
    cdef double work  # of the last round
    takes_any_size = True

    def __init__(self, Findings found):
        self.packing, self.finder = Packing(), CycleFinder()
        self.packing.clock, self.finder.packing = self.clock, self.packing

    cdef int examine(self, Component component) except -1 nogil:
        if component.neighbours.size() > <size_t>HIGHEST_MEAN_DEGREE * component.size:
            return 0
        if not self.radius:
            self.packing.load(component)
            self.packing.certify(&self.bound)
            self.proved, self.radius = self.bound, SMALL_RADIUS
        while True:
            if self.found.energy < self.energy:  # the incumbent may be in the branch
                while self.open:
                    self.retract()
            self.energy = self.found.energy
            if not self.open:
                self.proved = max(self.proved, self.bound)
                self.found.raise_bound(self.proved)
            if self.bound > cutoff(self.found) and self.open:
                self.backtrack()
                continue
            if self.found.bound > cutoff(self.found):
                return self.found.conclude()
            self.find_merges(component)
            if 3 * <int>self.found.merges.size() > 2 * component.size or not self.go_on(component):
                return 0
            self.found.merges.clear()

    cdef int go_on(self, Component component) except -1 nogil:
        """Take a round, in a new branch if that looks cheaper. Return False for now if neither."""
        cdef double scale = self.packing.scale, gap = cutoff(self.found) - self.bound
        cdef double beyond = max(component.step / 2.0, OVERSHOOT * scale if self.open else 0)
        cdef double slowness = (gap + beyond) / max(self.pace, 1.0) / PATIENCE
        cdef double doublings = (cutoff(self.found) - self.proved) / scale / GAP_PER_DOUBLING
        # Each is an estimate of the rounds needed.
        cdef double branching = FEWEST_ROUNDS * ldexp(1, <int>min(doublings, 60.0)), packing = 1
        if self.age >= FEWEST_ROUNDS and slowness > 1:
            packing = slowness * slowness * slowness
        packing *= packing * (1 + max(self.age - MOST_ROUNDS, 0))
        cdef bint branches = packing > (1 if self.open else branching)
        if not affords(self, self.work * (branching if branches or self.open else packing)):
            if 8 * <int>self.found.merges.size() < component.size:  # too few to start again for
                self.found.merges.clear()
            return False
        cdef bint meets_tie = self.open and component.margin >= 0 and gap < TIE * scale
        if branches and (meets_tie or not self.branch(component)):
            return await_news(self)
        self.pack(component)
        return True

    cdef int pack(self, Component component) except -1 nogil:
        cdef int64_t start = self.clock.work, before = self.bound
        if 4 * self.finder.renew(self.radius) < component.size:
            self.radius = min(self.radius + self.radius // 2, LARGEST_RADIUS)
        for _ in range(STEPS_PER_ROUND):
            self.packing.step()
        self.packing.certify(&self.bound)
        self.pace += (self.bound - before - self.pace) / (2 if self.age > 1 else 1)
        self.age += 1
        if self.age % ROUNDS_PER_ROUNDING == 0:
            self.round_off(component)
        self.work = self.clock.work - start
        return 0

    cdef int branch(self, Component component) except -1 nogil:
        """Assume that the incumbent is wrong on an undecided edge. Return whether there is one."""
        cdef vector[double] stakes
        cdef double merit, most = 0
        cdef int literal = -1, u
        cdef Link link
        if self.path.size() == self.packing.weights.size():  # so that penalties cannot overflow
            return False
        stakes.resize(component.size + 1)
        for u in range(component.size + 1):
            spend(self.clock, 8 * self.packing.links[u].size())
            for link in self.packing.links[u]:
                stakes[u] += self.packing.doubt(link.edge) * fabs(self.packing.weights[link.edge])
            for link in self.packing.links[u]:
                merit = self.packing.doubt(link.edge) * min(stakes[u], stakes[link.to])
                if link.to < u and merit > most:
                    most, literal = merit, 2 * link.edge + (not differ(self.found, u, link.to))
        if literal >= 0:
            self.assume(literal, True)
        return literal >= 0

    cdef int assume(self, int literal, bint is_open) except -1 nogil:
        self.path.push_back(Assumption(literal, is_open))
        self.open, self.age = self.open + is_open, 0
        self.packing.penalise(literal, 1)
        return self.packing.certify(&self.bound)

    cdef int retract(self) except -1 nogil:
        self.packing.penalise(self.path.back().literal, -1)
        self.open, self.age = self.open - self.path.back().is_open, 0
        self.path.pop_back()
        return self.packing.certify(&self.bound)

    cdef int backtrack(self) except -1 nogil:
        while not self.path.back().is_open:
            self.retract()
        cdef int literal = self.path.back().literal
        self.retract()
        return self.assume(literal ^ 1, False)

    cdef int round_off(self, Component component) except -1 nogil:
        """Try the state that keeps the surest literals, on a tree grown by Prim's method."""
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
            reached[way.v], state[way.v] = True, state[way.u] ^ (way.literal & 1)
            spend(self.clock, 35 * self.packing.links[way.v].size())
            for link in self.packing.links[way.v]:
                if not reached[link.to]:
                    pull = self.packing.pulls[2 * link.edge]
                    surest.push(ranked(fabs(pull), ways.size()))
                    ways.push_back(Closing(way.v, link.to, 2 * link.edge + (pull < 0)))
        self.found.offer(state.data())
        return self.start_from(state.data())

    cdef int find_merges(self, Component component) except -1 nogil:
        assert self.bound <= cutoff(self.found)
        cdef int64_t room = cutoff(self.found) - self.bound, capacity
        cdef priority_queue[pair[int64_t, int]] strongest
        cdef vector[int64_t] sums  # negative once visited
        cdef Link link
        cdef int u, v
        self.found.merges.clear()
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
            spend(self.clock, 25 * self.packing.links[u].size())
            for link in self.packing.links[u]:
                v, capacity = link.to, self.packing.reduced[link.edge]
                capacity = max(-capacity if differ(self.found, u, v) else capacity, 0)
                if sums[v] >= 0:
                    if sums[v] <= room < sums[v] + capacity:
                        propose(self.found, u, v, differ(self.found, u, v))
                    sums[v] += capacity
                    strongest.push(pair[int64_t, int](sums[v], v))
        return 0
