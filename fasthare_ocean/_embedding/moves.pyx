"""The inner loops of embedding: swapping clique chains, and moving single qubits."""

cimport cython
from libc.math cimport exp
from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

import numpy as np

# A free qubit is worth trying by the number of couplers for which it gives a second route, as
# only then can another qubit go. These multiply the odds of taking it, for 0, 1, and 2 or more.
cdef double[3] PROMISE = [0.15, 3, 20]
cdef double SHARE_OF_RELEASES = 0.35


cdef inline uint32_t draw(uint64_t* state) noexcept nogil:
    """Knuth's linear congruential generator, whose high bits are good enough here."""
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return state[0] >> 32


cdef inline int below(uint64_t* state, int bound) noexcept nogil:
    return (<uint64_t>draw(state) * bound) >> 32


cdef inline double uniform(uint64_t* state) noexcept nogil:
    return draw(state) / 4294967296.0


@cython.final
cdef class Seating:
    """Which clique chain each variable has.

    A variable needs only the span of its chain from the first neighbour's contact to the last.
    ``contact[c, d]`` is the position along chain c at which it touches chain d.
    """

    cdef const int[::1] starts, neighbours
    cdef const int[:, ::1] contact
    cdef int[::1] seat, span
    cdef int[:, ::1] tally  # of each variable's contacts, by position
    cdef uint64_t random

    def __init__(self, adjacency, contact, seat, uint64_t seed):
        """``seat`` holds the chain of each variable, and is changed in place."""
        self.starts, self.neighbours = adjacency
        self.contact, self.seat, self.random = contact, seat, seed
        self.tally = np.zeros((len(seat), contact.max() + 1), np.intc)
        self.span = np.zeros(len(seat), np.intc)
        for v in range(len(seat)):
            self.recount(v)

    def anneal(self, long moves, double temperature):
        """Swap the chains of random pairs, by the Metropolis rule on the sum of the spans."""
        cdef int a, b, growth
        with nogil:
            for _ in range(moves):
                a = below(&self.random, self.seat.shape[0])
                b = below(&self.random, self.seat.shape[0])
                growth = self.swap(a, b)
                if growth > 0 and uniform(&self.random) >= exp(-growth / temperature):
                    self.swap(a, b)

    cdef int swap(self, int a, int b) noexcept nogil:
        self.seat[a], self.seat[b] = self.seat[b], self.seat[a]
        cdef int growth = self.tell_neighbours(a, b)
        growth += self.tell_neighbours(b, a)
        return growth + self.recount(a) + self.recount(b)

    cdef int tell_neighbours(self, int v, int partner) noexcept nogil:
        cdef int i, u, old, new, growth = 0
        for i in range(self.starts[v], self.starts[v + 1]):
            u = self.neighbours[i]
            old = self.contact[self.seat[u], self.seat[partner]]
            new = self.contact[self.seat[u], self.seat[v]]
            if u != partner and old != new:
                self.tally[u, old] -= 1
                self.tally[u, new] += 1
                if self.tally[u, old] == 0 or self.tally[u, new] == 1:
                    growth += self.remeasure(u)
        return growth

    cdef int recount(self, int v) noexcept nogil:
        cdef int i
        for i in range(self.tally.shape[1]):
            self.tally[v, i] = 0
        for i in range(self.starts[v], self.starts[v + 1]):
            self.tally[v, self.contact[self.seat[v], self.seat[self.neighbours[i]]]] += 1
        return self.remeasure(v)

    cdef int remeasure(self, int v) noexcept nogil:
        cdef int first = 0, last = self.tally.shape[1] - 1, before = self.span[v]
        while first < last and not self.tally[v, first]:
            first += 1
        while first < last and not self.tally[v, last]:
            last -= 1
        self.span[v] = last - first + 1
        return self.span[v] - before


