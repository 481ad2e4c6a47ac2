"""Guesses which squares a model was written with. Any guess is valid; a wrong one weakens a bound.

A *slack* bit lies in one square only, so its couplers spell that square out. A *count* is a clique
of nearly equal couplers. A *product* z = xy under Rosenberg's penalty is (x + y - 2z - 1/2)^2.
Each is known by products of couplers around triangles, which no choice of signs changes.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, floor, rint
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from fasthare_ocean._engine.compiled.components cimport Component
from fasthare_ocean._engine.compiled.core cimport count_work, spend

cdef enum:
    FRUITLESS_WORK = 25  # for each end of a coupler, and each kind of square
    FEWEST_COUNTED = 4
    MOST_LEFT = 100  # couplers of a variable, on average; more are left to the convex bound

cdef double LEAST_SHARE = 0.2  # of the couplers' weight, that squares must explain
cdef double NEARLY = 0.75  # of a count's usual coupler

ctypedef pair[double, int] Ranked


cdef class Constraints(Remainder):
    cdef Square square  # the one being tried
    cdef bint is_doubtful  # whether slack is sought that has no second digit to confirm it
    cdef vector[Ranked] ranked

    cdef int find(self, Component component) except -1 nogil:
        """Return whether squares explain enough of the component."""
        cdef int64_t patience = 2000 * component.size + FRUITLESS_WORK * component.neighbours.size()
        cdef vector[Ranked] order
        cdef double unexplained = 0
        cdef int u, i
        self.copy(component)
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

    cdef int take_slacks(self, int64_t patience) except -1 nogil:
        """Taking a square can leave another variable slack, so a recurrence unwinds from its end.

        Fewest couplers first, and then the smallest coefficients: from the wrong end they grow.
        """
        cdef priority_queue[Ranked] queue
        cdef vector[double] ranks
        cdef int64_t start, ends
        cdef double rank
        cdef Term term
        cdef int u
        for u in range(<int>self.couplers.size()):
            ranks.push_back(-<double>self.couplers[u].size())
            queue.push(Ranked(ranks[u], u))
        while not queue.empty() and patience > 0:
            rank, u = queue.top().first, queue.top().second
            start, ends = self.clock.work, self.ends
            queue.pop()
            if rank == ranks[u] and self.find_slack(u):
                ranks[u] = -(self.couplers[u].size() + span_of(self.square.terms) / WIDEST_SPAN / 2)
                if ranks[u] < rank and not self.is_doubtful:
                    queue.push(Ranked(ranks[u], u))
                elif self.weigh() and self.take(self.square):
                    for term in self.square.terms:
                        ranks[term.index] = -<double>self.couplers[term.index].size()
                        queue.push(Ranked(ranks[term.index], term.index))
                    patience += 10 * (ends - self.ends)  # less, for one that adds couplers
                    continue
            patience -= self.clock.work - start
        return 0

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

    cdef int find_slack(self, int u) except -1 nogil:
        """The square of u and all its neighbours. Its *pivot* 2 w a_u^2 is in no coupler."""
        cdef vector[Term]* couplers = &self.couplers[u]
        spend(self.clock, 60 + 6 * couplers.size())
        self.spread(couplers[0])
        cdef double pivot = self.usual_pivot(u) if self.is_doubtful else self.pivot_of_digits(u)
        self.wipe(couplers[0])
        if not 2 <= pivot < MOST_MASS:
            return False
        self.square.terms, self.square.slack = couplers[0], u
        self.square.terms.push_back(Term(u, <int64_t>rint(pivot)))
        return self.make_whole(pivot) and not (self.is_doubtful and self.is_mostly_a_count())

    cdef bint is_mostly_a_count(self) noexcept nogil:
        """Then the lighter terms are more likely its neighbours than its members."""
        cdef int64_t largest = 0
        cdef size_t count = 0
        cdef Term term
        for term in self.square.terms:
            if llabs(term.value) > largest:
                largest, count = llabs(term.value), 0
            count += llabs(term.value) == largest
        return 2 * count > self.square.terms.size()

    cdef double pivot_of_digits(self, int u) noexcept nogil:
        """If the couplers of a neighbour are another multiple of those of u. Else 0."""
        cdef double ratio
        cdef Term term
        for term in self.couplers[u]:
            if self.couplers[term.index].size() == self.couplers[u].size():
                ratio = self.ratio_to(u, term.index)
                if term.value * ratio > 0:
                    return term.value / ratio
        return 0

    cdef double ratio_to(self, int u, int v) noexcept nogil:
        cdef double ratio = 0, error = 0, own, own_error
        cdef Term term
        for term in self.couplers[v]:
            if term.index == u:
                continue
            count_work(self.clock, 8)
            own = self.coefficients[term.index]
            if not own:
                return 0
            own_error = self.relative_error(own) + self.relative_error(term.value)
            if not ratio and fabs(fabs(term.value / own) - 1) <= own_error:
                return 0  # as likely two members of a count
            if ratio and fabs(term.value / (ratio * own) - 1) > error + own_error:
                return 0
            if not ratio or own_error < error:
                ratio, error = term.value / own, own_error
        return ratio

    cdef double usual_pivot(self, int u) except? -1 nogil:
        """The median of q_uv q_ut / q_vt, if the neighbour v of least degree meets every t."""
        cdef int v = -1
        cdef Term term
        if self.couplers[u].size() < FEWEST_COUNTED - 1:
            return 0
        for term in self.couplers[u]:
            if v < 0 or self.couplers[term.index].size() < self.couplers[v].size():
                v = term.index
        self.ranked.clear()
        for term in self.couplers[v]:
            if self.coefficients[term.index]:
                self.ranked.push_back(Ranked(
                    <double>self.coefficients[v] * self.coefficients[term.index] / term.value, 0
                ))
        spend(self.clock, 6 * self.couplers[v].size())
        return self.median() if self.ranked.size() == self.couplers[u].size() - 1 else 0

    cdef double median(self) except? -1 nogil:
        spend(self.clock, 30 * self.ranked.size())
        sort(self.ranked.begin(), self.ranked.end())
        return self.ranked[self.ranked.size() // 2].first

    cdef inline double relative_error(self, double coupler) noexcept nogil:
        return self.tolerance / fabs(coupler) + 4 * DBL_EPSILON

    cdef int make_whole(self, double pivot) except -1 nogil:
        """Scale the terms to small integers, if they have a common measure."""
        cdef double least = pivot, parts = 1, ratio
        cdef Term term
        cdef size_t i
        spend(self.clock, 12 * self.square.terms.size())
        for term in self.square.terms:
            least = min(least, llabs(term.value))
        if least < 2:
            return False
        for term in self.square.terms:
            ratio = llabs(term.value) / least * parts
            parts *= denominator_of(ratio, ratio * 4 * self.relative_error(least))
            if parts * llabs(term.value) > least * WIDEST_SPAN:
                return False
        if parts > 1 and parts * parts * self.relative_error(least) > 1e-3:
            return False  # any numbers fit so fine a measure
        for i in range(self.square.terms.size()):
            self.square.terms[i].value = <int64_t>rint(self.square.terms[i].value / least * parts)
        self.square.weight = least / parts / (2 * self.square.terms.back().value)
        return True

    cdef int weigh(self) except -1 nogil:
        """Take the weight from the heaviest coupler that fits, which has rounded least.

        A doubtful square needs a coupler for each pair, and most of each member's have to fit.
        """
        cdef double weight = self.square.weight, heaviest = 0, product
        cdef double error = self.relative_error(2 * weight * self.square.terms.back().value)
        cdef size_t size = self.square.terms.size(), fitting, present
        cdef bint fits = True
        cdef Term term, coupler
        self.spread(self.square.terms)
        for term in self.square.terms:
            spend(self.clock, 6 * self.couplers[term.index].size())
            fitting = present = 0
            for coupler in self.couplers[term.index]:
                product = 2.0 * term.value * self.coefficients[coupler.index]
                present += product != 0
                if product and fabs(coupler.value / product / weight - 1) <= error:
                    fitting += 1
                    if fabs(product) > heaviest:
                        heaviest, self.square.weight = fabs(product), coupler.value / product
            fits = not self.is_doubtful or present == size - 1 and 2 * fitting > size
            if not fits:
                break
        self.wipe(self.square.terms)
        return fits

    cdef int find_count(self, int u, double heavy) except -1 nogil:
        """Among the heaviest couplers of u, unless most of its usual ones make one clique."""
        cdef double usual = self.usual_coupler(u)
        if usual < heavy and self.grow_count(u, usual, 0.45):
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


cdef double denominator_of(double ratio, double error) noexcept nogil:
    """That of the first continued fraction within an error of a ratio."""
    cdef double before = 0, current = 1, rest = ratio - floor(ratio)
    while rest and fabs(ratio * current - rint(ratio * current)) > error * current:
        rest = 1 / rest
        before, current = current, before + floor(rest) * current
        rest -= floor(rest)
    return current
