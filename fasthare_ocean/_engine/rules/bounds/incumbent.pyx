"""The seeded search for a good state of a piece. Nothing is proved from it, so it may be wrong.

Under a penalty, every single flip from a feasible state is steeply uphill. So a *move* flips one
variable, holds it, and descends. That repairs whatever the flip broke: it swaps within a group or a
choice of k, exchanges two places of a permutation, or resets slack, with no need to know which.
"""

from libc.stdint cimport INT64_MAX
from libc.string cimport memcpy

from fasthare_ocean._engine.core.clock cimport count_work, spend

# The shares of uphill moves to accept as a round of annealing starts and ends.
cdef double HOT = 0.15
cdef double COLD = 0.002


cdef class LocalSearch:
    cdef int start(self, Piece piece, const char* state) except -1 nogil:
        """Go to a state, and descend from it."""
        cdef int u
        if self.piece is not piece:
            with gil:
                self.piece = piece
        self.state.assign(piece.size, 0)
        self.listed.assign(piece.size, False)
        self.changes = piece.linear
        self.energy = 0
        self.downhill.clear()
        self.downhill.reserve(piece.size + 1)
        for u in range(piece.size):
            if state[u]:
                flip(self, u)
        for u in range(piece.size):
            consider(self, u)
        descend(self)
        self.changes_before = self.changes
        self.trail.clear()
        return piece.offer(self.state.data())

    cdef int polish(self) except -1 nogil:
        """Try a move from each variable in turn, until none of them helps."""
        cdef int u = 0, failures = 0, rounds = 0
        cdef int64_t before
        while failures < self.piece.size and rounds < 4:
            before = self.energy
            move(self, u)
            failures = 0 if self.energy < before else failures + 1
            finish_move(self, self.energy < before, before)
            u = (u + 1) % self.piece.size
            rounds += u == 0
        return self.piece.offer(self.state.data())

    cdef int anneal(self, int64_t work) except -1 nogil:
        """The temperature steers itself to a falling rate of acceptance, whatever the scale."""
        cdef int64_t start = self.piece.graph.clock.work, before, rise
        cdef double temperature = 0, done = 0, rate, luck
        cdef bint accepted
        while done < 1 and self.piece.bound < self.piece.energy:
            before = self.energy
            move(self, draw_below(&self.seed, self.piece.size))
            rise = self.energy - before
            accepted = rise <= 0
            if rise > 0:
                temperature = temperature if temperature else rise / 4.0
                luck = draw_fraction(&self.seed)
                accepted = rise <= temperature * luck * luck * luck * luck
                rate = COLD + HOT * (1 - done) * (1 - done) * (1 - done)
                temperature *= 0.94 if accepted else 1 + 0.06 * rate
            finish_move(self, accepted, before)
            if rise < 0 and self.energy < self.piece.energy:
                self.piece.offer(self.state.data())
            done = <double>(self.piece.graph.clock.work - start) / work
        return 0

    cdef int tabu(self, int64_t work) except -1 nogil:
        """Take the best flip that is not a recent one. This crosses plateaus, and carries bits."""
        cdef int64_t end = self.piece.graph.clock.work + work, lowest, record
        cdef int size = self.piece.size, now = 0, chosen, ties = 0, u
        cdef int64_t* changes = self.changes.data()
        cdef vector[int] free_at
        free_at.resize(size)
        while self.piece.graph.clock.work < end and self.piece.bound < self.piece.energy:
            spend(self.piece.graph.clock, 20 + size * 3 // 4)
            chosen, lowest = draw_below(&self.seed, size), INT64_MAX
            record = self.piece.energy - self.energy
            for u in range(size):
                if changes[u] <= lowest and (free_at[u] <= now or changes[u] < record):
                    ties = ties + 1 if changes[u] == lowest else 1
                    if ties == 1 or draw_below(&self.seed, ties) == 0:
                        chosen, lowest = u, changes[u]
            if record > 0 and lowest >= 0:
                self.piece.offer(self.state.data())
            flip(self, chosen)
            now += 1
            free_at[chosen] = now + 1 + draw_below(&self.seed, 8 + size // 40)
        self.piece.offer(self.state.data())
        return self.start(self.piece, self.piece.best.data())


cdef inline void flip(LocalSearch search, int u) noexcept nogil:
    cdef const int* neighbours = search.piece.neighbours.data()
    cdef const int64_t* quadratic = search.piece.quadratic.data()
    cdef int64_t* changes = search.changes.data()
    cdef char* state = search.state.data()
    cdef int first = search.piece.first[u], end = search.piece.first[u + 1], i, v
    cdef int64_t was = state[u], negate
    for i in range(first, end):
        v = neighbours[i]
        negate = -(was ^ state[v])
        changes[v] += (quadratic[i] ^ negate) - negate
    search.energy += changes[u]
    changes[u] = -changes[u]
    state[u] ^= 1
    count_work(search.piece.graph.clock, 6 + end - first)


cdef inline int64_t slope(LocalSearch search, int u) noexcept nogil:
    """Turning a variable off wins a tie, so a descent ends with no conflict on."""
    return 2 * search.changes[u] - search.state[u]


cdef inline void consider(LocalSearch search, int u) noexcept nogil:
    if slope(search, u) < 0 and not search.listed[u]:
        search.listed[u] = True
        search.downhill.push_back(u)


cdef inline int take_flip(LocalSearch search, int u) except -1 nogil:
    cdef const int* neighbours = search.piece.neighbours.data()
    cdef int v
    flip(search, u)
    search.trail.push_back(u)
    for v in neighbours[search.piece.first[u]:search.piece.first[u + 1]]:
        consider(search, v)
    return spend(search.piece.graph.clock, search.piece.first[u + 1] - search.piece.first[u])


cdef int descend(LocalSearch search) except -1 nogil:
    cdef int steepest, kept, u
    cdef int64_t lowest
    while True:
        steepest, kept, lowest = -1, 0, 0
        count_work(search.piece.graph.clock, 4 + 3 * search.downhill.size())
        for u in search.downhill:
            if slope(search, u) >= 0:
                search.listed[u] = False
                continue
            search.downhill[kept] = u
            kept += 1
            if slope(search, u) < lowest or slope(search, u) == lowest and draw(&search.seed) & 1:
                steepest, lowest = u, slope(search, u)
        search.downhill.resize(kept)
        if steepest < 0:
            return 0
        take_flip(search, steepest)


cdef int move(LocalSearch search, int u) except -1 nogil:
    search.listed[u] = True
    take_flip(search, u)
    descend(search)
    search.listed[u] = False
    consider(search, u)
    return descend(search)


cdef int finish_move(LocalSearch search, bint accepted, int64_t before) except -1 nogil:
    """Bring `changes` and `changes_before` together again, on the side that stays."""
    cdef int64_t* source = search.changes.data()
    cdef int64_t* target = search.changes_before.data()
    cdef const int* first = search.piece.first.data()
    cdef const int* neighbours = search.piece.neighbours.data()
    cdef int touched = 0, u, v
    if not accepted:
        source, target, search.energy = target, source, before
    for u in search.trail:
        touched += first[u + 1] - first[u]
        search.state[u] ^= not accepted
    if 4 * touched > search.piece.size:
        memcpy(target, source, search.piece.size * sizeof(int64_t))
    else:
        for u in search.trail:
            target[u] = source[u]
            for v in neighbours[first[u]:first[u + 1]]:
                target[v] = source[v]
    search.trail.clear()
    return spend(search.piece.graph.clock, 20 + min(touched // 2, search.piece.size // 8))
