from libc.stdint cimport int64_t

from ..core.core cimport spend
# from component: Component, ceiling
# from component_rule: ComponentRule


cdef class TreeSearch(ComponentRule):
    cdef int64_t floor  # the search's own bound, before it branches
    cdef int64_t limit  # on the energy, in this pass
    cdef int64_t pause_at  # on the clock

    cdef bint is_set_up, in_pass
    cdef int64_t cleared  # the limit of the last pass that finished
    cdef double rise  # from there to the next
    cdef double searched, used, allowed  # work: in all passes, in this one, and the most for it
    cdef double doublings, slope  # of the work of the last pass, and for each unit of the limit

    cdef int set_up(self, Component component) except -1 nogil
    cdef int begin_pass(self, Component component) except -1 nogil
    cdef int explore(self, Component component) except -1 nogil


cdef inline int may_go_on(TreeSearch search, int64_t work) except -1 nogil:
    spend(search.graph.clock, work)
    return search.graph.clock.work < search.pause_at


cdef inline int reach(TreeSearch search, Component component, const char* state) except -1 nogil:
    """Offer a state, which may lower the limit."""
    component.offer(state)
    search.limit = min(search.limit, ceiling(component))
    return 0
