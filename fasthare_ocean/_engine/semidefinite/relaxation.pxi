"""The energy of a component as a bound plus a sum of squares, and the way to the best such bound.

In spins, anchor included, the energy is s'Cs - 1'C1. For any shifts z with Z = C + Diag(z) positive
definite and Z = R'R, that is |Rs|^2 - 1'Z1, since each s_u^2 is 1. The least sum of z is the dual
of the semidefinite relaxation of Max-Cut. We approach it by the primal-dual method of Helmberg,
Rendl, Vanderbei and Wolkowicz (1996), with Mehrotra's corrector. That search may round as it likes.

Rounding. If Cholesky's method ends, R'R differs from Z by at most g |R|'|R| in each entry, with g
about n 2^-53 (Higham, Accuracy and Stability of Numerical Algorithms, theorem 10.3). So for spins,
s'Zs is within g T of |Rs|^2, where T is the squared length of |R|1. Computing |Rs|^2 adds at most 3
g T, and the sum of z at most g T. Each entry of C rounds once at most, where triangles have lowered
the energy. `base` gives all that away, so it holds for the R we have.
"""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, floor, sqrt
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..components.components cimport Component, CutEdge, Findings
from ..core.core cimport spend
# from dense: Algebra, Matrix

cdef double BACKTRACK = 0.7
cdef double OVERSHOOT = 1.05  # a step must be possible at this length, to stay off the boundary
cdef double SHORTEST_STEP = 0.01


