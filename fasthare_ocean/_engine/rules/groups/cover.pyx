"""Search the sets free of conflicts, bounded by a fresh cover with cliques at each branch.

The *gain* of a candidate is the most that it can lower the energy: minus its bias, its couplers to
what is on, and half of its negative couplers to other candidates. Cliques of candidates are given
amounts that they pay towards the gain of each member, as in searches for heaviest cliques (Babel
1994). The search adds only candidates that are not paid off by the time the sum reaches the limit.

Proof. A set free of conflicts has at most one member of each clique. So the candidates that are
paid off gain together at most the sum of the amounts, and a state up to the limit has one of the
others. Some ground state is free of conflicts, and under `strict` each (`groups.pyx`).
"""

from libc.stdint cimport int64_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.bits cimport lowest_one
from fasthare_ocean._engine.core.clock cimport count_work, spend
from fasthare_ocean._engine.core.graph cimport Graph
from fasthare_ocean._engine.rules.bounds.piece cimport Piece
from fasthare_ocean._engine.rules.bounds.search cimport TreeSearch, may_go_on, reach
from fasthare_ocean._engine.rules.bounds.survey cimport GLANCE
from fasthare_ocean._engine.rules.groups.groups cimport Groups, groups_of

cdef enum:
    MOST_WORDS = 16

cdef double FEWEST_CONFLICTS = 0.75  # as a share of the couplers

ctypedef pair[int, int64_t] Weighted


