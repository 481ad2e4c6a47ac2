"""The convex bound: merge the pairs that no rival parts, and solve a piece that has no rival.

Every state costs at least base + |Rs|^2 (`relaxation.pyx`). Let t be the incumbent's s_u s_v, and
a = e_u - t e_v. If base + 4 / (a' Z^-1 a) is above every rival's energy, merge with s_u = t s_v.

Proof. A state that breaks the merge has |a's| = 2. With R'w = a, that is |w'Rs| <= |w| |Rs|, and
|w|^2 = a' Z^-1 a. So the state is no rival, and `piece.pyx` shows that this is enough.

Rounding. The computed w_u solves R'w = e_u up to a residual whose absolute sum is at most
g (|R|1)'|w_u|, which comes off the 2. The computed |w|^2 is within 2 g (|w_u|^2 + |w_v|^2).

Each step of the search is tested: the middle ones prove most, as Z is nearly singular at the end.
All this holds for any function below the energy, such as `cuts.pyx` gives.
"""

from libc.math cimport fabs, floor
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.core.graph cimport Graph
from fasthare_ocean._engine.rules.bounds.cuts cimport find_cuts, work_of_round
from fasthare_ocean._engine.rules.bounds.dense cimport Algebra
from fasthare_ocean._engine.rules.bounds.dive cimport dive
from fasthare_ocean._engine.rules.bounds.piece cimport Piece, ceiling
from fasthare_ocean._engine.rules.bounds.relaxation cimport (
    Relaxation, keep_shifts, work_of_step
)
from fasthare_ocean._engine.rules.bounds.survey cimport (
    GLANCE, THOROUGH, PieceRule, affords, work_left
)

cdef enum:
    FEWEST_STEPS = 10  # the search does not start without the budget for these
    MOST_STEPS = 60
    FEWEST_ROUNDS = 200  # of the search for cuts
    ROUNDS = 400
    NOISY_DIVES = 8

# A mean shift is about the cost of one flip. A smaller gap marks penalties, where cuts fail.
cdef double FEWEST_FLIPS = 0.5
cdef double MOST_FLIPS = 15

# The search ends when the bound can close no more than this share of its distance to the rivals.
cdef double LEAST_PROMISE = 0.05


