"""Turn off a variable that no ground state needs.

Suppose that a ground state free of conflicts has u on. Then it has a set S on, at first u alone,
and all that conflicts with S off. Of the other variables at most one in each group is on. That
bounds what two changes cost: turning u off; and putting a v in the place of s, its only conflict in
S. If a change can cost nothing, turn u off. If a swap can cost something only with one variable w
on, add w to S. These are Goldstein's dead-end elimination (1994), and for independent sets
domination and the unconfined vertices of Xiao and Nagamochi (2013).

Proof. If every such ground state had u on, then by induction each would have all of S on, and the
change, made free of conflicts by turning variables off, would give one that does not. Under
`strict` a change must gain, so no ground state has u on. A change that only ties within rounding is
booked with `concede`, so a chain of them cannot add up.

Also, let u attract v so much that it gains nothing with v off, and v likewise. Then s_u = s_v,
since a ground state with the fewest variables on has neither on alone. After `star`, this folds a
vertex of an independent set.
"""

from libcpp.vector cimport vector

from ..components.components cimport FEW_CONFLICTS, Qubo, hint_of
from ..core.core cimport GraphRule, Sum, add, spend, value_of, work_left
# from groups: Groups, holds

cdef enum:
    SMALL_GRAPH = 2000  # variables: conflicts are looked for without asking whether that can pay
    LARGEST_SET = 8
    WORK_PER_EDGE = 600  # that the budget must have left for a try

# What a swap comes to, if it is not the one variable that it needs off.
cdef enum:
    FREE = -1
    COSTLY = -2

cdef enum:
    OPEN = 0
    ON = 1
    OFF = 2


