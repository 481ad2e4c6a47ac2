from fasthare_ocean._engine.core.candidates cimport Edge
from fasthare_ocean._engine.core.graph cimport Graph


cdef class Rule:
    cdef Graph graph
    cdef readonly int removed
    cdef readonly double seconds
    cdef readonly bint out_of_budget  # whether its budget left something untried


cdef class VertexRule(Rule):
    cdef int examine(self, int v) except -1 nogil


cdef class FirstRule(VertexRule):
    cdef int examine_again(self, int v) except -1 nogil


cdef class EdgeRule(Rule):
    cdef int examine(self, Edge* edge) except -1 nogil


cdef class SearchRule(Rule):
    cdef bint deep
    cdef int left_at_last_sweep

    cdef int shortcut(self) except -1 nogil
    cdef int search(self) except -1 nogil
    cdef int last_resort(self) except -1 nogil
    cdef int long_shot(self) except -1 nogil
    cdef void notice(self, int v) noexcept nogil
    cdef bint sweep_is_due(self) noexcept nogil
