# The search for the lowest state: a population that is reheated and recombined, in rounds.
#
# A round anneals the population's members by several methods, and gives most of its work to the one
# that has done best. Then it searches the model of their clusters in the same way. When rounds stop
# helping, a new population starts from random states, with longer rounds.

from libc.stdint cimport INT64_MAX, INT64_MIN, int8_t, int64_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

cimport cython

cdef enum:
    FLIPS, PAIRS, MOVES, METHODS

# Amounts of work, in passes over the model.
cdef double FIRST_ROUND = 500
cdef double FULL_ROUND = 1000
cdef double LEAST_ANNEAL = 50
cdef double ANNEAL_FOR_EACH_LANE = 40  # taking in a lane's state costs about five

cdef double PATIENCE = 5  # rounds without a lower member
cdef double RECOMBINING = 0.25  # its share of a round
cdef double MOST_CLUSTERS = 0.5  # for each variable
cdef double DEMOTION = 0.3  # of the weight of a method that loses a round
cdef double LEAST_WEIGHT = 0.03


@cython.final
cdef class Search:
    cdef Landscape model
    cdef Clock clock
    cdef uint64_t seed
    cdef Walker walker
    cdef Lanes lanes
    cdef Population population
    cdef Clusters clusters
    cdef Search inner  # of the clusters' model
    cdef vector[int8_t] best
    cdef int64_t energy  # of the best state
    cdef int64_t floor  # an energy at which to stop
    cdef vector[int8_t] state
    cdef vector[uint64_t] starts  # for each variable, the lanes in which it starts at +1
    cdef double[METHODS] weights
    cdef double[METHODS] credits  # work that a method has been given and not yet used
    cdef double round_passes, longest_round
    cdef int idle_rounds

    def __cinit__(self, Landscape model, Clock clock, bint plain):
        self.model, self.clock = model, clock
        self.walker, self.lanes = Walker(model, clock), Lanes(model, clock, plain)
        self.population, self.clusters = Population(model, clock), Clusters(model, clock)

    cdef int restart(self, uint64_t seed) except -1 nogil:
        """Begin on the model as it now is, with all ones as the best state."""
        cdef int method
        self.seed = seed
        self.walker.seed, self.lanes.seed = draw(&self.seed), draw(&self.seed)
        self.state.resize(self.model.size)
        self.best.resize(self.model.size)
        self.walker.reserve()
        self.clusters.reserve()
        memset(self.best.data(), 1, self.model.size)
        self.energy = self.model.evaluate(self.best.data(), self.walker.fields.data())
        self.floor, self.population.count, self.idle_rounds = INT64_MIN, 0, 0
        self.round_passes, self.longest_round = FIRST_ROUND, FULL_ROUND
        self.lanes.is_measured = False
        for method in range(METHODS):
            self.weights[method], self.credits[method] = 1, 0
        return 0

    cdef int offer(self, const int8_t* spins, int64_t work) except -1 nogil:
        """Descend from a state, and try moves for so much work. Then take it in."""
        self.walker.place(spins)
        self.keep_if_best()
        self.walker.settle()
        self.walker.improve(work)
        self.take_in()
        return 0

    cdef int64_t take_in(self) except? -1 nogil:
        """Add the walker's state to the population and cross it with the best. Gives its energy."""
        cdef int64_t energy = self.walker.energy
        self.population.add(self.walker.spins.data(), energy)
        self.clusters.cross(self.walker, self.best.data())
        if self.walker.energy < self.energy:
            self.walker.settle()
            self.keep_if_best()
            self.population.add(self.best.data(), self.energy)
        return energy

    cdef void keep_if_best(self) noexcept nogil:
        if self.walker.energy < self.energy:
            self.energy = self.walker.energy
            memcpy(self.best.data(), self.walker.spins.data(), self.model.size)

    cdef int run(self, int64_t work) except -1 nogil:
        cdef int64_t end = self.clock.work + work, lowest
        cdef double passes
        if self.model.arcs == 0:
            return self.offer(self.best.data(), 0)
        while self.energy > self.floor and self.clock.work < end:
            lowest = self.population.lowest_energy()
            passes = <double>(end - self.clock.work) / self.model.pass_work()
            self.run_round(passes if passes < 1.5 * self.round_passes else self.round_passes)
            self.idle_rounds += 1
            if self.population.lowest_energy() < lowest:
                self.idle_rounds = 0
            if passes < 1.5 * self.round_passes:
                break
            self.round_passes = min(2 * self.round_passes, self.longest_round)
            if self.idle_rounds >= PATIENCE:
                self.population.count = 0
                self.longest_round = min(1.5 * self.longest_round, 64 * FULL_ROUND)
        return 0

    cdef int run_round(self, double passes) except -1 nogil:
        cdef int64_t[METHODS] reached
        cdef int64_t lowest = INT64_MAX
        cdef double total = 0
        cdef int method, leader = 0
        for method in range(METHODS):
            total += self.weights[method]
            if self.weights[method] > self.weights[leader]:
                leader = method
        self.choose_starts()
        for method in range(METHODS):
            self.credits[method] += passes * (1 - RECOMBINING) * self.weights[method] / total
            reached[method] = INT64_MAX
            if self.energy > self.floor and (
                method == leader or self.credits[method] >= LEAST_ANNEAL
            ):
                reached[method] = self.anneal(method, self.credits[method])
                self.credits[method] = 0
            lowest = min(lowest, reached[method])
        for method in range(METHODS):
            if reached[method] == lowest:
                self.weights[method] = min(self.weights[method] / DEMOTION, 1.0)
            else:
                self.weights[method] = max(self.weights[method] * DEMOTION, LEAST_WEIGHT)
        if self.energy > self.floor:
            self.recombine(<int64_t>(passes * RECOMBINING * self.model.pass_work()))
        return 0

    cdef int choose_starts(self) except -1 nogil:
        """Each of the lowest members starts up to four lanes, and the other lanes are random."""
        cdef int taken = min(4 * self.population.count, <int>MOST_LANES), u
        self.population.gather(taken, self.starts)
        for u in range(self.model.size):
            self.starts[u] |= draw(&self.seed) << taken
        return 0

    cdef int64_t anneal(self, int method, double passes) except? -1 nogil:
        """Returns the lowest energy that the method reached by itself."""
        cdef int64_t work = <int64_t>(passes * self.model.pass_work()) + 2, lowest = INT64_MAX
        cdef int64_t end = self.clock.work + work
        cdef int u, taken
        for u in range(self.model.size):
            self.state[u] = 2 * (self.starts[u] & 1) - 1
        self.walker.place(self.state.data())
        self.walker.settle()
        if method == MOVES:
            self.walker.anneal(max(work // 2, end - self.clock.work))
            return self.take_in()

        self.lanes.start(self.walker, self.starts.data(), method == PAIRS)
        taken = <int>min(2 + passes / ANNEAL_FOR_EACH_LANE, <double>self.lanes.count)
        end -= 5 * taken * self.model.pass_work()
        self.lanes.anneal(max(work // 2, end - self.clock.work))
        for _ in range(taken):
            self.lanes.take_lowest(self.state.data())
            self.walker.place(self.state.data())
            self.walker.settle()
            lowest = min(lowest, self.take_in())
        return lowest

    cdef int recombine(self, int64_t work) except -1 nogil:
        """Search among the children of the lowest members, as many as leave few clusters."""
        cdef int parents = self.population.count
        while parents > 1:
            self.population.compare(parents, self.state.data(), self.clusters.differences.data())
            if self.clusters.find() <= MOST_CLUSTERS * self.model.size:
                break
            parents = 2 * parents // 3
        if parents < 2 or self.clusters.count < 2:
            return 0
        if self.inner is None:
            with gil:
                self.inner = Search(Landscape(), self.clock, self.lanes.plain)
        self.clusters.contract(self.state.data(), self.inner.model)
        self.inner.restart(draw(&self.seed))
        self.population.hand_down(parents, self.clusters, self.inner.population, self.inner.energy)
        # A few clusters need little.
        self.inner.run(<int64_t>min(
            <double>work, 20.0 * self.inner.model.size * self.inner.model.pass_work()
        ))
        self.clusters.lift(self.inner.best.data(), self.state.data())
        return self.offer(self.state.data(), 0)
