"""A component as an integer program: minimise constant + c'y + sum w (a'y - centre)^2.

Each coupler that is in no square becomes the square of a sum or a difference of two bits. Bits that
enter every square and the cost in the same proportion, and between them can spell each number from
0 to some top, become one integer y: a *number*. No state's energy is below the program's value,
and the two differ only by rounding.
"""

from libc.math cimport rint
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport llabs
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..components.components cimport Component
from ..core.core cimport Clock, Ranked, draw, spend
# from remainder: Remainder, Square, Term, span_of, times


cdef struct Row:
    vector[Term] terms  # numbers
    int64_t weight
    int64_t centre
    int64_t multiplier  # to start from
    double largest_multiplier  # no multiplier beyond this helps, and none up to it overflows
    int slack


cdef struct Number:
    vector[Term] column  # rows
    vector[Term] digits  # variables, by rising place value
    int64_t top
    int64_t cost


cdef class Program:
    cdef Clock clock
    cdef vector[Row] rows
    cdef int constraints  # how many rows come before those of single couplers
    cdef vector[Number] numbers
    cdef int64_t constant
    cdef int64_t tolerance  # of a cost, which is a sum over many couplers
    cdef vector[char] flipped  # by variable: whether its digit is 1 when it is off

    def __init__(self, Clock clock not None):
        self.clock = clock

    cdef int build(self, Component component, Remainder remainder) except -1 nogil:
        cdef vector[Number] bits
        cdef Square pair_
        cdef Term coupler
        cdef int u
        cdef size_t k
        self.constant, self.constraints = -remainder.lost, remainder.squares.size()
        bits.resize(component.size)
        pair_.slack = -1
        pair_.terms.resize(2)
        for u in range(component.size):
            bits[u].cost = component.linear[u]
            spend(self.clock, 20 + 100 * remainder.couplers[u].size())
            for coupler in remainder.couplers[u]:
                if coupler.index < u:
                    pair_.terms[0] = Term(u, 1)
                    pair_.terms[1] = Term(coupler.index, 1 if coupler.value > 0 else -1)
                    pair_.weight = llabs(coupler.value) // 2
                    self.constant -= 2 * llabs(<int64_t>pair_.weight - llabs(coupler.value) // 2)
                    remainder.squares.push_back(pair_)
        self.rows.resize(remainder.squares.size())
        self.centre_rows(remainder.squares, bits)
        for k in range(self.rows.size()):
            self.add_row(k, remainder.squares[k], bits)
        self.tolerance = 16 * remainder.tolerance
        return self.gather_numbers(bits)

    cdef int centre_rows(self, vector[Square]& squares, vector[Number]& bits) except -1 nogil:
        """Complete the squares so that no slack has a cost. The heaviest counts share the rest."""
        cdef vector[double] costs, claims
        cdef double multiplier
        cdef Term term
        cdef int k
        claims.resize(bits.size())
        for k in range(<int>bits.size()):
            costs.push_back(bits[k].cost)
        for k in range(<int>squares.size()):
            multiplier = 0
            if k >= self.constraints and squares[k].terms[1].value > 0:
                multiplier = squares[k].weight  # leaves the product of the two bits
            self.rows[k].multiplier = <int64_t>multiplier
            for term in squares[k].terms:
                costs[term.index] += (multiplier - squares[k].weight * term.value) * term.value
                if k < self.constraints and squares[k].slack < 0:
                    claims[term.index] += claim_of(squares[k])
        for k in range(self.constraints):
            multiplier = 0
            for term in squares[k].terms:
                if term.index == squares[k].slack:
                    multiplier = self.centre_row(k, squares[k], -costs[term.index] / term.value)
            for term in squares[k].terms:
                costs[term.index] += multiplier * term.value
        for k in range(self.constraints):
            if squares[k].slack < 0:
                multiplier = 0
                for term in squares[k].terms:
                    multiplier -= costs[term.index] * term.value / claims[term.index]
                multiplier *= claim_of(squares[k]) / squares[k].terms.size()
                self.centre_row(k, squares[k], multiplier)
        return 0

    cdef double centre_row(self, int k, Square& square, double multiplier) noexcept nogil:
        """Return the multiplier, which has to stay within the reach of the row."""
        cdef double largest_multiplier = 2 * square.weight * span_of(square.terms)
        multiplier = max(-largest_multiplier, min(multiplier, largest_multiplier))
        self.rows[k].centre = <int64_t>rint(multiplier / (2 * square.weight))
        self.rows[k].multiplier = <int64_t>(multiplier - 2 * square.weight * self.rows[k].centre)
        return multiplier

    cdef int add_row(self, int k, Square& square, vector[Number]& bits) except -1 nogil:
        """What `take` took is w (a'x)^2 less its diagonal. Rounding w down only lowers a square."""
        cdef Row* row = &self.rows[k]
        cdef Term term
        spend(self.clock, 40 * square.terms.size())
        row.weight, row.slack = <int64_t>square.weight, square.slack
        row.largest_multiplier = row.weight * (4 * span_of(square.terms) + 1)
        self.constant -= times(square.weight, row.centre * row.centre)
        for term in square.terms:
            bits[term.index].cost += times(
                square.weight, term.value * (2 * row.centre - term.value)
            )
            bits[term.index].column.push_back(Term(k, term.value))
        return 0

    cdef int gather_numbers(self, vector[Number]& bits) except -1 nogil:
        cdef vector[Ranked] order, by_size
        cdef vector[int] number_of
        cdef size_t first = 0, i, j
        cdef Term term
        cdef int u
        self.flipped.resize(bits.size())
        number_of.resize(bits.size())
        for i in range(bits.size()):
            self.turn_upwards(i, &bits[i])
            by_size.push_back(Ranked(0 if bits[i].column.empty() else bits[i].column[0].value, i))
        sort(by_size.begin(), by_size.end())
        for i in range(bits.size()):
            order.push_back(Ranked(direction_of(bits[by_size[i].second].column), i))
        sort(order.begin(), order.end())
        for i in range(bits.size()):
            u = by_size[order[i].second].second
            if i and order[i].first != order[i - 1].first:
                first = self.numbers.size()
            j = first
            while j < self.numbers.size() and not self.join(&self.numbers[j], u, &bits[u]):
                j += 1
            spend(self.clock, 100 + 20 * bits[u].column.size() + 10 * (j - first))
            number_of[u] = j
            if j == self.numbers.size():
                bits[u].top = 1
                bits[u].digits.push_back(Term(u, 1))
                self.numbers.push_back(bits[u])
                for term in bits[u].column:
                    self.rows[term.index].terms.push_back(Term(j, term.value))
        for i in range(<size_t>self.constraints):
            if self.rows[i].slack >= 0:
                self.rows[i].slack = number_of[self.rows[i].slack]
        return 0

    cdef void turn_upwards(self, int u, Number* bit) noexcept nogil:
        """Read a bit so that its first coefficient is positive."""
        cdef size_t i
        self.flipped[u] = not bit.column.empty() and bit.column[0].value < 0
        if self.flipped[u]:
            self.constant += bit.cost
            bit.cost = -bit.cost
            for i in range(bit.column.size()):
                self.rows[bit.column[i].index].centre -= bit.column[i].value
                bit.column[i].value = -bit.column[i].value

    cdef int join(self, Number* number, int u, Number* bit) except -1 nogil:
        """Make a bit the next digit of a number, if it is one."""
        if bit.column.empty() or bit.column.size() != number.column.size():
            return False
        cdef int64_t place = bit.column[0].value // number.column[0].value
        cdef size_t i
        if not 0 < place <= number.top + 1 or (
            llabs(bit.cost // place - number.cost) > self.tolerance + place * (self.tolerance > 0)
        ):
            return False
        for i in range(bit.column.size()):
            if bit.column[i].index != number.column[i].index:
                return False
            if bit.column[i].value != place * number.column[i].value:
                return False
        self.constant += min(bit.cost - place * number.cost, 0)
        number.digits.push_back(Term(u, place))
        number.top += place
        return True

    cdef int64_t lightest_penalty(self) noexcept nogil:
        """Among the rows with slack, products aside, or 0."""
        cdef int64_t lightest = 0
        cdef Row* row
        cdef int k
        for k in range(self.constraints):
            row = &self.rows[k]
            if row.slack >= 0 and (row.terms.size() > 3 or self.numbers[row.slack].top > 1):
                lightest = min(lightest, row.weight) if lightest else row.weight
        return lightest

    cdef int64_t read(self, int j, const char* state) noexcept nogil:
        cdef int64_t value = 0
        cdef Term digit
        for digit in self.numbers[j].digits:
            value += digit.value * (state[digit.index] != self.flipped[digit.index])
        return value

    cdef void spell(self, int j, int64_t value, int digits, char* state) noexcept nogil:
        """Write a value into the lowest digits of a number, with the highest that fit."""
        cdef Term digit
        cdef int i
        for i in range(digits - 1, -1, -1):
            digit = self.numbers[j].digits[i]
            state[digit.index] = (value >= digit.value) != self.flipped[digit.index]
            value -= digit.value * (value >= digit.value)

    cdef void write(self, const int64_t* values, char* state) noexcept nogil:
        cdef size_t j
        for j in range(self.numbers.size()):
            self.spell(j, values[j], self.numbers[j].digits.size(), state)

    cdef bint respell(self, char* state) noexcept nogil:
        """Go to the next state that spells the same numbers. From `write`, this meets them all."""
        cdef int64_t value, room
        cdef Term digit
        cdef int i, j
        for j in range(<int>self.numbers.size()):
            value, room = 0, 0
            for i in range(<int>self.numbers[j].digits.size()):
                digit = self.numbers[j].digits[i]
                if state[digit.index] != self.flipped[digit.index]:
                    value += digit.value
                    if value <= room:
                        state[digit.index] = self.flipped[digit.index]
                        self.spell(j, value, i, state)
                        return True
                room += digit.value
            self.spell(j, value, self.numbers[j].digits.size(), state)
        return False


cdef inline double claim_of(Square& count) noexcept nogil:
    cdef double square = count.weight * count.weight
    return square * square * square * square


cdef double direction_of(vector[Term]& column) noexcept nogil:
    """A hash that is the same for multiples of a column."""
    cdef uint64_t seed = 0
    cdef Term term
    for term in column:
        seed += term.index + (<uint64_t>(term.value * 4096 // column[0].value) << 24)
        seed = draw(&seed)
    return seed >> 11
