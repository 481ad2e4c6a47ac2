"""Guesses which squares a model was written with. Any guess is valid; a wrong one weakens a bound.

Those with slack come first. A *count* is a clique of nearly equal couplers. A *product* z = xy
under Rosenberg's penalty is (x + y - 2z - 1/2)^2. Each is known by products of couplers around
triangles, which no choice of signs changes.
"""

from libc.math cimport fabs
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs
from libcpp.algorithm cimport sort
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from ..components.components cimport Component
from ..core.core cimport Ranked, spend
# from remainder: Term
# from slacks: Slacks

cdef enum:
    FRUITLESS_WORK = 25  # for each end of a coupler, and each kind of square
    FEWEST_COUNTED = 4
    MOST_LEFT = 100  # couplers of a variable, on average; more are left to the convex bound

cdef double LEAST_SHARE = 0.2  # of the couplers' weight, that squares must explain
cdef double NEARLY = 0.75  # of a count's usual coupler


cdef class Constraints(Slacks):
    cdef int find(self, Component component) except -1 nogil:
        """Return whether squares explain enough of the component."""
        cdef int64_t patience = 2000 * component.size + FRUITLESS_WORK * component.neighbours.size()
        cdef vector[Ranked] order
        cdef double unexplained = 0
        cdef int u, i
        self.copy(component)
        if self.take_packings(component):
            return True
        for u in range(component.size):
            order.push_back(Ranked(self.couplers[u].size(), u))
            unexplained -= (1 - LEAST_SHARE) * self.weight_at(u)
        sort(order.begin(), order.end())
        self.take_slacks(patience)
        self.is_doubtful = True
        self.take_slacks(patience // 2)
        self.take_counts(order, patience)
        for u in range(component.size):
            unexplained += self.weight_at(u)
        if unexplained >= 0 or self.ends > MOST_LEFT * component.size:
            return False
        for i in range(component.size):
            if self.find_product(order[i].second):
                self.take(self.square)
        return True

    cdef int take_counts(self, vector[Ranked]& order, int64_t patience) except -1 nogil:
        """Heaviest first, so that a chance clique does not break up a true one."""
        cdef priority_queue[Ranked] queue
        cdef Ranked seed
        cdef double heavy
        cdef int64_t start
        cdef size_t i
        for i in range(order.size()):
            queue.push(Ranked(self.heavy_coupler(order[i].second), i))
        while queue.top().first and patience > 0:
            seed, start = queue.top(), self.clock.work
            queue.pop()
            heavy = self.heavy_coupler(order[seed.second].second)
            if heavy == seed.first and not (
                self.find_count(order[seed.second].second, heavy) and self.take(self.square)
            ):
                patience -= self.clock.work - start
                heavy = 0
            queue.push(Ranked(heavy, seed.second))
        return 0

    cdef double heavy_coupler(self, int u) except -1 nogil:
        """The third heaviest, since a count has at least four members."""
        cdef int64_t first = 0, second = 0, third = 0, size
        cdef Term term
        spend(self.clock, 50 + 2 * self.couplers[u].size())
        for term in self.couplers[u]:
            size = llabs(term.value)
            third = max(third, min(second, size))
            second = max(second, min(first, size))
            first = max(first, size)
        return third

    cdef int find_count(self, int u, double heavy) except -1 nogil:
        """Among the heaviest couplers of u, unless most of its lighter ones make one clique."""
        cdef double usual = self.usual_coupler(u)
        if usual != heavy and self.grow_count(u, min(usual, heavy), 0.45 if usual < heavy else 0.9):
            return True
        return self.grow_count(u, max(usual, heavy), 0.2)

    cdef int grow_count(self, int u, double level, double share) except -1 nogil:
        """Best connected first. A clique of less than a share of the candidates is chance."""
        cdef double least = NEARLY * level
        cdef vector[Term] heavy
        cdef Ranked candidate
        cdef Term term
        cdef int size
        for term in self.couplers[u]:
            if llabs(term.value) >= least:
                heavy.push_back(Term(term.index, 1 if term.value > 0 else -1))
        self.spread(heavy)
        self.ranked.clear()
        for term in heavy:
            self.seen[term.index] = 0
        for term in heavy:
            self.link(term.index, least)
        for term in self.couplers[u]:
            if self.coefficients[term.index]:
                size = heavy.size() * (fabs(llabs(term.value) - level) <= self.tolerance)
                self.ranked.push_back(Ranked(-size - self.seen[term.index], term.index))
                self.seen[term.index] = 1
        sort(self.ranked.begin(), self.ranked.end())
        self.square.terms.assign(1, Term(u, 1))
        self.square.slack = -1
        for candidate in self.ranked:
            size = self.square.terms.size()
            if self.seen[candidate.second] >= size - size // 16:
                self.square.terms.push_back(
                    Term(candidate.second, self.coefficients[candidate.second])
                )
                self.link(candidate.second, least)
        self.wipe(heavy)
        if self.square.terms.size() < max(<double>FEWEST_COUNTED, share * heavy.size()):
            return False
        return self.weigh_count(least)

    cdef double usual_coupler(self, int u) except? -1 nogil:
        """The median, where a coupler counts with its square."""
        cdef double total = 0
        cdef Ranked coupler
        cdef Term term
        spend(self.clock, 40 + 20 * self.couplers[u].size())
        self.ranked.clear()
        for term in self.couplers[u]:
            self.ranked.push_back(Ranked(llabs(term.value), 0))
            total += <double>term.value * term.value
        sort(self.ranked.begin(), self.ranked.end())
        for coupler in self.ranked:
            total -= 2 * coupler.first * coupler.first
            if total <= 0:
                return coupler.first
        return 0

    cdef int link(self, int u, double least) except -1 nogil:
        """Count u at each candidate that it repels enough."""
        cdef Term term
        for term in self.couplers[u]:
            self.seen[term.index] += (
                term.value * self.coefficients[u] * self.coefficients[term.index] >= least
            )
        return spend(self.clock, 10 + 2 * self.couplers[u].size())

    cdef int weigh_count(self, double least) except -1 nogil:
        """By the coupler that many pairs share, or else so that all of them still repel."""
        cdef Term term, coupler
        cdef Ranked found
        cdef double usual
        cdef size_t equal = 0, lighter = 0
        self.spread(self.square.terms)
        self.ranked.clear()
        for term in self.square.terms:
            for coupler in self.couplers[term.index]:
                usual = coupler.value * term.value * self.coefficients[coupler.index]
                if coupler.index < term.index and usual >= least:
                    self.ranked.push_back(Ranked(usual, 0))
        self.wipe(self.square.terms)
        usual = self.median()
        for found in self.ranked:
            equal += fabs(found.first - usual) <= self.tolerance
            lighter += found.first < usual - self.tolerance
        if 3 * equal <= self.ranked.size() or 3 * lighter > equal:
            usual = self.ranked[0].first
        self.square.weight = usual / 2
        return True

    cdef int find_product(self, int u) except -1 nogil:
        """The triangle of the two heaviest couplers of u, as a product or as a count of three."""
        cdef Term x = Term(-1, 0), y = x, term
        cdef int64_t third = 0, own
        spend(self.clock, 20 + 4 * self.couplers[u].size())
        for term in self.couplers[u]:
            if llabs(term.value) > llabs(x.value):
                x, y = term, x
            elif llabs(term.value) > llabs(y.value):
                y = term
        if y.index < 0 or llabs(x.value) - llabs(y.value) > self.tolerance:
            return False
        for term in self.couplers[x.index]:
            if term.index == y.index:
                third = term.value if (x.value > 0) == (y.value > 0) else -term.value
        if 2 * (third + self.tolerance) < llabs(y.value) or third <= 0:
            return False
        own = 1 if llabs(third - llabs(y.value)) <= self.tolerance else 2
        self.square.terms.assign(1, Term(u, own))
        self.square.terms.push_back(Term(x.index, 1 if x.value > 0 else -1))
        self.square.terms.push_back(Term(y.index, 1 if y.value > 0 else -1))
        self.square.weight, self.square.slack = llabs(y.value) / (2.0 * own), u if own == 2 else -1
        return True
