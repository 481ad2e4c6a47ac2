# The search for the lowest state: a population that is reheated and recombined, in rounds.
#
# A round anneals by several methods, and gives most of its work to those that have found most. Then
# it searches the model of the lowest members' clusters in the same way. When rounds stop helping, a
# new population begins, with longer rounds.
#
# From a good state, the method that changes least looks best. So a method scores only with a state
# that is news. And single flips, which change most, are judged in a *trial*: a round that starts
# from random states.

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, INT64_MIN, int8_t, int64_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

from ..core.core cimport Clock, draw, spend
# from integers: Integers
# from landscape: Landscape
# from lanes: MOST_LANES, Lanes
# from population: Population
# from recombination: Clusters
# from steps: Stepper
# from walker: Walker

cdef enum:
    FLIPS, PAIRS, MOVES, STEPS, METHODS

# Amounts of work, in passes over the model.
cdef double SHORTEST_TRIAL = 150
cdef double FULL_TRIAL = 700
cdef double FULL_ROUND = 1000
cdef double LEAST_ANNEAL = 50
cdef double ANNEAL_FOR_EACH_LANE = 40  # that is taken in, which costs about five

cdef double PATIENCE = 5  # rounds without a lower member
cdef double RECOMBINING = 0.3  # its share of a round
cdef double MOST_CLUSTERS = 0.4  # for each variable
cdef double DEMOTION = 0.35  # of the weight of a method that loses a round
cdef double LEAST_WEIGHT = 0.04
cdef double FAVOUR = 3  # for flips in a trial and after winning it, and for steps


