"""List the states that the convex bound leaves, and keep what the best of them share.

Proof. A state up to the limit has |Rs|^2 <= limit - base (`relaxation.pyx`, rounding included). R
is triangular, so setting spins from the last one back completes one square of that sum at each
step. A branch is dropped only once its squares are too large, so every such state is met.

Spins with small pivots are set last, since a wrong value costs least there. That also keeps the
slack of each constraint together, after the variables that decide it.
"""

from libc.math cimport fabs, floor
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.core.graph cimport Graph
from fasthare_ocean._engine.rules.bounds.dense cimport Algebra, subtract_row
from fasthare_ocean._engine.rules.bounds.piece cimport Piece, ceiling
from fasthare_ocean._engine.rules.bounds.relaxation cimport (
    Relaxation, keep_shifts, work_of_step
)
from fasthare_ocean._engine.rules.bounds.search cimport TreeSearch, may_go_on, reach
from fasthare_ocean._engine.rules.bounds.survey cimport GLANCE, affords


cdef struct Level:
    double other  # the squares so far with the spin not tried yet, or negative once it has been
    int stale  # the highest position whose spin has changed since this row was summed


cdef class Ellipsoid(TreeSearch):
    cdef Relaxation relaxation
    cdef vector[int] order
    cdef vector[char] state
    cdef vector[double] spins
    cdef vector[double] tails  # at (i, j): the sum of R[i, k] s_k over k >= j
    cdef vector[Level] levels

    def __init__(self, Graph graph, bint deep):
        self.relaxation = Relaxation(Algebra(graph.clock))
        self.reads = 50

    cdef int set_up(self, Piece piece) except -1 nogil:
        cdef int position
        if not (self.find_shifts(piece) and affords(self, work_of_step(piece.size + 1))):
            return False
        self.choose_order(piece)
        self.state.resize(piece.size)
        self.relaxation.load(piece, &self.order)
        self.relaxation.shifts.clear()
        for position in self.order:
            self.relaxation.shifts.push_back(piece.shifts[position])
        if not self.relaxation.factorise():
            return False
        self.floor = <int64_t>floor(max(self.relaxation.base, -2.0**58))
        return True

    cdef int find_shifts(self, Piece piece) except -1 nogil:
        """`convex` leaves its own, if it has run."""
        cdef double step = work_of_step(piece.size + 1)
        if piece.shifts.empty() and not piece.out_of_reach and affords(self, 20 * step):
            self.improve(piece, GLANCE)
            if self.relaxation.start(piece):
                while keep_shifts(self.relaxation, piece) and affords(self, 4 * step):
                    if ceiling(piece) < self.relaxation.base or not self.relaxation.advance():
                        break
        return not (piece.shifts.empty() or piece.out_of_reach)

    cdef int choose_order(self, Piece piece) except -1 nogil:
        """Eliminate the smallest pivot of Z first, and the anchor last."""
        cdef int size = piece.size + 1, done, least, k, u
        self.relaxation.load(piece, NULL)
        cdef size_t stride = self.relaxation.algebra.stride
        cdef double* matrix = self.relaxation.couplings.data()
        cdef double* row
        self.order.clear()
        for k in range(size):
            matrix[k * (stride + 1)] = piece.shifts[k]
            self.order.push_back((k + 1) % size)
        cdef int* order = self.order.data()
        for done in range(size - 1):
            spend(self.graph.clock, size * (size - done) // 3)
            least = done
            for k in range(done, size - 1):
                if matrix[order[k] * (stride + 1)] < matrix[order[least] * (stride + 1)]:
                    least = k
            order[done], order[least] = order[least], order[done]
            row = matrix + order[done] * stride
            if row[order[done]] > 0:
                for u in order[done + 1:size - 1]:
                    subtract_row(matrix + u * stride, row, row[u] / row[order[done]], 1, size)
        return 0

    cdef double room(self) noexcept nogil:
        cdef double room = self.limit - self.relaxation.base
        return room + self.relaxation.rounding * (fabs(room) + fabs(self.relaxation.base))

    cdef int explore(self, Piece piece) except -1 nogil:
        cdef int anchor = piece.size, at = anchor, j, work = 0
        cdef size_t stride = self.relaxation.algebra.stride, width = anchor + 2
        self.spins.assign(anchor + 1, 1)
        self.tails.assign(width * width, 0)
        self.levels.assign(anchor + 1, Level(-1, anchor))
        cdef double* factor = self.relaxation.factor.data()
        cdef double* spins = self.spins.data()
        cdef Level* levels = self.levels.data()
        cdef double* tail
        cdef double room = self.room(), pivot = factor[anchor * stride + anchor], pull
        cdef double squares = pivot * pivot
        while True:
            if squares <= room and at == 0:
                for j in range(anchor):
                    self.state[self.order[j] - 1] = spins[j] < 0
                reach(self, piece, self.state.data())
                room, work = self.room(), work + anchor
            elif squares <= room:
                at -= 1
                tail, pull = &self.tails[at * width], self.tails[at * width + levels[at].stale + 1]
                for j in range(levels[at].stale, at, -1):
                    pull += factor[at * stride + j] * spins[j]
                    tail[j] = pull
                work += 9 + levels[at].stale - at
                if at:
                    levels[at - 1].stale = max(levels[at - 1].stale, levels[at].stale)
                pivot, spins[at] = factor[at * stride + at], -1 if pull > 0 else 1
                levels[at].stale = at + 1
                levels[at].other = squares + (pivot + fabs(pull)) * (pivot + fabs(pull))
                squares += (pivot - fabs(pull)) * (pivot - fabs(pull))
                continue
            if work > 2000:
                if not may_go_on(self, work):
                    return False
                work = 0
            while not 0 <= levels[at].other <= room:
                if at == anchor:
                    return True
                at += 1
            squares, levels[at].other, spins[at] = levels[at].other, -1, -spins[at]
