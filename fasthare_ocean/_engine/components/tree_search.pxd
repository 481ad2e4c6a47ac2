from libc.stdint cimport int64_t

from ..core.core cimport spend
# from component: Component
# from component_rule: ComponentRule
# from findings: cutoff


cdef class TreeSearch(ComponentRule):
    cdef int64_t root_bound  # the search's own bound, before it branches
    cdef int64_t limit  # on the energy, in this pass
    cdef int64_t pause_at  # on the clock

    cdef bint is_set_up, in_pass
    cdef bint is_shared, is_busy, gave_up  # this pass, among the helpers; and a helper's state
    cdef int64_t cleared  # the limit of the last pass that finished
    cdef double rise  # from there to the next
    cdef double searched, used, allowed  # work: in all passes, in this one, and the most for it
    cdef double log_work, growth  # of the last pass, and its rise for each unit of the limit

    cdef int set_up(self, Component component) except -1 nogil
    cdef int begin_pass(self, Component component) except -1 nogil
    cdef int explore(self, Component component) except -1 nogil
    cdef int split(self, TreeSearch other, bint keeps_any) except -1 nogil


cdef inline int may_go_on(TreeSearch search, int64_t work) except -1 nogil:
    spend(search.clock, work)
    return search.clock.work < search.pause_at


cdef inline int offer_state(TreeSearch search, const char* state) except -1 nogil:
    """This may lower the limit."""
    search.found.offer(state)
    search.limit = min(search.limit, cutoff(search.found))
    return 0
