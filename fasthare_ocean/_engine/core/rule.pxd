from libc.stdint cimport int64_t

# from budget: Budget
# from candidates: Edge
# from graph: Graph


cdef class Rule:
    cdef Graph graph
    cdef Budget budget  # open during its turns; the local rules have none
    cdef int removed
    cdef double seconds
    cdef bint out_of_budget  # whether its budget left something untried


cdef class VertexRule(Rule):
    cdef int examine(self, int v) except -1 nogil


cdef class FirstRule(VertexRule):
    cdef int examine_again(self, int v) except -1 nogil


cdef class EdgeRule(Rule):
    cdef int examine(self, Edge* edge) except -1 nogil


cdef class GraphRule(Rule):
    cdef bint is_funded
    cdef bint thorough  # whether the effort has passed that of "default"
    cdef int left_at_last_sweep

    cdef int shortcut(self) except -1 nogil
    cdef int apply(self) except -1 nogil
    cdef int last_resort(self) except -1 nogil
    cdef void notice(self, int v) noexcept nogil
    cdef bint sweep_is_due(self) noexcept nogil


cdef inline int64_t work_left(Rule rule) noexcept nogil:
    return rule.budget.ends_at - rule.graph.clock.work
