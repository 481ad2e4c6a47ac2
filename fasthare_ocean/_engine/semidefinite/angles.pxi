"""Separation of triangle inequalities, and the choice of a pair to branch on, for a `LowRank`.

For any three spins, s_a s_b + s_b s_c + s_a s_c >= -1, also with one of them negated. The vectors
stand for spins, and their cosines for those products, so cosines that add up to less than -1 give a
cutting plane: a *triple*. Branching joins a pair, equal or opposite, which gains most where the
relaxation is undecided, with a cosine near 0.
"""

cimport cython
from libc.math cimport fabs, fabsf
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..core.core cimport spend
# from contraction: Direction, Pair, Triple, best_corner
# from low_rank: LowRank

cdef enum:
    TRIPLES_PER_POSITION = 4  # in one round
    POSITION_BITS = 12

cdef float LEAST_VIOLATION = 0.02
cdef float NEW_EDGE = 0.1  # the violation that it takes to pay for one


@cython.final
cdef class Angles:
    cdef LowRank rank
    cdef vector[float] cosines

    cdef int measure(self) except -1 nogil:
        cdef Direction* directions = self.rank.branch.directions.data()
        cdef int size = self.rank.size, a, b
        self.cosines.resize(size * size)
        for a in range(size):
            spend(self.rank.clock, 5 * a)
            for b in range(a + 1):
                self.cosines[a * size + b] = directions[a].dot(directions[b])
                self.cosines[b * size + a] = self.cosines[a * size + b]
        return 0

    cdef int renew_triples(self) except -1 nogil:
        """Drop those whose multiplier is 0, and add the most violated one on each coupler."""
        cdef vector[Triple]* triples = &self.rank.branch.triples
        cdef vector[int64_t] found, known
        cdef size_t kept = 0, i
        cdef int64_t entry
        cdef Triple triple
        cdef Pair edge
        self.measure()
        known.resize(8 * (triples.size() + self.rank.edges.size()) + 1)
        for triple in triples[0]:
            if triple.multiplier and is_new(&triple, known):
                triples[0][kept] = triple
                kept += 1
        triples.resize(kept)
        for i in range(self.rank.edges.size()):
            entry = self.best_corner(self.rank.edges[i]) if self.rank.edges[i].weight else 0
            if entry:
                found.push_back(entry << 32 | i)
        sort(found.rbegin(), found.rend())
        for entry in found:
            edge = self.rank.edges[entry & 0xFFFFFFFFLL]
            triple = self.triple_on(edge.a, edge.b, (entry >> 32) % (1 << POSITION_BITS))
            if triples.size() < kept + TRIPLES_PER_POSITION * self.rank.size:
                if is_new(&triple, known):
                    triples.push_back(triple)
        spend(self.rank.clock, 20 * kept + 80 * found.size())
        return self.rank.index(self.rank.branch)

    cdef int best_corner(self, Pair edge) except -1 nogil:
        cdef int size = self.rank.size, a = edge.a * size, b = edge.b * size
        spend(self.rank.clock, 10 + size // 3)
        return best_corner(
            &self.cosines[a], &self.cosines[b], &self.rank.edge_at[a], &self.rank.edge_at[b],
            size, self.cosines[a + edge.b], 1 + LEAST_VIOLATION, <int>(NEW_EDGE * 4096),
        )

    cdef Triple triple_on(self, int a, int b, int c) noexcept nogil:
        """With the signs that make the sum of its cosines least."""
        cdef int size = self.rank.size
        cdef float ab = self.cosines[a * size + b]
        cdef float ac = self.cosines[a * size + c], bc = self.cosines[b * size + c]
        cdef bint turns_b = fabsf(ac - bc) + ab > fabsf(ac + bc) - ab
        cdef Triple triple
        triple.corners[0], triple.corners[1], triple.multiplier = 2 * a, 2 * b + turns_b, 0
        triple.corners[2] = 2 * c + (ac + (-bc if turns_b else bc) > 0)
        return triple

    cdef int choose_split(self, Pair* best) except -1 nogil:
        """An undecided pair, each of which has much weight undecided and many vectors near it."""
        cdef int size = self.rank.size, a, b
        cdef vector[double] stakes
        cdef double merit, most = -1
        cdef Pair edge
        self.measure()
        stakes.assign(size, 1)
        for edge in self.rank.edges:
            merit = fabs(edge.weight * (1 - fabs(self.cosines[edge.a * size + edge.b])))
            stakes[edge.a] += merit
            stakes[edge.b] += merit
        for b in range(size):
            merit = 0
            for a in range(size):
                merit += self.cosines[b * size + a] * self.cosines[b * size + a]
            stakes[b] *= merit
            for a in range(b):
                merit = 1 - fabs(self.cosines[b * size + a])
                merit *= merit * stakes[a] * stakes[b]
                if merit > most:
                    most, best[0] = merit, Pair(a, b, 0)
            spend(self.rank.clock, 2 * size)
        return 0


cdef bint is_new(const Triple* triple, vector[int64_t]& known) noexcept nogil:
    """One whose place in `known` has been taken counts as new, which costs only time."""
    cdef int64_t a = triple.corners[0] >> 1, b = triple.corners[1] >> 1, c = triple.corners[2] >> 1
    cdef int64_t key = (a * b * c << 26) + (a * b + b * c + c * a << 13) + a + b + c
    cdef int64_t* place = &known[key % known.size()]
    key, place[0] = key ^ place[0], key
    return key != 0