@cython.final
cdef class Relaxation:
    # Position 0 is the anchor, and position u + 1 variable u, unless `order` says otherwise.
    cdef Algebra algebra
    cdef int size
    cdef vector[CutEdge] edges  # between positions: an entry of C is minus a quarter of a weight
    cdef double coupling_sum
    cdef vector[double] shifts

    cdef Matrix factor, half, inverse
    cdef vector[double] row_sums  # of |factor|
    cdef vector[double] residuals  # what rounding can have left of each column of `half`
    cdef double rounding  # of one sum, relative to its absolute terms
    cdef double base  # no state's energy is below base + |factor s|^2, computed in any order

    cdef Matrix moments, moments_step, scratch, system
    cdef vector[double] shifts_step
    cdef double moments_length, shifts_length
    cdef double gap  # the most that the relaxation's bound can still rise, roughly

    def __init__(self, Algebra algebra not None):
        self.algebra = algebra

    cdef int clear(self, int size) except -1 nogil:
        self.size, self.rounding = size, (size + 8) * DBL_EPSILON / 2
        self.algebra.resize(size)
        self.edges.clear()
        return 0

    cdef int fill(self, Matrix& matrix, const double* diagonal) except -1 nogil:
        """Write C's upper triangle, and a diagonal."""
        cdef size_t stride = self.algebra.stride, i
        cdef CutEdge edge
        self.algebra.clear(matrix)
        for edge in self.edges:
            matrix[min(edge.u, edge.v) * stride + max(edge.u, edge.v)] = edge.weight / -4.0
        for i in range(<size_t>self.size):
            matrix[i * (stride + 1)] = diagonal[i]
        return spend(self.algebra.clock, 2 * self.edges.size())

    cdef int load(self, Component component, vector[int]* order) except -1 nogil:
        """Set C. `order` has what goes at each position, or is NULL."""
        cdef vector[int] position
        cdef CutEdge* edge
        cdef int64_t total = 0
        cdef int u
        self.clear(component.size + 1)
        component.cut_form(self.edges, self.algebra.clock)
        position.resize(self.size)
        for u in range(self.size):
            position[((order[0][u] if order else u) + component.size) % self.size] = u
        for edge in self.edges.data()[:self.edges.size()]:
            edge.u, edge.v, total = position[edge.u], position[edge.v], total + edge.weight
        self.coupling_sum = total / -2.0
        return 0

    cdef double fit_to(self, const char* state) except -1 nogil:
        """Take the only shifts that can prove a state optimal: Z s = 0. Return their mean size."""
        cdef double term, total = 0
        cdef CutEdge edge
        self.shifts.assign(self.size, 0)
        for edge in self.edges:
            term = edge.weight / 4.0
            if (state[edge.u - 1] if edge.u else 0) != (state[edge.v - 1] if edge.v else 0):
                term = -term
            self.shifts[edge.u] += term
            self.shifts[edge.v] += term
        for term in self.shifts:
            total += fabs(term)
        spend(self.algebra.clock, 3 * self.edges.size())
        return max(total / self.size, 1.0)

    cdef int lift(self, vector[double]& shifts, double amount) except -1 nogil:
        """Return whether these shifts give a bound, if each is higher by an amount."""
        cdef size_t i
        self.shifts.resize(shifts.size())
        for i in range(shifts.size()):
            self.shifts[i] = shifts[i] + amount
        return self.factorise()

    cdef int start(self) except -1 nogil:
        """Begin the path at the present shifts, with Z's inverse, scaled, as the moments X."""
        cdef size_t stride = self.algebra.stride
        cdef vector[double] scales
        cdef int i, j
        self.algebra.clear(self.moments)
        for i in range(self.size):
            scales.push_back(1 / sqrt(self.inverse[i * stride + i]))
        for i in range(self.size):
            for j in range(self.size):
                self.moments[i * stride + j] = scales[i] * scales[j] * self.inverse[i * stride + j]
        self.moments_length = self.shifts_length = 1
        return measure_gap(self)

    cdef int factorise(self) except -1 nogil:
        """Set `factor`, `row_sums` and `base` from `shifts`. False if they give no bound."""
        cdef size_t stride = self.algebra.stride
        cdef double squares = 0, shift_sum = 0
        cdef int i, j
        self.fill(self.factor, self.shifts.data())
        for i in range(self.size):
            shift_sum += self.shifts[i]
        if not self.algebra.factorise(self.factor):
            return False
        self.row_sums.assign(self.size, 0)
        for i in range(self.size):
            for j in range(i, self.size):
                self.row_sums[i] += fabs(self.factor[i * stride + j])
            squares += self.row_sums[i] * self.row_sums[i]
        self.base = -(shift_sum + self.coupling_sum)
        self.base -= self.rounding * (6 * squares + fabs(self.coupling_sum))
        return True

    cdef int invert(self) except -1 nogil:
        """Set `inverse` and `residuals` from `factor`."""
        cdef double error
        cdef int u, v
        self.algebra.invert(self.factor, self.half, self.inverse)
        self.residuals.assign(self.size, 0)
        for v in range(self.size):
            error = 2 * self.rounding * self.row_sums[v]
            for u in range(v + 1):
                self.residuals[u] += error * fabs(self.half[v * self.algebra.stride + u])
        return 0

    cdef inline bint binds(self, int u, int v, bint differ, int64_t limit) noexcept nogil:
        """Whether every state up to the limit relates two spins so. `convex.pxi` has the proof."""
        cdef size_t stride = self.algebra.stride
        # The second term covers the rounding of this line, and of the comparison below.
        cdef double room = limit - self.base
        room += 2 * self.rounding * (fabs(room) + fabs(self.base))
        cdef double lengths = self.inverse[u * stride + u] + self.inverse[v * stride + v]
        cdef double apart = lengths + (2 if differ else -2) * self.inverse[u * stride + v]
        cdef double length = 2 - self.residuals[u] - self.residuals[v]
        return length > 0 and length * length > room * (apart + 4 * self.rounding * lengths)

    cdef int advance(self) except -1 nogil:
        """Take one step, and factorise anew. False if rounding has ended the search."""
        cdef size_t i
        cdef double shortest = min(self.moments_length, self.shifts_length)
        cdef double aim = 0.1 if shortest == 1 else 0.25 if shortest > 0.6 else 0.45
        self.system = self.moments
        for i in range(self.system.size()):
            self.system[i] *= self.inverse[i]
        if not self.algebra.factorise(self.system):
            return False
        self.algebra.clear(self.moments_step)
        self.shifts_step.assign(self.size, 0)
        find_direction(self, 0)
        find_direction(self, aim * self.gap / self.size)

        self.moments_length = longest_step(self, self.moments_length, True)
        self.shifts_length = longest_step(self, self.shifts_length, False)
        if not (self.moments_length and self.shifts_length):
            return False
        for i in range(self.moments.size()):
            self.moments[i] += self.moments_length * self.moments_step[i]
        for i in range(<size_t>self.size):
            self.shifts[i] += self.shifts_length * self.shifts_step[i]
        return self.factorise() and self.invert() == 0 and measure_gap(self)


