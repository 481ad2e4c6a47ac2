# One state, and the moves that improve it.
#
# Under a penalty, every single flip from a feasible state is steeply uphill. So a *move* flips one
# variable, holds it, and descends. That repairs whatever the flip broke: it swaps within a group or
# a choice of k, exchanges two places of a permutation, or resets slack, with no need to know which.

cimport cython
from libc.stdint cimport INT64_MAX, int8_t, int64_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

from ..core.core cimport Clock, count_work, draw, draw_below, spend
# from chance: draw_deviate
# from landscape: Landscape

# The shares of uphill moves to accept as an anneal starts and ends.
cdef double HOT_MOVES = 0.08
cdef double COLD_MOVES = 0.002


@cython.final
cdef class Walker:
    cdef Landscape model
    cdef Clock clock
    cdef uint64_t seed
    cdef vector[int8_t] spins
    cdef vector[int64_t] fields  # that each variable feels
    cdef int64_t energy
    cdef vector[int] trail  # the flips of the move under way
    cdef vector[int] downhill
    cdef int waiting  # the length of that list
    cdef vector[int8_t] listed  # in `downhill`, or held still
    cdef char[64] padding  # so that the walkers of two threads share no cache line

    def __cinit__(self, Landscape model, Clock clock):
        self.model, self.clock = model, clock

    cdef int reserve(self) except -1 nogil:
        cdef size_t size = self.model.size
        self.spins.resize(size)
        self.fields.resize(size)
        self.downhill.resize(size)
        self.listed.resize(size)
        self.trail.reserve(2 * size)
        return 0

    cdef int place(self, const int8_t* spins) except -1 nogil:
        self.waiting = 0
        memset(self.listed.data(), False, self.model.size)
        memcpy(self.spins.data(), spins, self.model.size)
        self.energy = self.model.evaluate(spins, self.fields.data())
        return spend(self.clock, self.model.pass_work())

    cdef int descend_fully(self) except -1 nogil:
        """Descend to a state that no single flip improves."""
        cdef int u
        for u in range(self.model.size):
            self.consider(u)
        count_work(self.clock, 2 * <int64_t>self.model.size)
        self.trail.clear()
        self.descend(self.model.arcs // (self.model.size + 1))
        self.trail.clear()
        return 0

    cdef int improve(self, double passes) except -1 nogil:
        """Try a move from each variable in turn, until none helps or the work is done.

        Twenty passes try each move about twice.
        """
        cdef double end = self.clock.work + passes * self.model.pass_work()
        cdef int64_t before
        cdef int size = self.model.size, failures = 0, u = draw_below(&self.seed, size)
        while failures < size and self.clock.work < end:
            before = self.energy
            self.move(u)
            failures = 0 if self.energy < before else failures + 1
            self.finish_move(self.energy <= before)
            u = u + 1 if u + 1 < size else 0
        return 0

    cdef int anneal(self, int64_t work, int8_t* lowest) except -1 nogil:
        """Anneal by moves from a local minimum, and write the lowest state met on the way.

        The temperature steers itself to a falling rate of acceptance, whatever the scale.
        """
        cdef int64_t start = self.clock.work, before, rise, record = INT64_MAX, next_save = 0
        cdef double temperature = 0, left = 1, rate
        cdef int size = self.model.size
        cdef bint accepted
        while left > 0:
            before = self.energy
            self.move(draw_below(&self.seed, size))
            rise = self.energy - before
            accepted = rise <= 0
            if rise > 0:
                temperature = temperature if temperature else rise / 4.0
                accepted = rise <= temperature * draw_deviate(&self.seed)
                rate = COLD_MOVES + HOT_MOVES * left * left * left
                temperature *= 0.94 if accepted else 1 + 0.06 * rate
            self.finish_move(accepted)
            if rise < 0 and self.energy < record and self.clock.work >= next_save:
                memcpy(lowest, self.spins.data(), size)
                record, next_save = self.energy, self.clock.work + size // 16
            left = 1 - <double>(self.clock.work - start) / work
        if self.energy <= record:
            memcpy(lowest, self.spins.data(), size)
        return 0

    cdef inline int64_t gain(self, int u) noexcept nogil:
        """Half of what flipping a variable would take off the energy."""
        return self.spins[u] * self.fields[u]

    cdef inline void consider(self, int u) noexcept nogil:
        if self.gain(u) > 0 and not self.listed[u]:
            self.listed[u] = True
            self.downhill[self.waiting] = u
            self.waiting += 1

    cdef inline void flip(self, int u) noexcept nogil:
        cdef const int* neighbours = self.model.neighbours.data()
        cdef const int64_t* couplings = self.model.couplings.data()
        cdef int64_t* fields = self.fields.data()
        cdef int64_t first = self.model.first[u], end = self.model.first[u + 1], arc
        cdef int64_t step = -2 * self.spins[u]
        self.energy += step * fields[u]
        self.spins[u] = -self.spins[u]
        for arc in range(first, end):
            fields[neighbours[arc]] += step * couplings[arc]
        count_work(self.clock, 8 + (end - first) * 5 // 8)

    cdef int64_t take_flip(self, int u) except -1 nogil:
        """Flip as part of a move, and list the neighbours that now gain. Returns the degree."""
        cdef const int* neighbours = self.model.neighbours.data()
        cdef const int64_t* couplings = self.model.couplings.data()
        cdef int64_t* fields = self.fields.data()
        cdef int8_t* spins = self.spins.data()
        cdef int8_t* listed = self.listed.data()
        cdef int* downhill = self.downhill.data()
        cdef int64_t first = self.model.first[u], end = self.model.first[u + 1], arc, field
        cdef int64_t step = -2 * spins[u]
        cdef int waiting = self.waiting, v
        self.trail.push_back(u)
        self.energy += step * fields[u]
        spins[u] = -spins[u]
        for arc in range(first, end):
            v = neighbours[arc]
            field = fields[v] + step * couplings[arc]
            fields[v] = field
            if field * spins[v] > 0 and not listed[v]:
                listed[v] = True
                downhill[waiting] = v
                waiting += 1
        spend(self.clock, 25 + end - first + 4 * (waiting - self.waiting))
        self.waiting = waiting
        return end - first

    cdef int descend(self, int64_t degree) except -1 nogil:
        """Steepest descent, but a choice costs no more than a flip: it is among the last listed."""
        cdef int* downhill = self.downhill.data()
        cdef int64_t most, gain
        cdef int steepest, start, kept, u, i
        while self.waiting:
            start = kept = max(0, self.waiting - 32 - degree)
            steepest, most = -1, 0
            for i in range(start, self.waiting):
                u = downhill[i]
                gain = self.gain(u)
                self.listed[u] = gain > 0
                downhill[kept] = u
                kept += gain > 0
                if gain > most or gain == most and gain and draw(&self.seed) & 1:
                    steepest, most = u, gain
            count_work(self.clock, 4 + 2 * (self.waiting - start))
            self.waiting = kept
            if steepest >= 0:
                degree = self.take_flip(steepest)
        return 0

    cdef int move(self, int u) except -1 nogil:
        self.listed[u] = True
        self.descend(self.take_flip(u))
        self.listed[u] = False
        self.consider(u)
        return self.descend(0)

    cdef void finish_move(self, bint accepted) noexcept nogil:
        cdef int u
        if not accepted:
            for u in self.trail:
                self.flip(u)
        self.trail.clear()
