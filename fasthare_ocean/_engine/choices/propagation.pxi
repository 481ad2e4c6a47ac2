"""Dual block coordinate ascent on the linear relaxation of `choices.pxi`, with value pruning.

Each move is a reparametrisation: it adds a number to one term and takes it from another for the
same value, in integers, so every state that is left keeps its energy. Capping a cost at NEVER can
only lower it. No term is negative for the values that are left. So no such state is below `bound`,
and none with a given value is below `bound` plus that value's cost. A value is pruned when that
passes the limit, as in node consistency.

The order of the moves is Kolmogorov's sequential tree-reweighted message passing (TRW-S, 2006):
each part collects what its tables and cliques can spare, and hands it on to later ones.
"""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..core.core cimport Clock, count_work, spend
# from choices: NEVER, Choices, Part, Side


cdef class Propagation(Choices):
    cdef int64_t limit  # values that only states above it have are ruled out
    cdef int64_t overbid
    cdef bint backwards
    cdef int64_t removals
    cdef int failed_at  # the part that was left without a value
    cdef vector[int64_t] shares

    def __init__(self, Clock clock not None):
        self.clock = clock

    cdef int start(self, int64_t limit) except -1 nogil:
        """Take the negative entries out of the tables and the costs."""
        cdef int number
        cdef Part* part
        self.limit = NEVER // 4
        self.shares.resize(self.variable_of.size())
        for number in range(<int>self.parts.size()):
            part = &self.parts[number]
            collect_tables(self, number, part.first_side, part.later_side)
            spend(self.clock, 0)
        for number in range(<int>self.parts.size()):
            prune(self, number)
        self.limit = limit
        return 0

    cdef int tighten(self, double patience, int64_t give_up_at) except -1 nogil:
        """Sweep while that many more sweeps like the last could reach the limit.

        Return False if no state is left.
        """
        cdef int64_t bound, removals
        while True:
            bound, removals = self.terms.bound, self.removals
            if not sweep(self):
                return False
            if self.clock.work > give_up_at:
                return True
            if (self.terms.bound - bound) * patience <= self.limit - self.terms.bound:
                if (self.removals - removals) * patience < self.parts.size():
                    return True

    cdef int perturb(self, double strength, int sweeps) except -1 nogil:
        """Ties stall coordinate ascent. So each part overbids for its best value, by less and less,
        as in Bertsekas's auction algorithm. The bound stays true, but may fall. Return False if no
        state is left."""
        cdef double overbid = strength * (self.limit - self.terms.bound) / self.parts.size()
        overbid = min(overbid, 2.0**55)
        cdef bint is_open = True
        while is_open and sweeps:
            self.overbid = <int64_t>overbid
            is_open = sweep(self)
            overbid, sweeps = overbid * 0.965, sweeps - 1
        self.overbid = 0
        return is_open

    cdef void rule_out(self, int value) noexcept nogil:
        self.terms.costs[value] = NEVER

    cdef int assume(self, int value) except -1 nogil:
        """Return False if no state is left."""
        cdef int number = self.part_of[value], other
        cdef Part* part = &self.parts[number]
        for other in range(part.first_value, part.first_value + part.size):
            if other != value:
                self.rule_out(other)
        return prune(self, number) and assign(self, number)

    cdef int best_value(self, int number) noexcept nogil:
        """The most promising that a part has left; among equals, not "none"."""
        cdef int first = self.parts[number].first_value, best = first + self.terms.live[first], k
        for k in (self.terms.live.data() + first)[:self.terms.live_count[number]]:
            if self.beliefs[first + k] <= self.beliefs[best]:
                best = first + k
        return best

    cdef int read_state(self, vector[char]& state) except -1 nogil:
        """The state with each part's most promising value. `state` must have its size."""
        cdef int number, u
        state.assign(state.size(), 0)
        for number in range(<int>self.parts.size()):
            u = self.variable_of[self.best_value(number)]
            if u >= 0:
                state[u] = 1
        return 0