cdef int measure_gap(Relaxation self) except -1 nogil:
    cdef CutEdge edge
    cdef size_t i
    self.gap = 0
    for edge in self.edges:
        self.gap -= self.moments[edge.u * self.algebra.stride + edge.v] * edge.weight / 2
    for i in range(<size_t>self.size):
        self.gap += self.shifts[i]
    spend(self.algebra.clock, 3 * self.moments.size())
    return self.gap > 0


cdef int find_direction(Relaxation self, double target) except -1 nogil:
    """Newton's step towards Z X = target I, with the last direction for the second-order term."""
    cdef size_t stride = self.algebra.stride, at
    cdef double* step = self.moments_step.data()
    cdef vector[double] before = self.shifts_step
    cdef double total
    cdef int i, j
    for i in range(self.size):
        at, total = i * stride, 0
        for j in range(self.size):
            total += self.inverse[at + j] * step[at + j] * before[j]
        self.shifts_step[i] = target * self.inverse[at + i] - 1 - total
    self.algebra.solve(self.system, self.shifts_step.data())

    self.scratch.resize(self.moments.size())
    for i in range(self.size):
        for at in range(i * stride, (i + 1) * stride):
            self.scratch[at] = self.shifts_step[i] * self.moments[at] + before[i] * step[at]
            step[at] = target * self.inverse[at] - self.moments[at]
    self.algebra.subtract_product(self.moments_step, self.inverse, self.scratch)
    for i in range(self.size):
        step[i * stride + i] = 0
        for j in range(i):
            step[i * stride + j] = step[j * stride + i] = (
                step[i * stride + j] + step[j * stride + i]
            ) / 2
    return spend(self.algebra.clock, 3 * self.moments.size())


cdef double longest_step(Relaxation self, double last, bint of_moments) except -1 nogil:
    """How far X, or else Z, can go along its direction and stay positive definite; or 0."""
    cdef double length = min(1.0, last / (BACKTRACK * BACKTRACK)), trial
    cdef vector[double] shifts = self.shifts
    cdef size_t i
    while length > SHORTEST_STEP:
        trial = OVERSHOOT * length
        if of_moments:
            for i in range(self.moments.size()):
                self.scratch[i] = self.moments[i] + trial * self.moments_step[i]
        else:
            for i in range(shifts.size()):
                shifts[i] = self.shifts[i] + trial * self.shifts_step[i]
            self.fill(self.scratch, shifts.data())
        spend(self.algebra.clock, self.scratch.size() // 2)
        if self.algebra.factorise(self.scratch):
            return length
        length *= BACKTRACK
    return 0


cdef inline double work_of_step(double size) noexcept nogil:
    return size * size * (0.15 * size + 30)


cdef inline double work_of_factor(double size) noexcept nogil:
    return size * size * (size / 150 + 6)


cdef inline void raise_to_base(Findings found, Relaxation relaxation) noexcept nogil:
    found.raise_bound(<int64_t>floor(max(relaxation.base, found.bound)))
