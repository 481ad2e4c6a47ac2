"""The dual simplex method, which moves several multipliers at once where no one row can gain alone.

It relaxes the numbers to real values and each square to the chords between its integers. It works
in floats and only suggests multipliers: `lagrangian.pxi` proves the bound, so rounding is harmless.

The equations are a'y - z = centre. An *item* is a number y, or after the numbers a row's z. All of
them have two ends, so any basis will do as a start, and none is put back when a branch closes.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..core.core cimport Clock, Ranked, spend
# from lagrangian: SLIGHT, Lagrangian, lowest_point
# from program: Program, Row
# from remainder: Term

cdef double NEGLIGIBLE = 1e-7
cdef int PIVOTS_PER_BASIS = 50  # for each row, before rounding has worn the inverse


cdef struct Item:
    double low, high
    double value
    double cost  # of a number with the multipliers; for a row, its multiplier
    double change  # of that, along the ray
    bint is_basic, is_high


cdef class Simplex:
    cdef Program program
    cdef Clock clock
    cdef int numbers, rows, pivots_left
    cdef vector[Item] items
    cdef vector[int] basis
    cdef vector[double] inverse  # by columns
    cdef vector[double] column, norms
    cdef vector[Ranked] breakpoints
    cdef double bound

    def __init__(self, Program program not None):
        self.program, self.clock = program, program.clock

    cdef int reset(self, Lagrangian dual) except -1 nogil:
        cdef int64_t multiplier, z
        cdef int k
        self.numbers, self.rows = dual.ranges.size(), dual.duals.size()
        self.pivots_left = PIVOTS_PER_BASIS * self.rows
        self.items.assign(self.numbers, Item(0, 0, 0, 0, 0, False, False))
        self.inverse.assign(self.rows * self.rows, 0)
        self.basis.clear()
        for k in range(self.rows):
            multiplier = dual.duals[k].multiplier
            z = lowest_point(&self.program.rows[k], multiplier)
            self.items.push_back(Item(z, z, z, multiplier, 0, True, False))
            self.basis.push_back(self.numbers + k)
            self.inverse[k * self.rows + k] = -1
        return 0

    cdef int solve(self, Lagrangian dual, int pivots) except -1 nogil:
        """Raise the bound of `dual` within its ranges, until that is past its limit."""
        cdef Item* item
        cdef Term term
        cdef int j
        if self.pivots_left <= 0:
            self.reset(dual)
        for j in range(self.numbers):
            item = &self.items[j]
            item.low, item.high = dual.ranges[j].low, dual.ranges[j].high
            item.cost = self.program.numbers[j].cost
            for term in self.program.numbers[j].column:
                item.cost += term.value * self.items[self.numbers + term.index].cost
            item.is_high = item.cost < (SLIGHT if item.is_high else -SLIGHT)
        for _ in range(pivots):
            j = self.find_values()
            if j < 0 or self.bound > dual.limit + SLIGHT or not self.pivot(j):
                break
        return self.hand_over(dual)

    cdef int hand_over(self, Lagrangian dual) except -1 nogil:
        cdef int64_t before = dual.bound
        cdef size_t mark = dual.mark()
        cdef double multiplier, largest
        cdef int k
        dual.patience = 0
        for k in range(self.rows):
            multiplier = self.items[self.numbers + k].cost
            largest = self.program.rows[k].largest_multiplier
            if fabs(multiplier - dual.duals[k].multiplier) >= 2:  # and so not NaN
                dual.set_multiplier(k, <int64_t>max(-largest, min(multiplier, largest)))
        if dual.bound <= before:
            dual.undo(mark)
        return 0

    cdef int find_values(self) except -2 nogil:
        """Return the place in the basis of the item that is furthest beyond an end, or -1."""
        cdef int size = self.rows, worst = -1, i, k
        cdef double rest, excess, highest = 0
        cdef Item* item
        cdef Row* row
        cdef Term term
        self.bound = self.program.constant
        for i in range(self.numbers):
            item = &self.items[i]
            item.value = 0 if item.is_basic else item.high if item.is_high else item.low
            self.bound += item.cost * item.value
        self.column.assign(size, 0)
        self.norms.assign(size, 0)
        cdef double* values = self.column.data()
        cdef double* norms = self.norms.data()
        cdef double* inverse = self.inverse.data()
        for k in range(size):
            row, item = &self.program.rows[k], &self.items[self.numbers + k]
            spend(self.clock, 20 + size + 5 * row.terms.size())
            self.bound += (row.weight * item.low - item.cost) * item.low - item.cost * row.centre
            rest = row.centre + (0 if item.is_basic else item.low)
            for term in row.terms:
                rest -= term.value * self.items[term.index].value
            for i in range(size):
                values[i] += rest * inverse[i]
                norms[i] += inverse[i] * inverse[i]
            inverse += size
        for i in range(size):
            item = &self.items[self.basis[i]]
            item.value = values[i]
            excess = max(item.low - item.value, item.value - item.high)
            if excess > 10 * NEGLIGIBLE and excess * excess > highest * norms[i]:
                worst, highest = i, excess * excess / norms[i]
        return worst

    cdef int pivot(self, int place) except -1 nogil:
        """Send an item to the end that it is beyond, and follow that ray while the bound rises."""
        cdef Item* item = &self.items[self.basis[place]]
        cdef double rise = max(item.low - item.value, item.value - item.high), length = 0
        cdef Ranked breakpoint
        cdef int entering = -1, i
        item.is_basic, item.is_high = False, item.value > item.high
        item.low = item.high if item.is_high and self.basis[place] >= self.numbers else item.low
        self.list_breakpoints(place, -1 if item.is_high else 1)
        for breakpoint in self.breakpoints:
            length, entering = breakpoint.first, breakpoint.second
            item = &self.items[entering]
            rise -= fabs(item.change) * (item.high - item.low)
            if entering >= self.numbers or rise <= NEGLIGIBLE:
                break
            item.is_high = not item.is_high
        self.pivots_left -= 1
        if entering < 0:
            self.pivots_left = 0
            return False
        for i in range(self.numbers + self.rows):
            self.items[i].cost += length * self.items[i].change
        if entering >= self.numbers:
            item.low -= item.change < 0
            item.high = item.low + 1
        item.is_basic, self.basis[place] = True, entering
        return self.exchange(place, entering)

    cdef int list_breakpoints(self, int place, double sign) except -1 nogil:
        """Where along the ray a cost changes sign, or a multiplier reaches the next chord."""
        cdef double change, length, first_chord = INFINITY
        cdef Item* item
        cdef Term term
        cdef int j, k
        self.breakpoints.clear()
        for j in range(self.numbers):
            self.items[j].change = 0
        for k in range(self.rows):
            item = &self.items[self.numbers + k]
            item.change = change = sign * self.inverse[k * self.rows + place]
            if change:
                for term in self.program.rows[k].terms:
                    self.items[term.index].change += change * term.value
            if fabs(change) > NEGLIGIBLE * NEGLIGIBLE and not item.is_basic:
                length = self.program.rows[k].weight * (2 * item.low + (1 if change > 0 else -1))
                length = max(0.0, (length - item.cost) / change)
                if length < first_chord:
                    first_chord = length
                    self.breakpoints.assign(1, Ranked(length, self.numbers + k))
        for j in range(self.numbers):
            item = &self.items[j]
            change = item.change if item.is_high else -item.change
            if change > NEGLIGIBLE and item.low < item.high and not item.is_basic:
                self.breakpoints.push_back(Ranked(max(0.0, -item.cost / item.change), j))
        sort(self.breakpoints.begin(), self.breakpoints.end())
        return spend(self.clock, 8 * self.numbers + 20 * self.breakpoints.size())

    cdef int exchange(self, int place, int entering) except -1 nogil:
        cdef int size = self.rows, i, k
        self.column.assign(size, 0)
        cdef double* column = self.column.data()
        cdef double* inverse = self.inverse.data()
        cdef double factor
        cdef Term term
        cdef vector[Term] terms
        if entering < self.numbers:
            terms = self.program.numbers[entering].column
        else:
            terms.push_back(Term(entering - self.numbers, -1))
        for term in terms:
            for i in range(size):
                column[i] += term.value * inverse[term.index * size + i]
        for k in range(size):
            factor = inverse[place] / column[place]
            if fabs(factor) > NEGLIGIBLE * NEGLIGIBLE:
                spend(self.clock, 4 + size // 2)
                for i in range(size):
                    inverse[i] -= factor * column[i]
            inverse[place] = factor
            inverse += size
        return True
