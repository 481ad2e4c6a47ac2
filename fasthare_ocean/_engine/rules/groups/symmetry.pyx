"""Turn off the conflicts of a variable that are its images under symmetries of the piece.

Proof. A ground state with the fewest variables on is free of conflicts. If it has such an image on,
the symmetry turns it into another with the variable itself on, and so with its conflicts off.
That fixes the first city of a tour or the first colour of a vertex. It loses ground states, so
`strict` never does it.

Colour refinement only proposes a permutation. Each is checked against every bias before use:
couplers exactly, and linear biases to within a tie. What is left after turning variables off is a
model like any other, so the rule goes on with its symmetries.
"""

from libc.math cimport fabs
from libc.stdint cimport uint64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.core.graph cimport Graph
from fasthare_ocean._engine.rules.bounds.incumbent cimport draw
from fasthare_ocean._engine.rules.bounds.piece cimport Piece
from fasthare_ocean._engine.rules.bounds.survey cimport PieceRule, affords
from fasthare_ocean._engine.rules.groups.groups cimport Groups, groups_of, holds

ctypedef pair[uint64_t, int] Coloured

cdef enum:
    MOST_FAILURES = 6  # searches for a permutation, in one turn


cdef class Symmetry(PieceRule):
    # A colour is a hash. A variable that has been turned off has colour 0.
    cdef vector[uint64_t] colours, tints  # by variable; by coupler
    cdef vector[int] image, orbit_of
    cdef vector[char] tried
    cdef int failures

    def __init__(self, Graph graph, bint deep):
        self.reads = 15

    cdef int examine(self, Piece piece) except -1 nogil:
        cdef int chosen
        if self.graph.strict:
            return 0
        cdef void* groups = groups_of(piece)
        if not (<Groups>groups).conflict_count:
            return 0
        self.colours.assign(piece.size, 1)
        self.tried.assign(piece.size, False)
        self.failures = 0
        self.colour_by_biases(piece)
        while self.failures < MOST_FAILURES and affords(self, 1):
            refine(piece, self.tints, self.colours)
            chosen = self.choose(piece, <Groups>groups)
            if chosen < 0:
                break
            self.tried[chosen] = True
            self.turn_off_images(piece, <Groups>groups, chosen)
        return 0

    cdef int colour_by_biases(self, Piece piece) except -1 nogil:
        """Sums in different orders round differently, so biases that tie get one colour."""
        cdef vector[pair[double, int]] ranked
        cdef uint64_t bits, colour = 1
        cdef double coupling
        cdef int u, k
        spend(self.graph.clock, 30 * piece.size + 2 * piece.couplings.size())
        for u in range(piece.size):
            ranked.push_back(pair[double, int](piece.biases[u], u))
        sort(ranked.begin(), ranked.end())
        for k in range(1, piece.size):
            colour += not have_same_bias(piece, ranked[k - 1].second, ranked[k].second)
            self.colours[ranked[k].second] = colour
        self.tints.clear()
        for coupling in piece.couplings:
            coupling /= piece.couplings[0]
            memcpy(&bits, &coupling, 8)
            self.tints.push_back(draw(&bits) | 1)
        return 0

    cdef int choose(self, Piece piece, Groups groups) except -2 nogil:
        """The variable with most conflicts of its own colour; among equals, with most conflicts."""
        cdef pair[int, int] best, score
        cdef int chosen = -1, u, i
        spend(self.graph.clock, piece.neighbours.size())
        for u in range(piece.size):
            if self.colours[u] and not self.tried[u]:
                score.first = score.second = 0
                for i in range(piece.first[u], piece.first[u + 1]):
                    if groups.conflicts[i]:
                        score.first += self.colours[piece.neighbours[i]] == self.colours[u]
                        score.second += 1
                if score.first and (chosen < 0 or score > best):
                    chosen, best = u, score
        return chosen

    cdef int turn_off_images(self, Piece piece, Groups groups, int chosen) except -1 nogil:
        cdef vector[int] images
        cdef int u, i
        self.orbit_of.clear()
        for u in range(piece.size):
            self.orbit_of.push_back(u)
        for i in range(piece.first[chosen], piece.first[chosen + 1]):
            u = piece.neighbours[i]
            if not groups.conflicts[i] or self.colours[u] != self.colours[chosen]:
                continue
            if self.orbit(u) != self.orbit(chosen) and self.failures < MOST_FAILURES:
                if self.propose(piece, chosen, u) and self.keeps_biases(piece):
                    self.join_orbits()
                else:
                    self.failures += 1
            if self.orbit(u) == self.orbit(chosen):
                images.push_back(u)
        for u in images:
            piece.fix(u, 0)
            self.colours[u] = 0
        return 0

    cdef int orbit(self, int u) noexcept nogil:
        while self.orbit_of[u] != u:
            self.orbit_of[u] = self.orbit_of[self.orbit_of[u]]
            u = self.orbit_of[u]
        return u

    cdef void join_orbits(self) noexcept nogil:
        cdef int u, root
        for u in range(<int>self.image.size()):
            root = self.orbit(u)
            self.orbit_of[root] = self.orbit(self.image[u])

    cdef int propose(self, Piece piece, int source, int target) except -1 nogil:
        """Single out one variable on each side and refine, until the colours pair all off."""
        cdef vector[uint64_t] sources = self.colours, targets = self.colours
        cdef vector[Coloured] left, right
        cdef int k, first
        self.image.resize(piece.size)
        while affords(self, 1):
            sources[source] = targets[target] = draw(&sources[source]) | 1
            refine(piece, self.tints, sources)
            refine(piece, self.tints, targets)
            sort_by_colour(sources, left)
            sort_by_colour(targets, right)
            first = -1
            for k in range(piece.size):
                if left[k].first != right[k].first:
                    return False
                self.image[left[k].second] = right[k].second
                if first < 0 and k and left[k].first and left[k].first == left[k - 1].first:
                    first = k - 1
            if first < 0:
                return True
            source, target = left[first].second, right[first].second
        return False

    cdef int keeps_biases(self, Piece piece) except -1 nogil:
        """Whether `image` is a symmetry of what is not turned off."""
        cdef vector[double] row
        cdef int u, v, i
        row.resize(piece.size)
        for u in range(piece.size):
            v = self.image[u]
            if not self.colours[u]:
                continue
            if not (self.colours[v] and have_same_bias(piece, u, v)):
                return False
            spend(self.graph.clock, 3 * (piece.first[u + 1] - piece.first[u]))
            for i in range(piece.first[v], piece.first[v + 1]):
                row[piece.neighbours[i]] = piece.couplings[i]
            # A permutation that takes every coupler to an equal one has met them all.
            for i in range(piece.first[u], piece.first[u + 1]):
                if self.colours[piece.neighbours[i]]:
                    if row[self.image[piece.neighbours[i]]] != piece.couplings[i]:
                        return False
            for i in range(piece.first[v], piece.first[v + 1]):
                row[piece.neighbours[i]] = 0
        return True