cdef int sweep(Propagation self) except -1 nogil:
    cdef int count = self.parts.size(), k, number
    cdef Part* part
    self.backwards = not self.backwards
    for k in range(count):
        number = count - 1 - k if self.backwards else k
        if self.terms.assigned[number]:
            continue
        part = &self.parts[number]
        spend(self.clock, 40)
        if self.backwards:
            collect_tables(self, number, part.later_side, part.end_side)
        else:
            collect_tables(self, number, part.first_side, part.later_side)
        if part.cliques:
            collect_cliques(self, number)
        if not prune(self, number):
            return False
        if self.terms.live_count[number] > 1:
            hand_on(self, number)
        elif not assign(self, number):
            return False
    count_work(self.clock, count // 2)
    return True


cdef void collect_tables(Propagation self, int number, int first, int end) noexcept nogil:
    """Move the least of each row to the cost of its value."""
    cdef Part* part = &self.parts[number]
    cdef int64_t* costs = &self.terms.costs[part.first_value]
    cdef int* rows = &self.terms.live[part.first_value]
    cdef int row_count = self.terms.live_count[number], column_count, width, row, column
    cdef int* columns
    cdef int64_t* own
    cdef int64_t* others
    cdef int64_t* entries
    cdef int64_t least, work = end - first
    cdef Side side
    for side in (self.sides.data() + first)[:end - first]:
        if self.terms.assigned[side.other]:
            continue
        width, column_count = self.parts[side.other].size, self.terms.live_count[side.other]
        columns = &self.terms.live[self.parts[side.other].first_value]
        own, others = &self.terms.shifts[side.own_shifts], &self.terms.shifts[side.other_shifts]
        for row in rows[:row_count]:
            entries, least = &self.entries[side.entries + <size_t>row * width], 2 * NEVER
            for column in columns[:column_count]:
                least = min(least, entries[column] + others[column])
            costs[row] = min(costs[row] + own[row] + least, NEVER)
            own[row] = -least
        work += 14 + row_count * (5 + column_count)
    count_work(self.clock, work)


cdef int64_t update_least(Propagation self, int clique) noexcept nogil:
    """Move the best that a clique can do into the bound, and return it."""
    cdef int first = self.first_member[clique], end = self.first_member[clique + 1]
    cdef int64_t least = 0, multiplier
    for multiplier in (self.terms.multipliers.data() + first)[:end - first]:
        least = min(least, multiplier)
    self.terms.bound += least - self.terms.least[clique]
    self.terms.least[clique] = least
    count_work(self.clock, 12 + end - first)
    return least


cdef void collect_cliques(Propagation self, int number) noexcept nogil:
    """Set each multiplier so that the clique does as well with that value as without."""
    cdef int first = self.parts[number].first_value, k, value, place, clique, i
    cdef int64_t multiplier, even
    for k in range(first, first + self.terms.live_count[number]):
        value = first + self.terms.live[k]
        count_work(self.clock, 4 + 5 * (self.first_place[value + 1] - self.first_place[value]))
        for i in range(self.first_place[value], self.first_place[value + 1]):
            place = self.places[i]
            clique, multiplier = self.clique_at[place], self.terms.multipliers[place]
            even = self.terms.least[clique]
            if multiplier <= even < 0:
                self.terms.multipliers[place] = NEVER
                even = update_least(self, clique)
            self.terms.multipliers[place] = even
            self.terms.costs[value] = min(self.terms.costs[value] + multiplier - even, NEVER)


cdef void leave_cliques(Propagation self, int value, bint is_on) noexcept nogil:
    """A value that is decided pays its multiplier, if it is on, and rules out the other members."""
    cdef int i, place, clique, other
    cdef int64_t multiplier
    for i in range(self.first_place[value], self.first_place[value + 1]):
        place = self.places[i]
        clique, multiplier = self.clique_at[place], self.terms.multipliers[place]
        self.terms.multipliers[place] = NEVER
        if is_on:
            self.terms.bound += multiplier
            for other in range(self.first_member[clique], self.first_member[clique + 1]):
                self.terms.multipliers[other] = NEVER
        if is_on or multiplier < 0 and multiplier <= self.terms.least[clique]:
            update_least(self, clique)


cdef bint prune(Propagation self, int number) noexcept nogil:
    """Move the least cost of a part to the bound, and drop the values that cost too much."""
    cdef int first = self.parts[number].first_value, kept = 0, k, value
    cdef int* live = &self.terms.live[first]
    cdef int64_t* costs = &self.terms.costs[first]
    cdef int64_t least = NEVER
    cdef int count = self.terms.live_count[number]
    count_work(self.clock, 8 + 3 * count)
    for k in live[:count]:
        least = min(least, costs[k])
    self.terms.bound += least
    for k in live[:count]:
        value = first + k
        costs[k] -= least
        self.beliefs[value] = costs[k]
        if costs[k] <= self.limit - self.terms.bound:
            live[kept] = k
            kept += 1
            continue
        self.removals += 1
        leave_cliques(self, value, False)
    self.terms.live_count[number] = kept
    self.failed_at = number
    return kept and self.terms.bound <= self.limit


cdef void hand_on(Propagation self, int number) noexcept nogil:
    """Share a part's costs among the tables still to come in this sweep, and its cliques."""
    cdef Part* part = &self.parts[number]
    cdef int first = part.first_side if self.backwards else part.later_side
    cdef int end = part.later_side if self.backwards else part.end_side
    cdef int* live = &self.terms.live[part.first_value]
    cdef int64_t* costs = &self.terms.costs[part.first_value]
    cdef int64_t* shares = self.shares.data()
    cdef int64_t* shifts
    cdef int count = self.terms.live_count[number], ahead = 0, behind = 0, i, k
    for i in range(part.first_side, part.end_side):
        if not self.terms.assigned[self.sides[i].other]:
            ahead += first <= i < end
            behind += not first <= i < end
    count_work(self.clock, 10 + 3 * (count + part.end_side - part.first_side) + ahead * count)
    if ahead + part.cliques == 0:
        return
    cdef double share = 0.999 / (max(ahead, behind) + part.cliques)
    for k in live[:count]:
        shares[k] = <int64_t>(share * costs[k])
        costs[k] -= ahead * shares[k]
    for i in range(first, end):
        if not self.terms.assigned[self.sides[i].other]:
            shifts = &self.terms.shifts[self.sides[i].own_shifts]
            for k in live[:count]:
                shifts[k] += shares[k]
    if part.cliques:
        update_multipliers(self, number)


cdef void update_multipliers(Propagation self, int number) noexcept nogil:
    """Shares count from between the two best values, so the best one's multiplier falls."""
    cdef int first = self.parts[number].first_value, chosen = 0, k, value, i, place, clique
    cdef int* live = &self.terms.live[first]
    cdef int64_t* costs = &self.terms.costs[first]
    cdef int64_t best = NEVER, second = NEVER, share
    cdef int64_t overbid = self.overbid // self.parts[number].cliques
    for k in live[:self.terms.live_count[number]]:
        share = self.shares[k]
        second = min(second, max(best, share))
        if share < best or share == best and self.backwards:
            best, chosen = share, k
    for k in live[:self.terms.live_count[number]]:
        value, share = first + k, self.shares[k] - second // 2
        share += -overbid if k == chosen else overbid
        count_work(self.clock, 6 + 4 * (self.first_place[value + 1] - self.first_place[value]))
        for i in range(self.first_place[value], self.first_place[value + 1]):
            place = self.places[i]
            clique = self.clique_at[place]
            # Multipliers could drift down together until they, or sums of them, overflow.
            if min(self.terms.least[clique], self.terms.bound) < -NEVER // 16:
                continue
            costs[k] -= share
            self.terms.multipliers[place] += share
            self.terms.least[clique] += min(share, 0)
            self.terms.bound += min(share, 0)
    best = NEVER
    for k in live[:self.terms.live_count[number]]:
        best = min(best, costs[k])
    for k in live[:self.terms.live_count[number]]:
        costs[k] -= best
    self.terms.bound += best


cdef int assign(Propagation self, int number) except -1 nogil:
    """A part has one value left: pass its rows on to other parts, and rule out its conflicts."""
    cdef Part* part = &self.parts[number]
    cdef int row = self.terms.live[part.first_value], value = part.first_value + row, first, k
    cdef int64_t* entries
    cdef int64_t* others
    cdef int64_t* costs
    cdef int64_t own
    cdef Side side
    assert self.terms.live_count[number] == 1 and not self.terms.assigned[number]
    self.terms.assigned[number] = True
    self.removals += self.parts.size() if part.size > 2 else 1
    for side in (self.sides.data() + part.first_side)[:part.end_side - part.first_side]:
        if self.terms.assigned[side.other]:
            continue
        first = self.parts[side.other].first_value
        entries = &self.entries[side.entries + <size_t>row * self.parts[side.other].size]
        own = self.terms.shifts[side.own_shifts + row]
        others = &self.terms.shifts[side.other_shifts]
        costs = &self.terms.costs[first]
        spend(self.clock, 6 + self.terms.live_count[side.other])
        for k in (self.terms.live.data() + first)[:self.terms.live_count[side.other]]:
            costs[k] = min(costs[k] + entries[k] + own + others[k], NEVER)
    for k in range(self.first_conflict[value], self.first_conflict[value + 1]):
        self.rule_out(self.conflicts[k])
    spend(self.clock, self.first_conflict[value + 1] - self.first_conflict[value])
    leave_cliques(self, value, True)
    return self.terms.bound <= self.limit
