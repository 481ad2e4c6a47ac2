from libc.stdint cimport int64_t

from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.rules.bounds.piece cimport Piece, ceiling
from fasthare_ocean._engine.rules.bounds.survey cimport PieceRule


cdef class TreeSearch(PieceRule):
    cdef int64_t floor  # the search's own bound, before it branches
    cdef int64_t limit  # on the energy, in this pass
    cdef int64_t pass_ends_at  # on the clock

    cdef int set_up(self, Piece piece) except -1 nogil
    cdef int explore(self, Piece piece) except -1 nogil


cdef inline int may_go_on(TreeSearch search, int64_t work) except -1 nogil:
    spend(search.graph.clock, work)
    return search.graph.clock.work < search.pass_ends_at


cdef inline int reach(TreeSearch search, Piece piece, const char* state) except -1 nogil:
    """Offer a state, which may lower the limit."""
    piece.offer(state)
    search.limit = min(search.limit, ceiling(piece))
    return 0
