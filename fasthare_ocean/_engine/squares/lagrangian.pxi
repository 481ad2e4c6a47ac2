"""Lagrangian dual ascent on a program, with reduced-cost fixing and bound propagation.

For each row let z = a'y - centre, and relax that equation with a multiplier m. The program's value
is then

    constant + sum over rows (w z^2 - m z - m centre) + sum over numbers (c + sum m a) y,

whatever the multipliers. The lower bound takes each term at its least: over all integers z, or over
the range of y. The factor of y is its *reduced cost*. Each row in turn takes the multiplier that
makes the bound highest, by an exact line search.

In a state up to the limit, no term is further above its least than the limit is above the bound.
For a number's term that narrows its range, which is reduced-cost fixing. For a row's term it bounds
z, and so the ranges of the row's numbers. All is integer.
"""

from libc.stdint cimport int64_t
from libc.stdlib cimport llabs
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..core.core cimport Clock, Ranked, count_work, spend
# from program: Program, Row
# from remainder: Term

cdef int64_t NO_LIMIT = <int64_t>1 << 60
cdef int64_t SLIGHT = 4096  # a cost or a change of multiplier that may be no more than rounding
cdef double LEAST_GAIN = 0.01
cdef int SWEEPS = 8
cdef int MOST_REVISIONS = 200  # for each row: ranges can chase each other in steps of 1


cdef struct Range:
    int64_t low, high
    int64_t cost  # with the multipliers


cdef struct Dual:
    int64_t multiplier
    int64_t least
    bint queued


cdef struct Change:
    int64_t* place
    int64_t before


# The least and most that a row's z can be, and what it is where each number is at its cheaper end.
cdef struct Activity:
    int64_t low, high
    int64_t cheap_low, cheap_high