cdef class Cover(TreeSearch):
    # Variables are numbered by their place in `order`, and sets of them are rows of bits.
    cdef vector[int] order
    cdef int words
    cdef vector[uint64_t] conflicts
    cdef vector[vector[Weighted]] couplers  # those that are not conflicts
    cdef vector[vector[Weighted]] attractions  # half of each negative one
    cdef vector[int64_t] biases  # with the couplers to what is on
    cdef vector[int64_t] unpaid
    cdef vector[int] clique
    cdef vector[Weighted] branches  # of all open levels, each with the sum that pays it off
    cdef vector[char] state

    def __init__(self, Graph graph, bint deep):
        self.reads = 40

    cdef int set_up(self, Piece piece) except -1 nogil:
        cdef void* groups = groups_of(piece)
        cdef uint64_t[MOST_WORDS] everything
        cdef double conflicts = 2 * (<Groups>groups).conflict_count
        if piece.size > 64 * MOST_WORDS or conflicts < FEWEST_CONFLICTS * piece.neighbours.size():
            return False
        self.improve(piece, GLANCE)
        self.arrange(piece, <Groups>groups)
        self.copy(piece, <Groups>groups)
        self.fill(everything)
        self.branches.clear()
        self.floor = -self.pay_off(everything, 0)
        return True

    cdef int arrange(self, Piece piece, Groups groups) except -1 nogil:
        """Put the variable with the most conflicts last, and so on among the others."""
        cdef vector[int] degrees
        cdef int place, u, most, i
        degrees.resize(piece.size)
        self.order.resize(piece.size)
        for i in range(<int>groups.conflicts.size()):
            degrees[piece.neighbours[i]] += groups.conflicts[i]
        for place in range(piece.size - 1, -1, -1):
            spend(self.graph.clock, piece.size)
            most = 0
            for u in range(piece.size):
                most = u if degrees[u] >= degrees[most] else most
            self.order[place], degrees[most] = most, -1
            for i in range(piece.first[most], piece.first[most + 1]):
                degrees[piece.neighbours[i]] -= groups.conflicts[i]
        return 0

    cdef int copy(self, Piece piece, Groups groups) except -1 nogil:
        cdef vector[int] place_of
        cdef int place, other, u, i
        self.words = (piece.size + 63) // 64
        self.conflicts.assign(piece.size * self.words, 0)
        self.couplers.clear()
        self.couplers.resize(piece.size)
        self.attractions = self.couplers
        self.unpaid.resize(piece.size)
        self.biases.resize(piece.size)
        self.clique.resize(piece.size)
        place_of.resize(piece.size)
        for place in range(piece.size):
            place_of[self.order[place]] = place
        for u in range(piece.size):
            place = place_of[u]
            self.biases[place] = piece.linear[u]
            spend(self.graph.clock, 3 * (piece.first[u + 1] - piece.first[u]))
            for i in range(piece.first[u], piece.first[u + 1]):
                other = place_of[piece.neighbours[i]]
                if groups.conflicts[i]:
                    self.conflicts[place * self.words + (other >> 6)] |= bit(other)
                    continue
                self.couplers[place].push_back(Weighted(other, piece.quadratic[i]))
                if piece.quadratic[i] < 0:
                    self.attractions[place].push_back(Weighted(other, piece.quadratic[i] // 2))
        return 0

    cdef void fill(self, uint64_t* candidates) noexcept nogil:
        cdef int place
        for place in range(self.words):
            candidates[place] = 0
        for place in range(<int>self.order.size()):
            candidates[place >> 6] |= bit(place)

    cdef int explore(self, Piece piece) except -1 nogil:
        cdef uint64_t[MOST_WORDS] candidates
        self.fill(candidates)
        self.state.assign(piece.size, 0)
        self.branches.clear()
        return self.extend(piece, candidates, 0)

    cdef int extend(self, Piece piece, uint64_t* candidates, int64_t energy) except -1 nogil:
        cdef uint64_t[MOST_WORDS] rest
        cdef size_t start = self.branches.size()
        cdef bint going = may_go_on(self, 20)
        cdef int place, word
        if energy <= self.limit:
            reach(self, piece, self.state.data())
        self.pay_off(candidates, energy - self.limit)
        while going and self.branches.size() > start:
            if energy - self.branches.back().second > self.limit:
                break
            place = self.branches.back().first
            self.branches.pop_back()
            candidates[place >> 6] &= ~bit(place)
            for word in range(self.words):
                rest[word] = candidates[word] & ~self.conflicts[place * self.words + word]
            self.turn(place, 1)
            going = self.extend(piece, rest, energy + self.biases[place])
            self.turn(place, -1)
        self.branches.resize(start)
        return going

    cdef inline void turn(self, int place, int step) noexcept nogil:
        cdef Weighted coupler
        self.state[self.order[place]] = step > 0
        count_work(self.graph.clock, self.couplers[place].size())
        for coupler in self.couplers[place]:
            self.biases[coupler.first] += step * coupler.second

    cdef int64_t pay_off(self, uint64_t* candidates, int64_t needed) except -1 nogil:
        """List the candidates that take a sum of `needed` or more, and return the whole sum."""
        cdef uint64_t[MOST_WORDS] waiting, fitting
        cdef uint64_t bits
        cdef uint64_t* row
        cdef int64_t* unpaid = self.unpaid.data()
        cdef int* clique = self.clique.data()
        cdef int words = self.words, first = 0, size, word, later, place
        cdef int64_t total = 0, amount, work = 0
        cdef Weighted coupler
        for word in range(words):
            waiting[word] = bits = candidates[word]
            while bits:
                place = 64 * word + lowest_one(bits)
                bits &= bits - 1
                amount = -self.biases[place]
                for coupler in self.attractions[place]:
                    if candidates[coupler.first >> 6] & bit(coupler.first):
                        amount -= coupler.second
                work += 2 + self.attractions[place].size()
                unpaid[place] = amount
                if amount <= 0:
                    waiting[word] &= ~bit(place)
                    if needed <= 0:
                        self.branches.push_back(Weighted(place, 0))
        while first < words:
            if not waiting[first]:
                first += 1
                continue
            size, amount = 0, unpaid[64 * first + lowest_one(waiting[first])]
            for word in range(first, words):
                fitting[word] = waiting[word]
            for word in range(first, words):
                while fitting[word]:
                    place = clique[size] = 64 * word + lowest_one(fitting[word])
                    size, amount = size + 1, min(amount, unpaid[place])
                    row = &self.conflicts[place * words]
                    for later in range(word, words):
                        fitting[later] &= row[later]
            total += amount
            work += 6 + size * (4 + words // 2)
            for place in clique[:size]:
                unpaid[place] -= amount
                if unpaid[place] == 0:
                    waiting[place >> 6] &= ~bit(place)
                    if total >= needed:
                        self.branches.push_back(Weighted(place, total))
        count_work(self.graph.clock, work)
        return total


cdef inline uint64_t bit(int place) noexcept nogil:
    return <uint64_t>1 << (place & 63)
