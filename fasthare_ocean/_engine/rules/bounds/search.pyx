"""Drives a search that lists every state of a piece up to some energy.

A pass that reaches the rivals' energy has seen them all, which settles the piece. If that is not
quick, the limit rises from the bound in passes that each take a few times the work of the last.
Those find good incumbents early, prove a lower bound, and show when the rest is hopeless.

Which search suits a piece is hard to tell, so each has a short turn before any has a long one.
"""

from libc.math cimport frexp

from fasthare_ocean._engine.rules.bounds.survey cimport THOROUGH, work_left

cdef double SHORT_TURN = 0.125  # of the budget
cdef double DOUBLINGS_PER_PASS = 2.2
cdef double DOUBLINGS_OF_HOPE = 3  # how far beyond the budget an estimate may be


cdef enum Ending:
    FAILED  # with an exception
    FINISHED
    UNFINISHED
    HOPELESS


cdef class TreeSearch(PieceRule):
    cdef int set_up(self, Piece piece) except -1 nogil:
        """Return whether the search suits the piece. If so, set `floor`, and find an incumbent."""
        raise NotImplementedError

    cdef int explore(self, Piece piece) except -1 nogil:
        """Offer every state up to `limit`, or return False when the pass runs out of work."""
        raise NotImplementedError

    cdef int examine(self, Piece piece) except -1 nogil:
        if not self.set_up(piece):
            return 0
        piece.raise_bound(self.floor)
        cdef int64_t budget = work_left(self)
        if not piece.waiting & self.bit:
            self.give_up_at -= <int64_t>((1 - SHORT_TURN) * budget)
        cdef Ending ending = deepen(self, piece, budget)
        if ending == FINISHED:
            return piece.conclude()
        if ending == UNFINISHED and not piece.waiting & self.bit:
            piece.waiting |= self.bit
        else:
            self.out_of_budget = True
        return 0


cdef Ending deepen(TreeSearch search, Piece piece, int64_t budget) except FAILED nogil:
    cdef int64_t step = piece.step, cleared = round_down(search.floor - 1, step), start
    cdef int64_t allowed = work_left(search) // 8, used
    cdef double rise = ceiling(piece) - cleared, doublings, last_doublings = 0, slope
    while piece.bound <= ceiling(piece) and cleared + step <= ceiling(piece):
        if work_left(search) <= 0:
            rise = ceiling(piece) - search.floor
            if is_wide(piece) and cleared - search.floor < rise * (0.4 if search.deep else 0.55):
                return HOPELESS  # a few more doublings will not cover the rest
            return UNFINISHED
        start = search.graph.clock.work
        search.limit = ceiling(piece)
        if 1.3 * rise < search.limit - cleared:
            search.limit = cleared + max(round_down(<int64_t>rise, step), step)
        search.pass_ends_at = search.give_up_at
        if search.limit >= cleared + 2 * step:
            search.pass_ends_at = min(start + allowed, search.give_up_at)
        if not search.explore(piece):
            search.improve(piece, THOROUGH)
            rise = (min(search.limit, ceiling(piece)) - cleared) / (3.0 if last_doublings else 10.0)
            allowed += allowed // 2
            continue

        rise, cleared = search.limit - cleared, round_down(search.limit, step)
        piece.raise_bound(cleared + 1)
        used = search.graph.clock.work - start
        doublings = rough_log2(used + 1)
        slope = (doublings - last_doublings) / rise if last_doublings and rise > 0 else 0
        last_doublings, allowed = doublings, max(allowed, 16 * used)
        rise = min(2 * rise, DOUBLINGS_PER_PASS / slope) if slope > 0 else 2 * rise
        # The growth of a tree slows down, so only half of it is counted on.
        doublings += slope * (ceiling(piece) - cleared) / 2
        doublings -= rough_log2(budget)
        if is_wide(piece) and 200 * used > budget and doublings > DOUBLINGS_OF_HOPE:
            return HOPELESS
    return FINISHED


cdef inline bint is_wide(Piece piece) noexcept nogil:
    """Across a gap of a step or two, one lucky state can end the search at any time."""
    return ceiling(piece) - piece.bound > 2 * piece.step


cdef inline int64_t round_down(int64_t energy, int64_t step) noexcept nogil:
    return energy - (energy % step + step) % step


cdef inline double rough_log2(double value) noexcept nogil:
    """Unlike the C library's logarithm, this is the same everywhere."""
    cdef int power
    value = frexp(value, &power)
    return power + 2 * value - 2
