"""Search a component that is made of logic gates or clauses, with a table of costs for each.

The *slack* of a branch is the limit less the least live entry of every table. An entry dies when it
disagrees with a variable, or exceeds the least of its table by more than the slack. A variable
takes a value when the live entries of a table agree on it. With less slack than a broken gate
costs, that is unit propagation.

Proof. The tables add up to the energy (`diffusion.pxi`). So a state of the branch within the
limit uses live entries alone, and there is none if the slack is negative or a table has died out.
Each other branch is split on both values of a variable, so every such state is met.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..components.components cimport (
    Component, Failures, Findings, TreeSearch, age_failures, may_go_on, note_failure, offer_state
)
from ..core.core cimport count_work, lowest_one, spend
# from clusters: LARGEST, Cluster, GateClusters
# from diffusion: fill_tables

cdef enum:
    OPEN = 2  # beside the values 0 and 1

cdef double FAILURE_GROWTH = 1.002

# A cluster, and a set of its entries. They are numbered by rising cost.
ctypedef pair[int, uint64_t] Entries

cdef struct Branch:
    int variable
    char value  # that is left to try
    size_t assigned, narrowed  # the lengths of the trails
    int64_t bound, sweep_below


@cython.final
cdef class Gates(TreeSearch):
    cdef GateClusters clusters
    cdef vector[int64_t] costs  # each table in rising order
    cdef vector[uint64_t] ones  # by cluster and member: the entries in which it is on
    cdef vector[vector[Entries]] uses  # the same by variable
    cdef Failures failures  # by variable
    cdef int64_t least_slack  # that is worth a sweep

    cdef vector[char] state
    cdef vector[uint64_t] live  # by cluster
    cdef int64_t bound  # the sum of the least live entries
    cdef int64_t sweep_below  # the slack at which to look at all tables again
    cdef vector[int] assigned
    cdef vector[Entries] narrowed  # with what was live before
    cdef vector[Branch] path
    cdef size_t done  # of the assignments: those that have been followed up

    def __init__(self, Findings found):
        self.clusters = GateClusters(self.clock)

    cdef int set_up(self, Component component) except -1 nogil:
        cdef int number, u
        if self.clusters.items.empty() and not self.clusters.find(component):
            return False
        if not fill_tables(self, component, self.clusters, self.costs):
            return False
        self.ones.assign(LARGEST * self.clusters.items.size(), 0)
        self.uses.resize(component.size)
        self.root_bound = 0
        for number in range(<int>self.clusters.items.size()):
            self.sort_table(number)
            self.root_bound += self.costs[self.clusters.items[number].table]
        self.failures.increment = 1
        self.least_slack = component.step // 2
        for u in range(component.size):
            self.failures.weights.push_back(self.uses[u].size())
        return True

    cdef int sort_table(self, int number) except -1 nogil:
        cdef Cluster* cluster = &self.clusters.items[number]
        cdef uint64_t* ones = &self.ones[LARGEST * number]
        cdef vector[pair[int64_t, int]] entries
        cdef int entry, i
        spend(self.clock, 20 << cluster.size)
        for entry in range(1 << cluster.size):
            entries.push_back(pair[int64_t, int](self.costs[cluster.table + entry], entry))
        sort(entries.begin(), entries.end())
        for entry in range(1 << cluster.size):
            self.costs[cluster.table + entry] = entries[entry].first
            for i in range(cluster.size):
                ones[i] |= <uint64_t>(entries[entry].second >> i & 1) << entry
        for i in range(cluster.size):
            self.uses[cluster.members[i]].push_back(Entries(number, ones[i]))
        return 0

    cdef int explore(self, Component component) except -1 nogil:
        cdef char value
        cdef int u
        while may_go_on(self, 20):
            if self.propagate(self.done):
                u, self.done = self.choose(), self.assigned.size()
                if u >= 0:
                    value = self.cheaper_value(u)
                    self.path.push_back(self.branch(u, 1 - value))
                    self.assign(u, value)
                    continue
                offer_state(self, self.state.data())
            if self.path.empty():
                return True
            self.done = self.path.back().assigned
            self.take_other_value(self.path.back())
            self.path.pop_back()
        return False

    cdef int begin_pass(self, Component component) except -1 nogil:
        cdef Cluster cluster
        self.state.assign(component.size, OPEN)
        self.bound, self.sweep_below = self.root_bound, INT64_MAX
        self.path.clear()
        self.done = 0
        self.assigned.clear()
        self.narrowed.clear()
        self.live.clear()
        for cluster in self.clusters.items:
            self.live.push_back(~<uint64_t>0 >> (64 - (1 << cluster.size)))
        return 0

    cdef inline int assign(self, int u, char value) except -1 nogil:
        self.state[u] = value
        self.assigned.push_back(u)
        return 0

    cdef Branch branch(self, int u, char value) noexcept nogil:
        return Branch(
            u, value, self.assigned.size(), self.narrowed.size(), self.bound, self.sweep_below
        )

    cdef int take_other_value(self, Branch branch) except -1 nogil:
        while self.assigned.size() > branch.assigned:
            self.state[self.assigned.back()] = OPEN
            self.assigned.pop_back()
        while self.narrowed.size() > branch.narrowed:
            self.live[self.narrowed.back().first] = self.narrowed.back().second
            self.narrowed.pop_back()
        self.bound, self.sweep_below = branch.bound, branch.sweep_below
        return self.assign(branch.variable, branch.value)

    cdef int propagate(self, size_t done) except -1 nogil:
        """Follow up all but the first `done` assignments. Return whether the branch lives."""
        cdef Entries use
        cdef uint64_t flip
        cdef int number, u
        while self.bound <= self.limit:
            if done < self.assigned.size():
                u, done = self.assigned[done], done + 1
                flip = 0 if self.state[u] else ~<uint64_t>0
                count_work(self.clock, 10 + 3 * self.uses[u].size())
                for use in self.uses[u]:
                    if self.live[use.first] & ~(use.second ^ flip):
                        if not self.narrow(use.first, use.second ^ flip):
                            return self.fail_at(use.first)
            elif self.limit - self.bound < self.sweep_below:
                # Below a step, entries differ only by what the diffusion has left over.
                self.sweep_below = (self.limit - self.bound) // 4 * 3
                if self.sweep_below < self.least_slack:
                    self.sweep_below = 0
                for number in range(<int>self.clusters.items.size()):
                    self.narrow(number, self.live[number])
            else:
                return True
        return False

    cdef int narrow(self, int number, uint64_t allowed) except -1 nogil:
        """Keep only these entries of a table. Return whether the branch lives."""
        cdef Cluster* cluster = &self.clusters.items[number]
        cdef int64_t* costs = &self.costs[cluster.table]
        cdef uint64_t* ones = &self.ones[LARGEST * number]
        cdef uint64_t before = self.live[number], live = before & allowed, dead = live
        cdef int64_t least = costs[lowest_one(before)], highest = least + self.limit - self.bound
        cdef int i
        count_work(self.clock, 24)
        while dead and costs[lowest_one(dead)] <= highest:
            dead &= dead - 1
        live ^= dead
        if live == before or not live:
            return live != 0
        self.narrowed.push_back(Entries(number, before))
        self.live[number] = live
        self.bound += costs[lowest_one(live)] - least
        for i in range(cluster.size):
            if live & ones[i] in (0, live) and self.state[cluster.members[i]] == OPEN:
                self.assign(cluster.members[i], live & ones[i] != 0)
        return True

    cdef bint fail_at(self, int number) noexcept nogil:
        cdef Cluster* cluster = &self.clusters.items[number]
        cdef int u
        for u in cluster.members[:cluster.size]:
            note_failure(&self.failures, u)
        age_failures(&self.failures, FAILURE_GROWTH)
        return False

    cdef int choose(self) noexcept nogil:
        """The open variable whose tables have failed most, or -1."""
        cdef int chosen = -1, u
        cdef double most = 0
        count_work(self.clock, self.state.size())
        for u in range(<int>self.state.size()):
            if self.failures.weights[u] > most and self.state[u] == OPEN:
                chosen, most = u, self.failures.weights[u]
        return chosen

    cdef bint cheaper_value(self, int u) noexcept nogil:
        cdef int64_t rise = 0
        cdef int64_t* costs
        cdef Entries use
        for use in self.uses[u]:
            costs = &self.costs[self.clusters.items[use.first].table]
            rise += costs[lowest_one(self.live[use.first] & use.second)]
            rise -= costs[lowest_one(self.live[use.first] & ~use.second)]
        return rise < 0
