# Simulated annealing on a model's integers.
#
# With slack following at once, a step that keeps the constraints costs only its part of the
# objective. One that breaks them may start a *chain*, in which the neighbour that repairs most
# steps next, until the whole is cheap enough to accept.

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int64_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..core.core cimport (
    Clock, count_work, draw, draw_below, draw_fraction, exponential, logarithm, spend
)
# from chance: draw_deviate
# from integers: Integer, Integers
# from landscape: refill
# from walker: Walker

# The shares of uphill steps to accept as an anneal starts and ends.
cdef double HOT_STEPS = 0.2
cdef double COLD_STEPS = 0.0007
cdef double STEP_STEERING = 0.02
cdef double CHAINING = 0.8  # its share of the work
cdef double LONGEST_CHAIN = 6


@cython.final
cdef class Stepper:
    cdef Integers integers
    cdef Clock clock
    cdef uint64_t seed
    cdef Integer* items
    cdef double energy  # counted from the start
    cdef vector[pair[int, double]] trail  # the shifts of the chain under way
    cdef vector[int] chain
    cdef vector[int64_t] seen  # the link of a chain at which each integer was last tried
    cdef int64_t link
    cdef vector[double] lowest

    def __cinit__(self, Integers integers, Clock clock):
        self.integers, self.clock = integers, clock

    cdef int anneal(self, Walker walker, int64_t work, int8_t* lowest) except -1 nogil:
        """Start from a walker's state, and write the lowest state met on the way."""
        cdef int64_t start = self.clock.work, chained = 0, before, next_save = 0
        cdef double fall = logarithm(HOT_STEPS / COLD_STEPS), done = 0, record = INFINITY
        cdef double temperature = 0, step, rise, allowed, rate
        cdef int leaders = self.integers.leaders.size(), i
        cdef bint accepted
        self.begin(walker)
        while done < 1 and leaders:
            rate = HOT_STEPS * exponential(-fall * done)
            for _ in range(64):
                i = self.integers.leaders[draw_below(&self.seed, leaders)]
                step = self.draw_step(i)
                rise = self.cost(i, step)
                temperature = temperature if temperature > 0 else rise / 4
                allowed = max(0.0, temperature * draw_deviate(&self.seed))
                if rise > 0 and self.energy < record and self.clock.work >= next_save:
                    record, next_save = self.save(), self.clock.work + self.integers.count
                before, accepted = self.clock.work, rise <= allowed
                if accepted:
                    self.take(i, step)
                elif chained < CHAINING * (before - start):
                    rise = self.try_chain(i, step, allowed)
                    accepted = rise <= allowed
                    chained += self.clock.work - before
                self.trail.clear()
                if rise > 0:
                    temperature *= 1 - STEP_STEERING if accepted else 1 + STEP_STEERING * rate
                spend(self.clock, 15)
            done = <double>(self.clock.work - start) / work
        if self.energy < record:
            self.save()
        self.integers.write(self.lowest.data(), lowest)
        return 0

    cdef int begin(self, Walker walker) except -1 nogil:
        cdef int i
        self.integers.read(walker)
        self.items, self.energy, self.link = self.integers.items.data(), 0, 0
        self.lowest.resize(self.integers.count)
        refill(self.seen, self.integers.count)
        for i in range(self.integers.count):
            if self.items[i].follows:
                self.shift(i, best_step(self.items + i, self.items[i].slope))
        self.trail.clear()
        return 0

    cdef double save(self) noexcept nogil:
        cdef int i
        for i in range(self.integers.count):
            self.lowest[i] = self.items[i].value
        count_work(self.clock, self.integers.count)
        return self.energy

    cdef inline double draw_step(self, int i) noexcept nogil:
        """One that stays in range: mostly 1, and otherwise of any size."""
        cdef const Integer* item = self.items + i
        if item.top == 1:
            return 1 - 2 * item.value
        cdef uint64_t bits = draw(&self.seed)
        cdef bint up = item.value == 0 or item.value < item.top and bits & 1
        cdef double room = item.top - item.value if up else item.value, size = 1
        if bits & 6 == 0:
            size += <int64_t>(room * draw_fraction(&self.seed) * exponential(-1.0 * (bits >> 61)))
        return size if up else -size

    cdef inline double cost(self, int i, double step) noexcept nogil:
        """What a step would add to the energy, with those of its followers."""
        cdef const Integer* item = self.items + i
        cdef const Integer* follower
        cdef double total = step * (item.slope + item.curvature * step), slope, answer
        cdef int64_t arc
        for arc in range(item.first_arc, item.first_leading_arc):
            follower = self.items + self.integers.neighbours[arc]
            slope = follower.slope + self.integers.couplings[arc] * step
            answer = best_step(follower, slope)
            total += answer * (slope + follower.curvature * answer)
        count_work(self.clock, 4 + 3 * (item.first_leading_arc - item.first_arc))
        return total

    cdef int take(self, int i, double step) except -1 nogil:
        cdef int64_t arc
        cdef int j
        self.shift(i, step)
        self.trail.push_back(pair[int, double](i, step))
        for arc in range(self.items[i].first_arc, self.items[i].first_leading_arc):
            j = self.integers.neighbours[arc]
            step = best_step(self.items + j, self.items[j].slope)
            if step:
                self.shift(j, step)
                self.trail.push_back(pair[int, double](j, step))
        return 0

    cdef inline void shift(self, int i, double step) noexcept nogil:
        cdef Integer* items = self.items
        cdef const int* neighbours = self.integers.neighbours.data()
        cdef const double* couplings = self.integers.couplings.data()
        cdef int64_t first = items[i].first_arc, end = items[i + 1].first_arc, arc
        self.energy += step * (items[i].slope + items[i].curvature * step)
        items[i].value += step
        items[i].slope += 2 * items[i].curvature * step
        for arc in range(first, end):
            items[neighbours[arc]].slope += couplings[arc] * step
        count_work(self.clock, 10 + (end - first) * 3 // 4)

    cdef double try_chain(self, int i, double step, double allowed) except? -1 nogil:
        """Returns the chain's cost. If that is more than is allowed, the chain is undone."""
        cdef double before = self.energy, rise = 0
        cdef pair[int, double] shifted
        self.chain.clear()
        while i >= 0:
            self.take(i, step)
            self.chain.push_back(i)
            rise = self.energy - before
            if rise <= allowed:
                return rise
            i = self.best_repair(&step) if self.chain.size() < LONGEST_CHAIN else -1
        for shifted in self.trail:
            self.shift(shifted.first, -shifted.second)
        self.energy = before
        return rise

    cdef int best_repair(self, double* best_size) noexcept nogil:
        """The neighbour of the chain whose step gains most, or -1 if none gains."""
        cdef double least = 0, step, cost, further
        cdef int64_t arc
        cdef int best = -1, i, j, side
        self.link += 1
        for i in self.chain:
            self.seen[i] = self.link
        for i in self.chain:
            for arc in range(self.items[i].first_leading_arc, self.items[i + 1].first_arc):
                j = self.integers.neighbours[arc]
                if self.seen[j] == self.link:
                    continue
                self.seen[j] = self.link
                for side in range(-1, 2, 2):
                    step, cost = side, 0
                    while 0 <= self.items[j].value + step <= self.items[j].top:
                        further = self.cost(j, step)
                        if further >= cost:
                            break
                        if further < least:
                            best, best_size[0], least = j, step, further
                        cost, step = further, step + side * (1 + <int64_t>(side * step) // 3)
            count_work(self.clock, 2 * (self.items[i + 1].first_arc - self.items[i].first_arc))
        return best


cdef inline double best_step(const Integer* item, double slope) noexcept nogil:
    cdef double value = max(0.0, min(item.value + slope * item.compliance, item.top))
    return <int64_t>(value + 0.5) - item.value
