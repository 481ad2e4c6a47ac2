"""One component in integers. Once it is prepared it is only read, so turns can share it.

If the integers are exact, `margin` is minus the step between energies. Under `strict`, or if
weights had to be rounded, it is all that rounding can do to a difference of energies. Weights that
`grid.pxi` has moved count as exact, so there the optimum is kept to within a tie.
"""

cimport cython
from libc.math cimport ceil, sqrt
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..core.core cimport Clock, spend, tolerance
# from grid: Grid, choose_grid, on_grid
# from qubo: Qubo


@cython.final
cdef class Component(Qubo):
    cdef int prepare(self) except -1 nogil:
        cdef Grid grid = choose_grid(self)
        cdef int64_t weight, step = 0
        cdef double drift, squares
        cdef int u, i
        self.linear.resize(self.size)
        self.quadratic.resize(self.couplings.size())
        for u in range(self.size):
            spend(self.graph.clock, 12 * (1 + self.first[u + 1] - self.first[u]))
            self.linear[u] = on_grid(&grid, self.fields[u], 1)
            squares = 0
            for i in range(self.first[u], self.first[u + 1]):
                weight = on_grid(&grid, -self.couplings[i] / 2, 0.5)
                self.linear[u] += weight
                self.quadratic[i] = -2 * weight
                self.trivial_bound += min(weight, 0) if self.neighbours[i] < u else 0
                step = common_divisor(2 * weight, step)
                squares += <double>weight * weight
            self.flip += sqrt(squares) / self.size
            step = common_divisor(self.linear[u], step)

        self.unit, self.step = grid.unit, max(step, 1)
        self.margin = self.noise = <int64_t>ceil(grid.rounding)
        if self.graph.strict:
            drift = tolerance(self.graph, grid.total) / grid.unit
            self.margin += <int64_t>ceil(min(drift, 2.0**56))
        elif self.noise == 0:
            self.margin = -self.step
        self.trivial_bound -= self.trivial_bound % self.step
        return 0

    cdef int cut_form(self, vector[CutEdge]& edges, Clock clock) except -1 nogil:
        """The same energy as the weight of the edges that a state cuts: a Max-Cut problem."""
        cdef int64_t field
        cdef int u, i
        edges.clear()
        edges.reserve(self.neighbours.size() // 2 + self.size)
        for u in range(self.size):
            spend(clock, 4 + 3 * degree_of(self, u))
            field = self.linear[u]
            for i in range(self.first[u], self.first[u + 1]):
                field += self.quadratic[i] // 2
                if self.neighbours[i] < u:
                    edges.push_back(CutEdge(u, self.neighbours[i], -self.quadratic[i] // 2))
            if field or u == 0:  # the anchor always has an edge
                edges.push_back(CutEdge(u, self.size, field))
        return 0


cdef inline int64_t common_divisor(int64_t a, int64_t b) noexcept nogil:
    while b:
        a, b = b, a % b
    return a if a > 0 else -a
