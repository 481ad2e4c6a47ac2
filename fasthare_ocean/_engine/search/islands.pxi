"""An island model, which keeps a long search from stalling and lets it use several threads.

One population soon gathers in one valley, and reheating leads back there. So a *cycle* begins with
islands that each search from random states, and send their lowest few to the mainland. In each
generation after that, some islands take a round from the mainland's population, which recombines
the valleys. When that stops helping, the mainland keeps a few states for a new, longer cycle.
"""

cimport cython
from libc.stdint cimport int64_t

from ..core.core cimport Clock, draw
# from population: MOST_MEMBERS
# from rounds: FULL_ROUND, FULL_TRIAL, Search

cdef enum:
    MOST_ISLANDS = 8
    MIGRANTS = 8

cdef double ROUNDS_APART = 1.5  # of an island at the start of a cycle, after the first cycle
cdef double IDLE_GENERATIONS = 3
cdef double LENGTHENING = 1.15  # of a round, in each cycle
cdef double LONG_BUDGET = 40  # rounds, which are worth many islands from the start


@cython.final
cdef class Islands:
    cdef Search mainland
    cdef list islands
    cdef void* places[MOST_ISLANDS]
    cdef int cycle, idle
    cdef bint is_apart

    def __cinit__(self, Search mainland):
        self.mainland, self.islands = mainland, []

    cdef int run(self, int64_t work) except -1 nogil:
        cdef int64_t end = self.mainland.clock.work + work, lowest
        cdef double one_round, rounds
        while self.mainland.energy > self.mainland.floor:
            one_round = self.mainland.round_passes * self.mainland.model.pass_work()
            rounds = (end - self.mainland.clock.work) / one_round
            if work < 1.4 * one_round or not self.mainland.model.arcs:  # too little to share
                return self.mainland.run(work)
            if rounds < 0.6:
                break
            lowest = self.mainland.population.lowest_energy()
            self.is_apart = not self.cycle or self.idle >= IDLE_GENERATIONS and rounds >= 3
            if self.is_apart:
                self.begin_cycle(rounds, one_round)
            else:
                one_round *= 1 if rounds > 3 else rounds / 2
                self.disperse(4 if self.cycle > 3 else 2, one_round)
                self.idle = (self.idle + 1) * (self.mainland.population.lowest_energy() >= lowest)
        return 0

    cdef int begin_cycle(self, double rounds, double one_round) except -1 nogil:
        cdef int count = 2 * <int>max(1.0, min(0.3 * rounds / ROUNDS_APART, MOST_ISLANDS / 2.0))
        self.cycle, self.idle = self.cycle + 1, 0
        if self.cycle == 1 and rounds < LONG_BUDGET:
            return self.disperse(2, one_round * min(rounds / 2, FULL_TRIAL / FULL_ROUND))
        self.mainland.population.count = min(self.mainland.population.count, <int>MIGRANTS)
        self.disperse(count, one_round * min(0.3 * rounds, ROUNDS_APART))
        self.mainland.round_passes = min(LENGTHENING * self.mainland.round_passes, 64 * FULL_ROUND)
        return 0

    cdef int disperse(self, int count, double work) except -1 nogil:
        """Let so many islands search for this long, and take in what they find."""
        cdef int migrants = <int>MIGRANTS if self.is_apart else MOST_MEMBERS, best = 0, number
        with gil:
            while len(self.islands) < count:
                clock = Clock(parent=self.mainland.clock)
                self.islands.append(Search(self.mainland.model, clock, self.mainland.lanes.plain))
                self.places[len(self.islands) - 1] = <void*>self.islands[len(self.islands) - 1]
        for number in range(count):
            (<Search>self.places[number]).seed = draw(&self.mainland.seed)
            (<Search>self.places[number]).work = <int64_t>work
        try:
            self.mainland.clock.run_tasks(search_island, <void*>self, count)
        finally:  # an interrupt must not lose what has been found
            for number in range(count):
                self.mainland.keep_best_of(<Search>self.places[number])
        for number in range(count):
            self.mainland.take_from(<Search>self.places[number], migrants)
            if (<Search>self.places[number]).energy < (<Search>self.places[best]).energy:
                best = number
        self.mainland.follow(<Search>self.places[best])
        return 0


cdef int search_island(void* islands, int number) except -1 nogil:
    cdef void* island = (<Islands>islands).places[number]
    (<Search>island).leave((<Islands>islands).mainland, (<Islands>islands).is_apart)
    return (<Search>island).run((<Search>island).work)