cdef class Convex(PieceRule):
    cdef Relaxation relaxation
    cdef vector[int] labels  # by position: equal for those merged
    cdef int merged
    cdef double flips  # how far the bound will stay below the incumbent, in mean shifts
    cdef vector[char] wants_cuts  # by vertex, so that it outlasts a few merges

    def __init__(self, Graph graph, bint deep):
        self.relaxation = Relaxation(Algebra(graph.clock))
        self.reads = 70

    cdef int examine(self, Piece piece) except -1 nogil:
        """Cuts cost several times the plain bound, so they wait for a second turn."""
        cdef double steps = FEWEST_STEPS * work_of_step(piece.size + 1), rounds
        cdef double round_ = work_of_round(piece.size + 1)
        cdef int v
        self.wants_cuts.resize(self.graph.size)
        if not piece.waiting & self.bit:
            if (self.is_much_smaller(piece) or self.deep) and affords(self, steps):
                self.improve(piece, GLANCE)
                self.flips = 0
                self.follow_path(piece)
                for v in piece.vertices:
                    self.wants_cuts[v] = self.flips > FEWEST_FLIPS and not piece.out_of_reach
            if self.wants_cuts[piece.vertices[0]] and not piece.concluded:
                piece.waiting |= self.bit
        elif affords(self, 2 * steps + FEWEST_ROUNDS * round_):
            rounds = min((work_left(self) - 2 * steps) / round_, ROUNDS * (3 if self.deep else 1))
            self.improve(piece, GLANCE)
            find_cuts(self.relaxation, piece, <int>rounds)
            piece.shifts.clear()
            self.follow_path(piece)
            if not piece.concluded:
                piece.waiting |= -self.bit  # the rules after this one have a new bound to search
        return 0

    cdef int follow_path(self, Piece piece) except -1 nogil:
        cdef double step = work_of_step(piece.size + 1)
        cdef int position
        if not self.relaxation.start(piece):
            return 0
        self.merged = 0
        self.labels.clear()
        for position in range(piece.size + 1):
            self.labels.push_back(position)
        for _ in range(MOST_STEPS):
            if self.relaxation.gap < ceiling(piece) - self.relaxation.base:
                self.round_off(piece, NULL)
            if self.test(piece):
                return 0
            piece.out_of_reach = self.is_hopeless(piece)
            if piece.out_of_reach:
                return 0
            if self.has_stalled(piece) and self.try_harder(piece) and self.test(piece):
                return 0
            if self.has_stalled(piece) or not (affords(self, step) and self.relaxation.advance()):
                return 0
        return 0

    cdef bint is_hopeless(self, Piece piece) noexcept nogil:
        """Whether the bound will stay far behind another, or many flips below the rivals."""
        cdef double distance = piece.energy - self.relaxation.base - self.relaxation.gap
        cdef double flip = 0, shift
        for shift in self.relaxation.shifts:
            flip += shift / self.relaxation.size
        self.flips = distance / flip
        if self.flips > MOST_FLIPS and not self.deep:
            return True
        return distance > 2 * (piece.energy - piece.bound)

    cdef bint has_stalled(self, Piece piece) noexcept nogil:
        return self.relaxation.gap < LEAST_PROMISE * (ceiling(piece) - self.relaxation.base)

    cdef int try_harder(self, Piece piece) except -1 nogil:
        """Return whether a better incumbent was found."""
        cdef int64_t before = piece.energy
        if self.merged or piece.effort >= THOROUGH:
            return False
        for _ in range(NOISY_DIVES):
            self.round_off(piece, &self.survey.search.seed)
        self.improve(piece, THOROUGH)
        return piece.energy < before

    cdef int round_off(self, Piece piece, uint64_t* seed) except -1 nogil:
        cdef vector[char] state
        dive(self.relaxation, seed, state)
        return self.survey.start_from(piece, state.data())

    cdef int test(self, Piece piece) except -1 nogil:
        """Merge what the shifts prove. Return whether it is time to start on a smaller piece."""
        keep_shifts(self.relaxation, piece)
        piece.raise_bound(<int64_t>floor(max(self.relaxation.base, piece.bound)))
        if piece.bound > ceiling(piece):
            piece.conclude()
            return True
        self.merge_pairs(piece)
        return 3 * self.merged > piece.size

    cdef int merge_pairs(self, Piece piece) except -1 nogil:
        cdef size_t stride = self.relaxation.algebra.stride
        cdef double* inverse = self.relaxation.inverse.data()
        cdef double rounding = 2 * self.relaxation.rounding, lengths, apart, reach
        # The second term covers the rounding of this line, and of the comparison below.
        cdef double room = ceiling(piece) - self.relaxation.base
        room += rounding * (fabs(room) + fabs(self.relaxation.base))
        cdef vector[double] residuals
        cdef int size = self.relaxation.size, u, v
        cdef bint differ
        residuals.resize(size)
        for v in range(size):
            reach = rounding * self.relaxation.row_sums[v]
            for u in range(v + 1):
                residuals[u] += reach * fabs(self.relaxation.half[v * stride + u])
        for u in range(size):
            spend(self.graph.clock, 2 * size)
            for v in range(u + 1, size):
                differ = piece.best[v - 1] != (u and piece.best[u - 1])
                lengths = inverse[u * stride + u] + inverse[v * stride + v]
                apart = lengths + (2 if differ else -2) * inverse[u * stride + v]
                reach = 2 - residuals[u] - residuals[v]
                if reach > 0 and reach * reach > room * (apart + 2 * rounding * lengths):
                    self.merge(piece, u, v, differ)
        return 0

    cdef int merge(self, Piece piece, int u, int v, bint differ) except -1 nogil:
        cdef int gone = self.labels[v], position
        if gone == self.labels[u]:
            return 0
        if piece.tie(u - 1, v - 1, differ) if u else piece.fix(v - 1, differ):
            self.merged += 1
            for position in range(<int>self.labels.size()):
                if self.labels[position] == gone:
                    self.labels[position] = self.labels[u]
        return 0
