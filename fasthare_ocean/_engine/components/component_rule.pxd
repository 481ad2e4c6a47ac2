from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from ..core.core cimport Clock
# from component: Component
# from findings: Findings

cdef enum:
    NO_TURN = -1  # the work needed by a rule that has finished
    HELPERS = 8  # whatever the threads, so that those change no result


cdef class ComponentRule:
    cdef Component component
    cdef Clock clock  # has counted all of its turns
    cdef Findings found
    cdef int64_t ends_at  # this turn, on the clock
    cdef double work_needed  # for the next turn
    cdef object descent
    cdef list helpers  # more of its kind, which search subtrees
    cdef void* places[HELPERS]  # the same, for use without the GIL

    cdef int examine(self, Component component) except -1 nogil
    cdef int help(self) except -1 nogil
    cdef int enlist(self) except -1 nogil
    cdef int run_helpers(self) except -1 nogil
    cdef int start_from(self, const char* state) except -1 nogil


cdef inline int64_t left_of_turn(ComponentRule rule) noexcept nogil:
    return rule.ends_at - rule.clock.work


cdef inline int ask_again(ComponentRule rule, double work) noexcept nogil:
    """Book a turn of at least this much work. News brings it forward."""
    rule.work_needed = work
    return 0


cdef inline int await_news(ComponentRule rule) noexcept nogil:
    return ask_again(rule, INFINITY)


cdef inline bint affords(ComponentRule rule, double work) noexcept nogil:
    """Whether this much is left of the turn. If not, book one that has it."""
    if work > left_of_turn(rule):
        ask_again(rule, work)
    return work <= left_of_turn(rule)