cdef class Lagrangian:
    cdef Program program
    cdef Clock clock
    cdef vector[Range] ranges
    cdef vector[Dual] duals
    cdef int64_t bound
    cdef int64_t limit
    cdef vector[Change] trail
    cdef vector[int] queue
    cdef vector[Ranked] breakpoints
    cdef int patience  # how many more changes of multiplier may wake other rows
    cdef int last_row  # that was revised

    def __init__(self, Program program not None):
        self.program, self.clock = program, program.clock

    cdef int start(self) except -1 nogil:
        cdef size_t j, k
        self.bound, self.limit = self.program.constant, NO_LIMIT
        for j in range(self.program.numbers.size()):
            self.ranges.push_back(
                Range(0, self.program.numbers[j].top, self.program.numbers[j].cost)
            )
            self.bound += least_of(&self.ranges[j])
        self.duals.resize(self.program.rows.size())
        for k in range(self.duals.size()):
            self.set_multiplier(k, self.program.rows[k].multiplier)
        self.wake_all()
        self.propagate(10 * self.duals.size())
        for k in range(self.duals.size()):
            self.program.rows[k].multiplier = self.duals[k].multiplier
        self.trail.clear()
        return 0

    cdef int ascend(self, int64_t target) except -1 nogil:
        """Sweep with balanced multipliers. Undo a small gain on the target, and return False."""
        cdef int64_t before = self.bound
        cdef vector[Dual] saved = self.duals
        cdef size_t k
        self.patience = 0
        for _ in range(SWEEPS if before <= target else 0):
            for k in range(self.duals.size()):
                self.revise(k)
                self.balance(k)
            self.trail.clear()
        if before <= target and self.bound - before > LEAST_GAIN * (target - before):
            return True
        for k in range(self.duals.size()):
            self.set_multiplier(k, saved[k].multiplier)
        self.trail.clear()
        return False

    cdef inline int change(self, int64_t* place, int64_t value) except -1 nogil:
        self.trail.push_back(Change(place, place[0]))
        place[0] = value
        return 0

    cdef size_t mark(self) except? 0 nogil:
        """A point to come back to."""
        self.change(&self.bound, self.bound)
        return self.trail.size() - 1

    cdef void undo(self, size_t mark) noexcept nogil:
        count_work(self.clock, 2 * (self.trail.size() - mark))
        while self.trail.size() > mark:
            self.trail.back().place[0] = self.trail.back().before
            self.trail.pop_back()

    cdef inline int wake(self, int k) except -1 nogil:
        if not self.duals[k].queued:
            self.duals[k].queued = True
            self.queue.push_back(k)
        return 0

    cdef int wake_all(self) except -1 nogil:
        cdef size_t k
        for k in range(self.duals.size()):
            self.wake(k)
        return 0

    cdef int wake_rows(self, int j, int end) except -1 nogil:
        cdef Term term
        for term in self.program.numbers[j].column:
            if term.index >= end:
                break
            count_work(self.clock, 2)
            self.wake(term.index)
        return 0

    cdef int narrow(self, int j, int64_t low, int64_t high) except -1 nogil:
        """To a part of the range that is not empty."""
        cdef Range* range_ = &self.ranges[j]
        assert max(low, range_.low) <= min(high, range_.high)
        self.bound -= least_of(range_)
        if low > range_.low:
            self.change(&range_.low, low)
        if high < range_.high:
            self.change(&range_.high, high)
        self.bound += least_of(range_)
        return self.wake_rows(j, self.duals.size())

    cdef int propagate(self, int patience) except -1 nogil:
        """Revise the rows that are awake. Return False if no state up to the limit is left."""
        cdef size_t done = 0
        cdef int64_t left = MOST_REVISIONS * <int64_t>self.duals.size()
        cdef bint stands = self.bound <= self.limit
        self.patience = patience
        while True:
            while done < self.queue.size():
                self.duals[self.queue[done]].queued = False
                left -= 1
                if stands and left > 0:
                    self.last_row = self.queue[done]
                    stands = self.revise(self.last_row)
                done += 1
                if done > 2 * self.duals.size():
                    self.queue.erase(self.queue.begin(), self.queue.begin() + done)
                    done = 0
            self.queue.clear()
            done = 0
            if not (stands and left > 0 and self.narrow_by_costs()):
                return stands

    cdef int narrow_by_costs(self) except -1 nogil:
        cdef int64_t gap = self.limit - self.bound, width
        cdef Range range_
        cdef size_t j
        spend(self.clock, 2 * self.ranges.size())
        for j in range(self.ranges.size()):
            range_ = self.ranges[j]
            if llabs(range_.cost) * (range_.high - range_.low) > gap:
                width = gap // llabs(range_.cost)
                if range_.cost > 0:
                    self.narrow(j, range_.low, range_.low + width)
                else:
                    self.narrow(j, range_.high - width, range_.high)
        return not self.queue.empty()

    cdef inline Activity activity_of(self, Row* row) noexcept nogil:
        cdef Activity z = Activity(-row.centre, -row.centre, -row.centre, -row.centre)
        cdef int64_t low, high
        cdef Range* range_
        cdef Term term
        count_work(self.clock, 4 * row.terms.size())
        for term in row.terms:
            range_ = &self.ranges[term.index]
            low, high = term.value * range_.low, term.value * range_.high
            z.low += min(low, high)
            z.high += max(low, high)
            z.cheap_low += low if range_.cost > 0 else high if range_.cost else min(low, high)
            z.cheap_high += low if range_.cost > 0 else high if range_.cost else max(low, high)
        return z

    cdef int balance(self, int k) except -1 nogil:
        """Take the middle of the best multipliers, which leaves other rows the most room."""
        cdef Row* row = &self.program.rows[k]
        cdef Activity z = self.activity_of(row)
        cdef int64_t multiplier = self.duals[k].multiplier
        return self.set_multiplier(k, (
            self.line_search(row, 1, multiplier, z.cheap_low, z.low, z.high, 1)
            - self.line_search(row, -1, -multiplier, -z.cheap_high, -z.high, -z.low, 1)
        ) // 2)

    cdef int revise(self, int k) except -1 nogil:
        cdef Row* row = &self.program.rows[k]
        cdef Activity z = self.activity_of(row)
        cdef int64_t multiplier = self.duals[k].multiplier
        spend(self.clock, 12)
        multiplier = self.line_search(row, 1, multiplier, z.cheap_low, z.low, z.high, -1)
        if multiplier == self.duals[k].multiplier:
            multiplier = -self.line_search(row, -1, -multiplier, -z.cheap_high, -z.high, -z.low, -1)
        if multiplier != self.duals[k].multiplier:
            self.set_multiplier(k, multiplier)
        return self.bound <= self.limit and self.narrow_by_row(k, z.low, z.high)

    cdef inline int64_t line_search(
        self, Row* row, int sign, int64_t multiplier, int64_t z, int64_t low, int64_t high, int edge
    ) except? -1 nogil:
        """Raise the multiplier of sign * z while the square favours a lower z than the numbers do.

        At each breakpoint a reduced cost changes sign, and its number goes to the other end.
        If they are all at the lowest z, go on as far as the bound stays: the numbers then bear
        all that the row can cost.
        """
        cdef int64_t start = multiplier, breakpoint
        cdef Range* range_
        cdef double distance
        cdef Ranked ranked
        cdef Term term
        cdef size_t i
        if z > low and multiplier < row.weight * (2 * z + edge):
            self.breakpoints.clear()
            for i in range(row.terms.size()):
                term = row.terms[i]
                range_ = &self.ranges[term.index]
                if range_.low < range_.high and <double>range_.cost * (sign * term.value) < 0:
                    distance = -range_.cost / <double>(sign * term.value)
                    self.breakpoints.push_back(Ranked(distance, i))
            count_work(self.clock, 10 + 2 * row.terms.size() + 15 * self.breakpoints.size())
            sort(self.breakpoints.begin(), self.breakpoints.end())
            for ranked in self.breakpoints:
                term = row.terms[ranked.second]
                range_ = &self.ranges[term.index]
                breakpoint = start + 1 + (llabs(range_.cost) - 1) // llabs(term.value)
                if breakpoint >= row.weight * (2 * z + edge):
                    break
                multiplier = breakpoint
                z -= llabs(term.value) * (range_.high - range_.low)
        return max(multiplier, row.weight * (2 * z + (1 if z == low < high else edge)))

    cdef int set_multiplier(self, int k, int64_t multiplier) except -1 nogil:
        cdef Row* row = &self.program.rows[k]
        cdef Dual* dual = &self.duals[k]
        cdef int64_t shift = multiplier - dual.multiplier, before
        cdef int64_t least = term_at(row, multiplier, lowest_point(row, multiplier))
        cdef bint wakes = self.patience > 0 and llabs(shift) > SLIGHT
        cdef Range* range_
        cdef Term term
        spend(self.clock, 25 + 8 * row.terms.size())
        self.bound += least - dual.least
        self.change(&dual.multiplier, multiplier)
        self.change(&dual.least, least)
        self.patience -= wakes and k < self.program.constraints
        cdef bint queued = dual.queued
        dual.queued = True  # so that it does not wake itself
        for term in row.terms:
            range_ = &self.ranges[term.index]
            if range_.low == range_.high:
                self.bound += shift * term.value * range_.low  # its cost is not read again
                continue
            before = range_.cost
            self.bound -= least_of(range_)
            self.change(&range_.cost, before + shift * term.value)
            self.bound += least_of(range_)
            if wakes and (before > 0) - (before < 0) != (range_.cost > 0) - (range_.cost < 0):
                self.patience -= 1
                self.wake_rows(term.index, self.duals.size())
            elif wakes:
                self.wake_rows(term.index, self.program.constraints)
        dual.queued = queued
        return 0

    cdef inline int narrow_by_row(self, int k, int64_t low, int64_t high) except -1 nogil:
        cdef Row* row = &self.program.rows[k]
        cdef int64_t multiplier = self.duals[k].multiplier, size, width, rise, fall
        cdef int64_t most = self.duals[k].least + (self.limit - self.bound)
        cdef Range range_
        cdef Term term
        if term_at(row, multiplier, low) <= most and term_at(row, multiplier, high) <= most:
            return True
        cdef int64_t best = max(low, min(lowest_point(row, multiplier), high))
        if term_at(row, multiplier, best) > most:
            return False
        count_work(self.clock, 25 + 3 * row.terms.size())
        rise = furthest(row, multiplier, most, best, high) - low
        fall = high - furthest(row, multiplier, most, best, low)
        for term in row.terms:
            range_, size = self.ranges[term.index], llabs(term.value)
            width = range_.high - range_.low
            if size * width > min(rise, fall):
                low = range_.high - (fall if term.value > 0 else rise) // size
                high = range_.low + (rise if term.value > 0 else fall) // size
                if low > high:
                    return False
                self.narrow(term.index, low, high)
        return self.bound <= self.limit


cdef inline int64_t least_of(Range* range_) noexcept nogil:
    return range_.cost * (range_.low if range_.cost > 0 else range_.high)


cdef inline int64_t term_at(Row* row, int64_t multiplier, int64_t z) noexcept nogil:
    return (row.weight * z - multiplier) * z - multiplier * row.centre


cdef inline int64_t lowest_point(Row* row, int64_t multiplier) noexcept nogil:
    cdef int64_t z = (llabs(multiplier) + row.weight) // (2 * row.weight)
    return z if multiplier > 0 else -z


cdef int64_t furthest(
    Row* row, int64_t multiplier, int64_t most, int64_t inside, int64_t end
) noexcept nogil:
    """The last z from `inside` towards `end` whose term is at most `most`."""
    cdef int64_t middle = inside + (1 if end > inside else -1)
    if term_at(row, multiplier, end) <= most:
        return end
    while llabs(end - inside) > 1:
        if term_at(row, multiplier, middle) <= most:
            inside = middle
        else:
            end = middle
        middle = inside + (end - inside) // 2
    return inside
