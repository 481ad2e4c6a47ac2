"""Separation of cycle inequalities: finds frustrated cycles that the fractional state violates.

Dijkstra's search from a vertex follows each edge's truer literal, and a path's length is how far
its literals are broken. An edge between two paths closes a cycle, with the literal that makes it
frustrated. That cycle is violated if, in all, less than one literal is broken.
"""

cimport cython
from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..core.core cimport Ranking, draw, draw_below, ranked, spend, take_best
# from packing: Cycle, Link, Packing, truth_of

cdef enum:
    CYCLES_PER_VERTEX = 10  # in one round
    MOST_IDLE = 2
    SMALL_RADIUS = 12  # at first, and from a vertex whose edges are all decided

cdef double TOLL = 0.1  # for each edge of a path, as short cycles converge sooner
cdef double LEAST_VIOLATION = 0.02

cdef struct Path:
    int64_t visit  # the search that reached its vertex; one more once that is settled
    double distance  # twice the literals broken, and the tolls
    int before, literal, edges
    bint is_odd  # in the literals that say "cut"

cdef struct Closing:
    int u, v, literal


@cython.final
cdef class CycleFinder:
    cdef Packing packing
    cdef uint64_t seed
    cdef int64_t visit
    cdef vector[Path] paths
    cdef vector[char] searched  # in this round, so that its cycles are known
    cdef vector[uint64_t] known  # hashes of cycles; one that is overwritten may be found twice
    cdef vector[Closing] closings
    cdef Ranking nearest, violated

    cdef int renew(self, int radius) except -1 nogil:
        """Swap idle cycles for new ones within `radius` vertices of each, and count those."""
        cdef int anchor = self.packing.anchor, u, v
        cdef vector[int] order
        cdef double doubt
        cdef Link link
        self.drop_idle()
        cdef size_t kept = self.packing.cycles.size()
        self.paths.resize(anchor + 1)
        self.searched.assign(anchor + 1, False)
        order.resize(anchor)
        for u in range(anchor):
            v = draw_below(&self.seed, u + 1)
            order[u] = order[v]
            order[v] = u
        self.search(anchor, anchor + 1, anchor)
        for u in order:
            doubt = 0
            for link in self.packing.links[u]:
                doubt += self.packing.doubt(link.edge)
            self.search(u, radius if doubt else SMALL_RADIUS, CYCLES_PER_VERTEX)
        return self.packing.cycles.size() - kept

    cdef int drop_idle(self) except -1 nogil:
        cdef vector[Cycle] cycles
        cdef vector[int] literals
        cdef Cycle cycle
        cycles.swap(self.packing.cycles)
        literals.swap(self.packing.literals)
        self.known.assign(4 * (cycles.size() + self.packing.weights.size()) + 1, 0)
        cdef int* own = literals.data()
        for cycle in cycles:
            cycle.idle = 0 if cycle.multiplier else cycle.idle + 1
            if cycle.idle <= MOST_IDLE:
                self.is_new(own, cycle.length)
                self.packing.cycles.push_back(cycle)
                self.packing.literals.insert(self.packing.literals.end(), own, own + cycle.length)
            own += cycle.length
        return spend(self.packing.clock, 8 * literals.size())

    cdef bint is_new(self, const int* literals, int length) noexcept nogil:
        cdef uint64_t key = 0, seed
        for seed in literals[:length]:
            key += draw(&seed)
        cdef uint64_t* place = &self.known[key % self.known.size()]
        key, place[0] = key ^ place[0], key
        return key != 0

    cdef int search(self, int source, int radius, int wanted) except -1 nogil:
        cdef int work = 0, u
        self.visit += 2
        self.paths[source] = Path(self.visit, 0, -1, -1, 0, False)
        self.closings.clear()
        self.nearest.push(ranked(0, source))
        while not self.nearest.empty():
            u = take_best(self.nearest)
            work += 35
            if radius and self.paths[u].visit == self.visit:
                self.extend(u)
                radius, work = radius - 1, work + 9 * self.packing.links[u].size()
        work += 25 * self.violated.size()
        while not self.violated.empty():
            u = take_best(self.violated)
            if wanted > 0:
                wanted -= self.add(self.closings[u])
        self.searched[source] = True
        return spend(self.packing.clock, work)

    cdef int extend(self, int u) except -1 nogil:
        cdef const double* pulls = self.packing.pulls.data()
        cdef Path* path = &self.paths[u]
        cdef Path* other
        cdef double distance, violation
        cdef int literal, edges, is_odd
        cdef Link link
        path.visit += 1
        for link in self.packing.links[u]:
            other = &self.paths[link.to]
            if other.visit == path.visit:
                literal = 2 * link.edge + (path.is_odd == other.is_odd)
                edges, distance = path.edges + other.edges, path.distance + other.distance
                violation = 1 + truth_of(pulls[literal]) + TOLL * edges - distance
                if violation > LEAST_VIOLATION:
                    self.violated.push(ranked(violation / sqrt(edges + 1), self.closings.size()))
                    self.closings.push_back(Closing(u, link.to, literal))
            elif not self.searched[link.to]:
                literal = 2 * link.edge + (pulls[2 * link.edge] < 0)
                distance = path.distance + TOLL + 1 - min(fabs(pulls[literal]), 1.0)
                if distance - TOLL * (path.edges + 1) < 1 and (
                    other.visit != self.visit or distance < other.distance
                ):
                    is_odd = path.is_odd ^ (literal & 1)
                    other[0] = Path(self.visit, distance, u, literal, path.edges + 1, is_odd)
                    self.nearest.push(ranked(-distance, link.to))
        return 0

    cdef int add(self, Closing closing) except -1 nogil:
        """Follow both paths back until they meet. If new, the cycle counts by its length."""
        cdef vector[int]* literals = &self.packing.literals
        cdef size_t start = literals.size()
        cdef int u = closing.u, v = closing.v
        literals.push_back(closing.literal)
        while u != v:
            if self.paths[u].edges < self.paths[v].edges:
                u, v = v, u
            literals.push_back(self.paths[u].literal)
            u = self.paths[u].before
        cdef int length = literals.size() - start
        spend(self.packing.clock, 20 + 8 * length)
        if not self.is_new(literals.data() + start, length):
            literals.resize(start)
            return 0
        self.packing.cycles.push_back(Cycle(length, 0, 0))
        return 1 + length // 16