@cython.final
cdef class Ownership:
    """Which variable has each qubit, in an embedding that is valid after every move.

    A qubit joins only a chain that it touches. It leaves only if the rest of its chain is
    connected, and still touches the chain of every neighbour.
    """

    cdef const int[::1] starts, neighbours
    cdef const unsigned char[:, ::1] coupled
    cdef int[:, ::1] spare  # couplers between two chains, less the one that the model needs
    cdef int[::1] owner, length
    cdef int nobody  # the owner of free qubits
    cdef vector[int] used, place, lost, stack
    cdef vector[uint64_t] seen
    cdef uint64_t visit, random

    def __init__(self, adjacency, couplers, chains, uint64_t seed):
        """Take the target's adjacency, the source's edges, and a valid embedding by position."""
        self.starts, self.neighbours = adjacency
        self.nobody, self.random = len(chains), seed
        qubits = len(self.starts) - 1
        coupled = np.zeros((self.nobody + 1, self.nobody + 1), np.uint8)
        coupled[couplers[:, 0], couplers[:, 1]] = coupled[couplers[:, 1], couplers[:, 0]] = 1
        self.coupled, self.spare = coupled, np.negative(coupled, dtype=np.intc)
        self.owner = np.full(qubits, self.nobody, np.intc)
        self.length = np.zeros(self.nobody + 1, np.intc)
        self.place.resize(qubits)
        self.seen.resize(qubits)
        self.stack.reserve(qubits)  # so that the moves, which cannot raise, never allocate
        self.used.reserve(qubits)
        self.lost.resize(np.diff(self.starts).max())
        for v, chain in enumerate(chains):
            for q in chain:
                self.give(q, v)

    def owners(self):
        """Return the variable of each qubit, or the number of variables for a free one."""
        return np.array(self.owner)

    def lengths(self):
        return np.array(self.length[:self.nobody])

    def trim(self):
        """Release qubits, from the longest chains first, until each that is left is needed."""
        cdef int q
        cdef size_t before = 0
        while before != self.used.size():
            before = self.used.size()
            used = np.array(self.used)
            for q in used[np.argsort(-self.lengths()[self.owners()[used]], kind="stable")].tolist():
                if self.can_leave(q, self.nobody):
                    self.give(q, self.nobody)

    def anneal(self, long moves, const double[::1] odds):
        """Release, take and pass on random qubits. A chain takes its k-th with ``odds[k]``.

        No chain grows beyond the end of ``odds``, and none may start beyond it.
        """
        cdef int q, v, degree
        with nogil:
            for _ in range(moves):
                q = self.used[below(&self.random, self.used.size())]
                v = self.owner[q]
                if uniform(&self.random) >= SHARE_OF_RELEASES:
                    degree = self.starts[q + 1] - self.starts[q]
                    q = self.neighbours[self.starts[q] + below(&self.random, degree)]
                    if self.length[v] + 1 < odds.shape[0] and self.takes(v, q, &odds[0]):
                        self.give(q, v)
                elif self.can_leave(q, self.nobody):
                    self.give(q, self.nobody)

    cdef bint takes(self, int v, int q, const double* odds) noexcept nogil:
        cdef int i, u, routes = 0, giver = self.owner[q]
        if giver == v:
            return False
        cdef double chance = uniform(&self.random), wish = odds[self.length[v] + 1]
        if giver != self.nobody:
            return chance * odds[self.length[giver]] < wish and self.can_leave(q, v)
        for i in range(self.starts[q], self.starts[q + 1]):
            u = self.owner[self.neighbours[i]]
            routes += self.coupled[v, u] & (self.spare[v, u] == 0)
        return chance < wish * PROMISE[min(routes, 2)]

    cdef bint can_leave(self, int q, int taker) noexcept nogil:
        """Once the taker has q, it touches the giver through q's link to the rest of its chain."""
        cdef int i, u, v = self.owner[q], links = 0, link = 0, losses = 0
        cdef int* spare = &self.spare[v, 0]
        cdef bint needed = False
        for i in range(self.starts[q], self.starts[q + 1]):
            u = self.owner[self.neighbours[i]]
            if u == v:
                links += 1
                link = self.neighbours[i]
            elif u != self.nobody and u != taker:
                needed = spare[u] == 0
                if needed:
                    break
                spare[u] -= 1
                self.lost[losses] = u
                losses += 1
        for i in range(losses):
            spare[self.lost[i]] += 1
        return not needed and (links == 1 or links > 1 and self.connected_without(q, link))

    cdef bint connected_without(self, int q, int start) noexcept nogil:
        cdef int i, p, r, v = self.owner[q], reached = 2
        self.visit += 1
        self.seen[q] = self.seen[start] = self.visit
        self.stack.clear()
        self.stack.push_back(start)
        while not self.stack.empty():
            p = self.stack.back()
            self.stack.pop_back()
            for i in range(self.starts[p], self.starts[p + 1]):
                r = self.neighbours[i]
                if self.owner[r] == v and self.seen[r] != self.visit:
                    self.seen[r] = self.visit
                    self.stack.push_back(r)
                    reached += 1
        return reached == self.length[v]

    cdef void give(self, int q, int taker) noexcept nogil:
        cdef int i, u, giver = self.owner[q]
        for i in range(self.starts[q], self.starts[q + 1]):
            u = self.owner[self.neighbours[i]]
            if u != self.nobody:
                self.spare[giver, u] -= 1
                self.spare[u, giver] -= 1
                self.spare[taker, u] += 1
                self.spare[u, taker] += 1
        self.owner[q] = taker
        self.length[giver] -= 1
        self.length[taker] += 1
        if giver == self.nobody:
            self.place[q] = self.used.size()
            self.used.push_back(q)
        elif taker == self.nobody:
            self.used[self.place[q]] = self.used.back()
            self.place[self.used.back()] = self.place[q]
            self.used.pop_back()
