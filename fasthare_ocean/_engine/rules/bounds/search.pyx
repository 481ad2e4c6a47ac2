"""Drives a search that lists every state of a piece up to some energy.

A pass that reaches the rivals' energy has seen them all, which settles the piece. If that is not
quick, the limit rises from the bound in passes that each take a few times the work of the last.
Those find good incumbents early, prove a lower bound, and show when the rest is hopeless.
"""

from libc.math cimport frexp

from fasthare_ocean._engine.rules.bounds.survey cimport THOROUGH, affords, work_left

cdef double DOUBLINGS_PER_PASS = 2.2


cdef class TreeSearch(PieceRule):
    cdef int set_up(self, Piece piece) except -1 nogil:
        """Return whether the search suits the piece. If so, it has an incumbent and a bound."""
        raise NotImplementedError

    cdef int explore(self, Piece piece) except -1 nogil:
        """Offer every state up to `limit`, or return False when the pass runs out of work."""
        raise NotImplementedError

    cdef int examine(self, Piece piece) except -1 nogil:
        if not self.set_up(piece):
            return 0
        cdef int64_t budget = work_left(self), allowed = budget // 32, start, asked
        cdef int64_t cleared = piece.bound - piece.step
        cdef double rise = ceiling(piece) - cleared, doublings, last_doublings = 0, slope
        while cleared + piece.step <= ceiling(piece):
            if not affords(self, 1):
                return 0
            start = self.graph.clock.work
            asked = <int64_t>min(max(rise, piece.step), 2.0**60) // piece.step * piece.step
            self.limit = ceiling(piece) if 1.3 * asked > ceiling(piece) - cleared else cleared + asked
            self.pass_ends_at = self.give_up_at
            if self.limit >= cleared + 2 * piece.step or piece.effort < THOROUGH:
                self.pass_ends_at = min(start + allowed, self.give_up_at)
            if not self.explore(piece):
                self.improve(piece, THOROUGH)
                rise = min(self.limit, ceiling(piece)) - cleared
                rise /= 4
                allowed += allowed // 2
                continue

            rise, cleared = self.limit - cleared, self.limit - self.limit % piece.step
            cleared -= piece.step if cleared > self.limit else 0
            piece.raise_bound(cleared + 1)
            doublings = rough_log2(self.graph.clock.work - start + 1)
            slope = (doublings - last_doublings) / rise if last_doublings else 0
            last_doublings = doublings
            allowed = max(allowed, 16 * (self.graph.clock.work - start))
            rise = min(2 * rise, DOUBLINGS_PER_PASS / slope) if slope > 0 else 2 * rise
            # The growth of a tree slows down, so only half of it is counted on.
            doublings += slope * (ceiling(piece) - cleared) / 2
            if 12 * work_left(self) < 11 * budget and doublings > rough_log2(budget) + 2:
                self.out_of_budget = True
                return 0
        return piece.conclude()


cdef inline double rough_log2(double value) noexcept nogil:
    """Unlike the C library's logarithm, this is the same everywhere."""
    cdef int power
    value = frexp(value, &power)
    return power + 2 * value - 2
