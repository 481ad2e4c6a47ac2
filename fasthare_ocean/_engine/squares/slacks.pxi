"""Recovers an inequality from a *slack* bit: one that lies in no other penalty.

The penalty w (a'x - b)^2 gives each pair of its members the coupler 2 w a_u a_v. If u is in no
other, its couplers are therefore the other coefficients, up to one factor. Only its own is missing:
the *pivot* 2 w a_u^2, which x^2 = x has moved into the linear bias. Two things reveal that:

- Another bit v of the same slack has the couplers of u times a_v / a_u. The pivot is q_uv over that
  ratio.
- Failing that, any two other members v and t give q_uv q_ut / q_vt. An objective may have changed
  q_vt, so the median is taken, and the square is *doubtful* until most couplers confirm it.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, rint
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs
from libcpp.algorithm cimport sort
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from ..core.core cimport Ranked, count_work, denominator, spend
# from packings: Packings
# from remainder: MOST_MASS, WIDEST_SPAN, Square, Term, span_of


cdef class Slacks(Packings):
    cdef Square square  # the one being tried
    cdef bint is_doubtful  # whether slack is sought that has no second digit to confirm it
    cdef vector[Ranked] ranked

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
        if self.couplers[u].size() < 3:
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
            parts *= denominator(ratio, ratio * 4 * self.relative_error(least))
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
