"""Annealing on a program. Nothing is proved from it.

A move changes one number and mends each constraint that this breaks: by setting its slack, or else
by another member, which keeps a count. It costs the same however long those constraints are.
"""

from libc.math cimport fabs, rint
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport llabs
from libcpp.vector cimport vector

from ..components.components cimport Findings
from ..core.core cimport Clock, count_work, draw, draw_below, draw_fraction, logarithm, spend
# from program: Number, Program, Row
# from remainder: Term

cdef enum:
    RECENT = 4

# The shares of uphill moves to accept as annealing starts and ends.
cdef double FIRST_RATE = 0.02
cdef double LAST_RATE = 0.002
cdef double STEERING = 0.02


cdef class SquareMoves:
    cdef Program program
    cdef Clock clock
    cdef vector[int64_t] values
    cdef vector[int64_t] sums  # z, by row
    cdef int64_t energy
    cdef vector[Term] made  # the steps of this move
    cdef uint64_t seed
    cdef int recent[RECENT]

    def __init__(self, Program program not None):
        self.program, self.clock = program, program.clock

    cdef int anneal(self, Findings found, int64_t until) except -1 nogil:
        """From the incumbent. The temperature steers itself to a falling rate of acceptance."""
        cdef int64_t work = until - self.clock.work, before, lowest = found.energy
        cdef double temperature = 0, left
        cdef vector[char] state = found.best
        cdef Term step
        cdef size_t i
        self.values.assign(self.program.numbers.size(), 0)
        self.sums.clear()
        self.energy = 0
        for i in range(self.program.rows.size()):
            self.sums.push_back(-self.program.rows[i].centre)
        for i in range(self.values.size()):
            self.shift(i, self.program.read(i, state.data()))
        self.energy = lowest
        while self.clock.work < until and found.bound < found.energy:
            before = self.energy
            self.move(self.pick())
            if self.energy > before:
                temperature = temperature if temperature else (self.energy - before) / 8.0
                if self.energy - before > -temperature * logarithm(1 - draw_fraction(&self.seed)):
                    left = <double>(until - self.clock.work) / work
                    temperature *= 1 + STEERING * (LAST_RATE + FIRST_RATE * left * left * left)
                    for step in self.made:
                        self.shift(step.index, -step.value)
                    continue
                temperature *= 1 - STEERING
            self.recent[draw_below(&self.seed, RECENT)] = self.made[0].index
            if self.energy < lowest:
                lowest = self.energy
                self.program.write(self.values.data(), state.data())
                found.offer(state.data())
        return 0

    cdef int pick(self) noexcept nogil:
        """Mostly near a recent move: in a good state, few other places can change."""
        cdef int j = self.recent[draw_below(&self.seed, RECENT)]
        cdef vector[Term]* terms
        if not draw_below(&self.seed, 5) or self.program.numbers[j].column.empty():
            return draw_below(&self.seed, self.values.size())
        for _ in range(2):
            terms = &self.program.numbers[j].column
            terms = &self.program.rows[terms[0][draw_below(&self.seed, terms.size())].index].terms
            j = terms[0][draw_below(&self.seed, terms.size())].index
        return j

    cdef int move(self, int j) except -1 nogil:
        cdef int64_t top = self.program.numbers[j].top, step = 1
        cdef Row* row
        cdef Term term
        spend(self.clock, 80)
        while step < top and draw(&self.seed) & 1:
            step *= 2
        if self.values[j] == top or self.values[j] and draw(&self.seed) & 1:
            step = -min(step, self.values[j])
        self.made.assign(1, Term(j, min(step, top - self.values[j])))
        self.shift(j, self.made[0].value)
        for term in self.program.numbers[j].column:
            if term.index >= self.program.constraints:
                break
            row = &self.program.rows[term.index]
            if row.slack >= 0 and row.slack != j:
                self.respond(row.slack)
            self.mend(term.index, j)
        return 0

    cdef int mend(self, int k, int moved) except -1 nogil:
        """Let the next member from a random one on respond, if it can move the right way."""
        cdef Row* row = &self.program.rows[k]
        cdef int64_t pull = 2 * row.weight * self.sums[k] - row.multiplier
        cdef int size = row.terms.size(), at, tried
        cdef Term term
        if llabs(pull) <= row.weight + row.weight // 2:
            return 0
        at = draw_below(&self.seed, size)
        for tried in range(size):
            term = row.terms[at + tried - size * (at + tried >= size)]
            count_work(self.clock, 3)
            if term.index != moved and self.values[term.index] != (
                0 if (pull > 0) == (term.value > 0) else self.program.numbers[term.index].top
            ):
                return self.respond(term.index)
        return 0

    cdef int respond(self, int j) except -1 nogil:
        """Give a number its best value, with all others as they are."""
        cdef Number* number = &self.program.numbers[j]
        cdef double pull = number.cost / 2.0, stiffness = 0, weight
        cdef Term term
        count_work(self.clock, 15 + 3 * number.column.size())
        for term in number.column:
            weight = <double>self.program.rows[term.index].weight * term.value
            pull += weight * self.sums[term.index]
            stiffness += weight * term.value
        if 2 * fabs(pull) > stiffness > 0:
            weight = max(-self.values[j], min(rint(-pull / stiffness), number.top - self.values[j]))
            if weight:
                self.made.push_back(Term(j, <int64_t>weight))
                self.shift(j, <int64_t>weight)
        return 0

    cdef void shift(self, int j, int64_t step) noexcept nogil:
        cdef int64_t before, rise = step * self.program.numbers[j].cost
        cdef Term term
        count_work(self.clock, 8 + 3 * self.program.numbers[j].column.size())
        for term in self.program.numbers[j].column:
            before = self.sums[term.index]
            self.sums[term.index] += step * term.value
            rise += self.program.rows[term.index].weight * step * term.value * (
                before + self.sums[term.index]
            )
        self.values[j] += step
        self.energy += rise
