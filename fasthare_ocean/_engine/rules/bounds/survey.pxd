from cpython.ref cimport PyObject
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.graph cimport Graph
from fasthare_ocean._engine.core.rule cimport SearchRule
from fasthare_ocean._engine.rules.bounds.incumbent cimport LocalSearch
from fasthare_ocean._engine.rules.bounds.piece cimport Piece

cdef enum Effort:
    GLANCE = 1
    THOROUGH = 2


cdef class Survey:
    cdef Graph graph
    cdef bint deep
    cdef int members
    cdef LocalSearch search
    cdef public double incumbent_reads
    cdef double whole_read
    cdef double read  # the work that budgets count as one read
    cdef double spent, spent_on_incumbents

    cdef list pieces  # keeps alive what `listed` points to
    cdef vector[PyObject*] listed
    cdef int left, steps  # when the pieces were listed
    cdef bint complete  # whether no piece was too large
    cdef vector[signed char] spins  # by vertex, of the last incumbent; or 0
    cdef list floors

    cdef int start_from(self, Piece piece, const char* state) except -1 nogil
    cdef int refresh(self) except -1 nogil
    cdef int improve(self, Piece piece, Effort effort) except -1 nogil


cdef class PieceRule(SearchRule):
    cdef Survey survey
    cdef int64_t bit
    cdef double reads  # its budget, before `deep`
    cdef double spent
    cdef vector[int] size_seen  # by vertex: that of its piece at the last turn
    cdef int64_t give_up_at  # on the clock, for the piece in hand

    cdef int examine(self, Piece piece) except -1 nogil
    cdef int is_much_smaller(self, Piece piece) except -1 nogil
    cdef int improve(self, Piece piece, Effort effort) except -1 nogil


cdef inline int64_t work_left(PieceRule rule) noexcept nogil:
    return rule.give_up_at - rule.graph.clock.work


cdef inline bint affords(PieceRule rule, double work) noexcept nogil:
    """Whether this much is left of the budget. If not, the budget has stopped the rule."""
    rule.out_of_budget |= work > work_left(rule)
    return work <= work_left(rule)