cdef inline bint have_same_bias(Piece piece, int u, int v) noexcept nogil:
    cdef double magnitude = (piece.magnitudes[u] + piece.magnitudes[v]) / 2
    return holds(piece.graph, -fabs(piece.biases[u] - piece.biases[v]), magnitude)


cdef int sort_by_colour(vector[uint64_t]& colours, vector[Coloured]& ranked) except -1 nogil:
    cdef int u
    ranked.clear()
    for u in range(<int>colours.size()):
        ranked.push_back(Coloured(colours[u], u))
    sort(ranked.begin(), ranked.end())
    return 0


cdef int refine(Piece piece, vector[uint64_t]& tints, vector[uint64_t]& colours) except -1 nogil:
    """Hash each colour with those of the neighbours, until that splits none."""
    cdef vector[uint64_t] before, ranked
    cdef uint64_t total
    cdef int count = 0, count_before = -1, u, i
    while count > count_before:
        spend(piece.graph.clock, piece.neighbours.size() // 2 + 30 * piece.size)
        before = colours
        for u in range(piece.size):
            if before[u]:
                total = before[u]
                for i in range(piece.first[u], piece.first[u + 1]):
                    total += tints[i] * before[piece.neighbours[i]]
                colours[u] = draw(&total) | 1
        ranked = colours
        sort(ranked.begin(), ranked.end())
        count_before, count = count, 1
        for u in range(1, piece.size):
            count += ranked[u] != ranked[u - 1]
    return 0