@cython.final
cdef class Search:
    cdef Landscape model
    cdef Clock clock
    cdef uint64_t seed
    cdef Walker walker
    cdef Lanes lanes
    cdef Stepper stepper
    cdef Population population
    cdef Clusters clusters
    cdef Search inner  # of the clusters' model
    cdef int64_t work  # that it has been given, as an island
    cdef vector[int8_t] best
    cdef int64_t energy  # of the best state
    cdef int64_t floor  # an energy at which to stop
    cdef vector[int8_t] state
    cdef vector[uint64_t] starts  # for each variable, the lanes in which it starts at +1
    cdef int methods  # how many of them apply, or 0 if that is not known yet
    cdef double[METHODS] weights
    cdef double[METHODS] credits  # passes that a method has been given and not yet used
    cdef bint flips_won  # the last trial
    cdef double next_trial  # the least passes for which a round is a trial
    cdef double round_passes
    cdef int idle_rounds

    def __cinit__(self, Landscape model, Clock clock, bint plain):
        self.model, self.clock = model, clock
        self.walker, self.lanes = Walker(model, clock), Lanes(model, clock, plain)
        self.stepper = Stepper(Integers(model, clock), clock)
        self.population, self.clusters = Population(model, clock), Clusters(model, clock)

    cdef int restart(self, uint64_t seed) except -1 nogil:
        """Begin on the model as it now is, with all ones as the best state."""
        cdef int method
        self.seed = seed
        self.walker.seed, self.lanes.seed = draw(&self.seed), draw(&self.seed)
        self.stepper.seed = draw(&self.seed)
        self.state.resize(self.model.size)
        self.best.resize(self.model.size)
        self.walker.reserve()
        self.clusters.reserve()
        memset(self.best.data(), 1, self.model.size)
        self.energy = self.model.evaluate(self.best.data(), self.walker.fields.data())
        self.floor, self.population.count, self.methods, self.idle_rounds = INT64_MIN, 0, 0, 0
        self.flips_won, self.next_trial, self.round_passes = True, SHORTEST_TRIAL, FULL_ROUND
        self.lanes.is_measured = False
        for method in range(METHODS):
            self.weights[method], self.credits[method] = 1, 0
        return 0

    cdef int leave(self, Search mainland, bint is_apart) except -1 nogil:
        """Begin as an island: from random states, or else with the mainland's population."""
        cdef int methods = self.methods
        cdef bint is_measured = self.lanes.is_measured
        self.restart(self.seed)
        self.follow(mainland)
        self.methods, self.lanes.is_measured = methods, is_measured
        self.floor, self.round_passes = mainland.floor, mainland.round_passes
        if is_apart:
            self.next_trial = SHORTEST_TRIAL
        else:
            self.keep_best_of(mainland)
            self.population.copy(mainland.population)
        return 0

    cdef void follow(self, Search other) noexcept nogil:
        """Favour the same methods."""
        self.weights, self.flips_won, self.next_trial = other.weights, other.flips_won, INFINITY

    cdef void keep_best_of(self, Search other) noexcept nogil:
        if other.energy < self.energy and other.best.size():
            self.energy = other.energy
            memcpy(self.best.data(), other.best.data(), self.model.size)

    cdef int take_from(self, Search island, int most) except -1 nogil:
        """Take its work, and those of its lowest members that are new."""
        cdef int member
        spend(self.clock, island.clock.work)
        island.clock.work = island.clock.next_poll = 0
        self.offer(island.best.data())
        for member in range(min(most, island.population.count)):
            if island.population.newcomers >> member & 1:
                island.population.read(member, self.state.data())
                self.population.add(self.state.data(), island.population.energies[member])
        return 0

    cdef int offer(self, const int8_t* spins) except -1 nogil:
        """Descend from a state, and take it in."""
        self.walker.place(spins)
        self.keep_if_best()
        self.walker.descend_fully()
        self.take_in(False)
        return 0

    cdef int64_t take_in(self, bint is_trial) except? -1 nogil:
        """Add the walker's state to the population, and cross it with the best. Gives its score."""
        cdef int64_t score = self.walker.energy
        if not self.population.add(self.walker.spins.data(), score) and not is_trial:
            score = INT64_MAX
        self.clusters.cross(self.walker, self.best.data())
        if self.walker.energy < self.energy:
            self.walker.descend_fully()
            self.keep_if_best()
            self.population.add(self.best.data(), self.energy)
        return score

    cdef void keep_if_best(self) noexcept nogil:
        if self.walker.energy < self.energy:
            self.energy = self.walker.energy
            memcpy(self.best.data(), self.walker.spins.data(), self.model.size)

    cdef int run(self, int64_t work) except -1 nogil:
        cdef int64_t end = self.clock.work + work, lowest
        cdef double left, passes = 0
        cdef bint is_trial, is_last = work <= 0
        if self.model.arcs == 0:
            return self.offer(self.best.data())
        if not self.methods and not is_last:
            self.methods = STEPS + self.stepper.integers.find()
        while self.energy > self.floor and not is_last:
            left = <double>(end - self.clock.work) / self.model.pass_work()
            # A little work is better spent on the states that were offered, if there are several.
            is_trial = left >= self.next_trial and (left >= FULL_TRIAL or self.population.count < 5)
            passes = self.round_passes * (FULL_TRIAL / FULL_ROUND if is_trial else 1)
            is_last = left < 1.5 * passes
            if is_trial:
                self.next_trial = 3 * left if left < FULL_TRIAL / 2 else INFINITY
            lowest = self.population.lowest_energy()
            self.run_round(max(left, 1.0) if is_last else passes, is_trial)
            self.idle_rounds += 1
            if self.population.lowest_energy() < lowest:
                self.idle_rounds = 0
            if self.idle_rounds >= PATIENCE:
                self.population.count, self.next_trial = 0, SHORTEST_TRIAL
                self.round_passes = min(1.5 * self.round_passes, 64 * FULL_ROUND)
        return 0

    cdef int run_round(self, double passes, bint is_trial) except -1 nogil:
        cdef int64_t[METHODS] scores
        cdef int64_t lowest = INT64_MAX
        cdef int leader = self.share(passes * (1 - RECOMBINING), is_trial), method
        self.choose_starts(0 if is_trial else min(4 * self.population.count, <int>MOST_LANES))
        for method in range(self.methods):
            scores[method] = INT64_MAX
            if method == leader or is_trial or self.credits[method] >= LEAST_ANNEAL:
                scores[method] = self.anneal(method, self.credits[method], is_trial)
                self.credits[method] = 0
            lowest = min(lowest, scores[method])
            if self.energy <= self.floor:
                return 0
        if is_trial:
            self.flips_won = scores[0] == lowest
        for method in range(self.methods if lowest < INT64_MAX else 0):
            if scores[method] == lowest:
                self.weights[method] = min(self.weights[method] / DEMOTION, 1.0)
            else:
                self.weights[method] = max(self.weights[method] * DEMOTION, LEAST_WEIGHT)
        return self.recombine(<int64_t>(passes * RECOMBINING * self.model.pass_work()))

    cdef int share(self, double passes, bint is_trial) noexcept nogil:
        """Credit the methods with so many passes in all. Returns the one that gets most."""
        cdef double[METHODS] shares
        cdef double total = 0
        cdef int leader = 0, method
        for method in range(self.methods):
            shares[method] = 1 if is_trial else self.weights[method]
            if method == FLIPS and (is_trial or self.flips_won):
                shares[method] = FAVOUR if is_trial else 2 * FAVOUR
            elif method == FLIPS:
                shares[method] /= FAVOUR
            elif method == STEPS and not is_trial:
                shares[method] *= FAVOUR
            total += shares[method]
            if shares[method] >= shares[leader]:
                leader = method
        for method in range(self.methods):
            self.credits[method] += passes * shares[method] / total
        return leader

    cdef int choose_starts(self, int taken) except -1 nogil:
        """So many lanes start from the lowest members, and the others from random states."""
        cdef int u
        self.population.gather(taken, self.starts)
        for u in range(self.model.size):
            self.starts[u] |= draw(&self.seed) << taken
        return 0

    cdef int64_t anneal(self, int method, double passes, bint is_trial) except? -1 nogil:
        """Returns the method's score: the lowest energy that it reached by itself."""
        cdef int64_t work = <int64_t>(passes * self.model.pass_work()) + 2, score = INT64_MAX
        cdef int64_t end = self.clock.work + work
        cdef int taken = 1, u
        for u in range(self.model.size):
            self.state[u] = 2 * (self.starts[u] & 1) - 1
        self.walker.place(self.state.data())
        self.walker.descend_fully()
        if method <= PAIRS:
            self.lanes.start(self.walker, self.starts.data(), method == PAIRS)
            taken = <int>min(2 + passes / ANNEAL_FOR_EACH_LANE, <double>self.lanes.count)
        work = max(work // 2, end - self.clock.work - 5 * taken * self.model.pass_work())
        if method == MOVES:
            self.walker.anneal(work, self.state.data())
        elif method == STEPS:
            self.stepper.anneal(self.walker, work, self.state.data())
        else:
            self.lanes.anneal(work)
        for _ in range(taken):
            if method <= PAIRS:
                self.lanes.take_lowest(self.state.data())
            self.walker.place(self.state.data())
            self.walker.descend_fully()
            score = min(score, self.take_in(is_trial))
        return score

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
        self.inner.follow(self)
        self.population.hand_down(parents, self.clusters, self.inner.population, self.inner.energy)
        # A few clusters need little.
        self.inner.run(<int64_t>min(
            <double>work, 20.0 * self.inner.model.size * self.inner.model.pass_work()
        ))
        self.clusters.lift(self.inner.best.data(), self.state.data())
        return self.offer(self.state.data())