cdef class Dominance(GraphRule):
    cdef Qubo qubo
    cdef Groups groups
    cdef vector[char] status
    cdef vector[int] chosen  # S
    cdef vector[int] blockers  # by variable: its conflicts in S
    cdef vector[double] before  # by variable: its coupler to the one being replaced
    cdef vector[double] worst  # by part
    cdef vector[int] worst_parts

    cdef int last_resort(self) except -1 nogil:
        cdef bint is_large = self.graph.left > SMALL_GRAPH
        # Each try copies the whole graph, which a few removals do not repay in a large one.
        if 0 <= self.left_at_last_sweep - self.graph.left <= is_large * (self.graph.left // 32):
            return False
        self.left_at_last_sweep = self.graph.left
        if is_large and hint_of(self.graph) == FEW_CONFLICTS:
            return False
        if work_left(self) > WORK_PER_EDGE * self.graph.edges:
            with gil:
                self.qubo = Qubo(self.graph)
                self.groups = Groups()
            self.qubo.take_all()
            self.groups.find(self.qubo, self.graph.clock)
            self.sweep()
            self.out_of_budget = work_left(self) <= 0
        else:
            self.out_of_budget = True
        return False

    cdef int sweep(self) except -1 nogil:
        cdef int size = self.qubo.size, u = 0, failures = 0
        self.status.assign(size, OPEN)
        self.blockers.assign(size, 0)
        self.before.assign(size, 0)
        self.worst.assign(size, 0)
        while self.groups.conflict_count and failures < size and work_left(self) > 0:
            failures += 1
            if self.status[u] == OPEN and self.is_needless(u):
                self.qubo.merge(self.qubo.size, u, False)
                self.status[u], failures = OFF, 0
            u = (u + 1) % size
        return self.fold()

    cdef int is_needless(self, int u) except -1 nogil:
        cdef size_t done = 0
        cdef bint needless
        cdef int s
        self.chosen.clear()
        self.choose(u, 1)
        needless = self.cannot_pay(u)
        while done < self.chosen.size() and not needless:
            needless = self.can_be_replaced(self.chosen[done])
            done += 1
        for s in self.chosen:
            self.choose(s, -1)
        return needless

    cdef int choose(self, int u, int step) except -1 nogil:
        """Add u to S, or with a step of -1 clear its marks."""
        cdef int i
        spend(self.graph.clock, 4 + self.qubo.first[u + 1] - self.qubo.first[u])
        for i in range(self.qubo.first[u], self.qubo.first[u + 1]):
            self.blockers[self.qubo.neighbours[i]] += step * self.groups.conflicts[i]
        self.status[u] = ON if step > 0 else OPEN
        if step > 0:
            self.chosen.push_back(u)
        return 0

    cdef inline bint may_be_on(self, int w) noexcept nogil:
        return self.status[w] == OPEN and not self.blockers[w]

    cdef inline double note_cost(self, int w, double cost) except -1 nogil:
        """Count only the highest cost in each part. Return by how much their sum rose."""
        cdef int part = self.groups.part_of[w]
        cdef double rise = cost - self.worst[part]
        if rise <= 0:
            return 0
        if self.worst[part] == 0:
            self.worst_parts.push_back(part)
        self.worst[part] = cost
        return rise

    cdef inline double with_noted_costs(self, Sum total) noexcept nogil:
        cdef int part
        for part in self.worst_parts:
            add(&total, self.worst[part])
            self.worst[part] = 0
        self.worst_parts.clear()
        return value_of(total)

    cdef int cannot_pay(self, int u) except -1 nogil:
        cdef int i
        for i in range(self.qubo.first[u], self.qubo.first[u + 1]):
            if self.may_be_on(self.qubo.neighbours[i]):
                self.note_cost(self.qubo.neighbours[i], -self.qubo.couplings[i])
        cdef double gain = self.with_noted_costs(Sum(-self.qubo.biases[u], 0))
        return holds(self.graph, -gain, self.qubo.magnitudes[u])

    cdef int can_be_replaced(self, int s) except -1 nogil:
        cdef int first = self.qubo.first[s], end = self.qubo.first[s + 1], i, v, needed = COSTLY
        cdef vector[int] attracted
        for i in range(first, end):
            self.before[self.qubo.neighbours[i]] = self.qubo.couplings[i]
            if self.qubo.couplings[i] < 0 or self.status[self.qubo.neighbours[i]] == ON:
                attracted.push_back(self.qubo.neighbours[i])
        for i in range(first, end):
            v = self.qubo.neighbours[i]
            if self.groups.conflicts[i] and self.status[v] == OPEN and self.blockers[v] == 1:
                needed = self.swap(s, v, attracted)
                if needed == FREE:
                    break
                if needed >= 0 and self.chosen.size() < LARGEST_SET:
                    self.choose(needed, 1)
                    if self.before[needed] > 0:
                        attracted.push_back(needed)
        for i in range(first, end):
            self.before[self.qubo.neighbours[i]] = 0
        return needed == FREE

    cdef int swap(self, int s, int v, vector[int]& attracted) except -3 nogil:
        """Put v in the place of s: FREE, COSTLY, or the variable without which it is free.

        `attracted` has the neighbours of s whose loss can count: in S, or with a negative coupler.
        """
        cdef Sum certain = Sum(self.qubo.biases[v], 0)
        cdef double magnitude = self.qubo.magnitudes[s] + self.qubo.magnitudes[v]
        cdef double cost, rough = self.qubo.biases[v] - self.qubo.biases[s]
        cdef int first = self.qubo.first[v], i = first, w, costly = 0, last = COSTLY
        add(&certain, -self.qubo.biases[s])
        while i < self.qubo.first[v + 1] and (costly < 2 or rough <= 0):
            w = self.qubo.neighbours[i]
            cost = self.qubo.couplings[i] - self.before[w]
            if self.status[w] == ON and w != s:
                add(&certain, self.qubo.couplings[i])
            elif cost > 0 and self.may_be_on(w):
                rough += self.note_cost(w, cost)
                costly, last = costly + 1, w
            i += 1
        spend(self.graph.clock, 8 + 2 * (i - first))
        if i < self.qubo.first[v + 1]:
            self.with_noted_costs(certain)
            return COSTLY

        spend(self.graph.clock, 8 * attracted.size())
        for w in attracted:
            if self.status[w] == ON:
                add(&certain, -self.before[w])
            elif self.may_be_on(w):
                if self.graph.find(self.qubo.vertices[v], self.qubo.vertices[w]) < 0:
                    self.note_cost(w, -self.before[w])
                    costly, last = costly + 1, w
        if holds(self.graph, -self.with_noted_costs(certain), magnitude):
            return FREE
        return last if costly == 1 and holds(self.graph, -value_of(certain), magnitude) else COSTLY

    cdef int fold(self) except -1 nogil:
        cdef vector[double] lows
        cdef Sum low
        cdef int u, v, i
        for u in range(self.qubo.size):
            spend(self.graph.clock, 2 * (self.qubo.first[u + 1] - self.qubo.first[u]))
            low = Sum(self.qubo.biases[u], 0)
            for i in range(self.qubo.first[u], self.qubo.first[u + 1]):
                if self.qubo.couplings[i] < 0 and self.status[self.qubo.neighbours[i]] != OFF:
                    add(&low, self.qubo.couplings[i])
            lows.push_back(value_of(low))
        for u in range(self.qubo.size):
            for i in range(self.qubo.first[u], self.qubo.first[u + 1]):
                v = self.qubo.neighbours[i]
                if u < v and self.status[u] == self.status[v] == OPEN:
                    if self.needs(u, lows[u], i) and self.needs(v, lows[v], i):
                        self.qubo.merge(u, v, False)
        return 0

    cdef inline bint needs(self, int u, double low, int coupler) noexcept nogil:
        cdef double coupling = self.qubo.couplings[coupler]
        return coupling < 0 and holds(self.graph, low - coupling, self.qubo.magnitudes[u])
