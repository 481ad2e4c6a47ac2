"""The couplers of a component, less the squares that have been taken out of them.

Taking out w (a'x)^2 lowers the coupler of each pair by 2 w a_u a_v, whatever a and w are. Where w
is no whole number that product rounds, and a coupler that is left within rounding of 0 is dropped.
`lost` is the most by which both can have raised an energy.
"""

from libc.math cimport fabs, rint
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs
from libcpp.vector cimport vector

from ..components.components cimport Component, degree_of
from ..core.core cimport Clock, spend

cdef double WIDEST_SPAN = 2.0**26  # of one sum a'x, so that floats hold its square
cdef double MOST_MASS = 2.0**56  # of all w span^2, so that no sum of the search overflows
cdef int64_t ROUNDING = 256  # in a coupler, if the integers are not exact


cdef struct Term:
    int index
    int64_t value


cdef struct Square:
    vector[Term] terms
    double weight
    int slack  # the variable that absorbs what the others leave, or -1


cdef class Remainder:
    cdef Clock clock
    cdef vector[vector[Term]] couplers  # by variable
    cdef vector[Square] squares
    cdef int64_t tolerance
    cdef int64_t lost
    cdef int64_t ends  # of the couplers
    cdef double mass
    cdef vector[int64_t] coefficients  # scratch, by variable: 0 between uses
    cdef vector[int] seen

    def __init__(self, Component component not None, Clock clock not None):
        self.clock = clock
        self.tolerance = ROUNDING if component.noise else 0

    cdef int copy(self, Component component) except -1 nogil:
        cdef int u, i
        self.couplers.resize(component.size)
        self.coefficients.resize(component.size)
        self.seen.resize(component.size)
        for u in range(component.size):
            spend(self.clock, 30 + 2 * degree_of(component, u))
            self.couplers[u].reserve(degree_of(component, u))
            for i in range(component.first[u], component.first[u + 1]):
                if component.quadratic[i]:
                    self.couplers[u].push_back(
                        Term(component.neighbours[i], component.quadratic[i])
                    )
            self.ends += self.couplers[u].size()
        return 0

    cdef double weight_at(self, int u) noexcept nogil:
        cdef double total = 0
        cdef Term coupler
        for coupler in self.couplers[u]:
            total += llabs(coupler.value)
        return total

    cdef void spread(self, vector[Term]& terms) noexcept nogil:
        cdef Term term
        for term in terms:
            self.coefficients[term.index] = term.value

    cdef void wipe(self, vector[Term]& terms) noexcept nogil:
        cdef Term term
        for term in terms:
            self.coefficients[term.index] = 0

    cdef int take(self, Square& square) except -1 nogil:
        """Return False for a square that is too large or too light to count with."""
        cdef double span = span_of(square.terms), mass = self.mass + square.weight * span * span
        cdef int64_t size = square.terms.size()
        cdef Term term
        if not (span <= WIDEST_SPAN and mass <= MOST_MASS and square.weight >= 1):
            return False
        self.mass = mass
        self.squares.push_back(square)
        if square.weight != rint(square.weight):
            self.lost += 2 * (size + 1) * (size + 1)  # a unit or two for each `times`
            self.tolerance = ROUNDING
        self.spread(square.terms)
        for term in square.terms:
            self.take_at(square, term.index)
        self.wipe(square.terms)
        return True

    cdef int take_at(self, Square& square, int u) except -1 nogil:
        cdef vector[Term]* couplers = &self.couplers[u]
        cdef int64_t product
        cdef int kept = 0
        cdef Term term
        spend(self.clock, 20 + 6 * (couplers.size() + square.terms.size()))
        self.ends -= couplers.size()
        for term in square.terms:
            self.seen[term.index] = term.index == u
        for term in couplers[0]:
            self.seen[term.index] = True
        for term in square.terms:
            if not self.seen[term.index]:
                couplers.push_back(Term(term.index, 0))
        for term in couplers[0]:
            product = self.coefficients[u] * self.coefficients[term.index]
            if product:
                term.value -= 2 * times(square.weight, product)
            if not product or llabs(term.value) > self.tolerance:
                couplers[0][kept] = term
                kept += 1
            elif term.value < 0:
                self.lost -= term.value
        couplers.resize(kept)
        self.ends += kept
        return 0


cdef inline int64_t times(double weight, int64_t factor) noexcept nogil:
    """The product to within 1, and exactly if the weight is whole."""
    cdef int64_t whole = <int64_t>weight
    return whole * factor + <int64_t>rint((weight - whole) * factor)


cdef double span_of(vector[Term]& terms) noexcept nogil:
    cdef double span = 0
    cdef Term term
    for term in terms:
        span += fabs(<double>term.value)
    return span
