"""The semidefinite relaxation with triangle inequalities, by Burer and Monteiro's low-rank method.

Each spin becomes a short unit vector. A step of the augmented Lagrangian method moves the
multipliers of the triples by Hildreth's projections, then turns each vector against its neighbours
under the reduced costs. That search may round as it likes: it only suggests multipliers and shifts,
which `load` hands to a `Relaxation` to be proved.
"""

cimport cython
from libc.math cimport fabsf
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..components.components cimport CutEdge
from ..core.core cimport Clock, draw_fraction, spend
# from contraction: DIMENSIONS, Contraction, Direction, Pair, Spoke, Triple, measure_all, turn_all
# from relaxation: Relaxation

cdef enum:
    MOST_POSITIONS = 800  # with triples, vectors of `DIMENSIONS` entries are too short for more

cdef float[2] SIGNS = [1, -1]
cdef float DAMPING = 0.12  # of a vector's turn, for each of its edges, at a stride of 1
cdef float MOMENTUM = 0.6
cdef float FORESIGHT = 3  # vectors answer weights that have moved on this much further


@cython.final
cdef class LowRank:
    cdef Clock clock
    cdef Contraction* branch
    cdef int size
    cdef double unit  # the integer weight that 1 stands for

    # The edges are the branch's pairs, and the sides of its triples.
    cdef vector[Pair] edges
    cdef vector[int] edge_at  # for two positions, or -1
    cdef vector[int] sides  # three for each triple: twice an edge, plus 1 if its ends' signs differ
    cdef vector[int] first
    cdef vector[Spoke] spokes
    cdef vector[float] reduced, foreseen, cosines  # by edge; the energy is reduced . cosines
    cdef vector[Direction] before
    cdef vector[double] shifts

    cdef int index(self, Contraction* branch) except -1 nogil:
        """Turn to a branch, or take note of its new triples."""
        cdef Triple triple
        cdef Pair pair
        cdef int i, a, b
        self.branch, self.size, self.before = branch, branch.directions.size(), branch.directions
        self.edge_at.assign(self.size * self.size if self.size <= MOST_POSITIONS else 0, -1)
        self.first.assign(self.size + 2, 0)
        self.edges.clear()
        self.sides.clear()
        self.reduced.clear()
        for pair in branch.pairs:
            i = self.edge_between(pair.a, pair.b)
            self.edges[i].weight += pair.weight
            self.reduced[i] = -self.edges[i].weight / self.unit
        for triple in branch.triples:
            for i in range(3):
                a, b = triple.corners[i], triple.corners[(i + 1) % 3]
                self.sides.push_back(2 * self.edge_between(a >> 1, b >> 1) + ((a ^ b) & 1))
                self.reduced[self.sides.back() >> 1] -= triple.multiplier * SIGNS[(a ^ b) & 1]
        for a in range(self.size):
            self.first[a + 2] += self.first[a + 1]
        self.spokes.resize(2 * self.edges.size())
        self.cosines.resize(self.edges.size())
        for i in range(<int>self.edges.size()):
            a, b = self.edges[i].a, self.edges[i].b
            self.spokes[self.first[a + 1]] = Spoke(b, i)
            self.spokes[self.first[b + 1]] = Spoke(a, i)
            self.first[a + 1] += 1
            self.first[b + 1] += 1
        return spend(self.clock, self.edge_at.size() // 8 + 20 * self.edges.size())

    cdef int edge_between(self, int a, int b) except -1 nogil:
        if not self.edge_at.empty():  # a larger model has no triples, and no pair twice
            if self.edge_at[a * self.size + b] >= 0:
                return self.edge_at[a * self.size + b]
            self.edge_at[a * self.size + b] = self.edge_at[b * self.size + a] = self.edges.size()
        self.edges.push_back(Pair(a, b, 0))
        self.reduced.push_back(0)
        self.first[a + 2] += 1
        self.first[b + 2] += 1
        return self.edges.size() - 1

    cdef int shake(self, uint64_t* seed, float strength) except -1 nogil:
        """Vectors that span too few dimensions would never find the others."""
        cdef float[DIMENSIONS] entries
        cdef Direction shaken
        cdef int u, i
        for u in range(self.size):
            for i in range(DIMENSIONS):
                entries[i] = strength * (draw_fraction(seed) - 0.5)
            shaken.set(entries)
            shaken.add(1, self.branch.directions[u])
            self.branch.directions[u].point(shaken)
        self.before = self.branch.directions
        return spend(self.clock, 3 * DIMENSIONS * self.size)

    cdef int measure(self) except -1 nogil:
        measure_all(
            self.branch.directions.data(), self.edges.data(), self.edges.size(), self.cosines.data()
        )
        return spend(self.clock, 2 * self.edges.size())

    cdef int appraise(self) except -1 nogil:
        """Set the branch's value, and the shifts that would make these vectors the optimum."""
        cdef double weight = 0, total = 0, term
        cdef Triple triple
        cdef size_t i
        self.measure()
        self.shifts.assign(self.size, 0)
        for i in range(self.edges.size()):
            term = self.reduced[i] * self.cosines[i] * self.unit
            self.shifts[self.edges[i].a] -= term / 4
            self.shifts[self.edges[i].b] -= term / 4
            total, weight = total + term, weight + self.edges[i].weight
        for triple in self.branch.triples:
            total -= triple.multiplier * self.unit
        self.branch.value = self.branch.offset + (weight + total) / 2
        return spend(self.clock, 5 * self.edges.size())

    cdef int step(self, float stride) except -1 nogil:
        cdef Triple* triples = self.branch.triples.data()
        cdef float* cosines = self.cosines.data()
        cdef float* reduced = self.reduced.data()
        cdef int* sides = self.sides.data()
        cdef float change, softness = 1 / stride
        cdef size_t i, j
        self.measure()
        self.foreseen = self.reduced
        for i in range(self.branch.triples.size()):
            change = -1
            for j in range(3):
                change -= cosines[sides[j] >> 1] * SIGNS[sides[j] & 1]
            change = change * (stride / 3) + triples[i].multiplier
            change = (change + fabsf(change)) / 2 - triples[i].multiplier  # `max` would branch
            triples[i].multiplier += change
            for j in range(3):
                reduced[sides[j] >> 1] -= change * SIGNS[sides[j] & 1]
                cosines[sides[j] >> 1] += change * SIGNS[sides[j] & 1] * softness
            sides += 3
        for i in range(self.edges.size()):
            self.foreseen[i] = reduced[i] + FORESIGHT * (reduced[i] - self.foreseen[i])
        spend(self.clock, 2 * self.sides.size() + self.edges.size())
        return self.turn(DAMPING * stride)

    cdef int turn(self, float damping) except -1 nogil:
        cdef Direction* directions = self.branch.directions.data()
        cdef Direction pull
        cdef int u
        for u in range(self.size):
            pull = directions[u]
            pull.scale(1 + MOMENTUM)
            pull.add(-MOMENTUM, self.before[u])
            self.before[u] = directions[u]
            directions[u].point(pull)
        cdef float* weights = self.foreseen.data()
        turn_all(directions, self.size, self.first.data(), self.spokes.data(), weights, damping)
        return spend(self.clock, 30 * self.size + 3 * self.edges.size())

    cdef int load(self, Relaxation relaxation) except -1 nogil:
        """Give it the energy less multiplier x (2 - sides cut) for each triple, in integers."""
        cdef vector[Pair] edges = self.edges
        cdef int64_t multiplier, constant = self.branch.offset, total = 0
        cdef double room = 2.0**57  # for all multipliers, so that nothing overflows
        cdef size_t i
        cdef Pair edge
        cdef int side
        for i in range(self.branch.triples.size()):
            if 0 < self.branch.triples[i].multiplier * self.unit < room:
                multiplier = <int64_t>(self.branch.triples[i].multiplier * self.unit)
                room -= multiplier
                constant -= 2 * multiplier
                for side in self.sides.data()[3 * i:3 * i + 3]:
                    edges[side >> 1].weight += -multiplier if side & 1 else multiplier
                    constant += multiplier if side & 1 else 0
        relaxation.clear(self.size)
        for edge in edges:
            relaxation.edges.push_back(CutEdge(edge.a, edge.b, edge.weight))
            total += edge.weight
        relaxation.coupling_sum = (total + 2 * constant) / -2.0
        return spend(self.clock, 10 * edges.size())
