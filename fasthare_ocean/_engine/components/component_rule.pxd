from libc.math cimport INFINITY

from ..core.core cimport Rule, work_left
# from component: Component

cdef enum:
    NO_TURN = -1  # the price of a rule that has finished


cdef class ComponentRule(Rule):
    cdef double price  # of its next turn
    cdef double spent  # in its earlier turns

    cdef int examine(self, Component component) except -1 nogil
    cdef int start_from(self, Component component, const char* state) except -1 nogil


cdef inline int ask_again(ComponentRule rule, double work) noexcept nogil:
    """Book a turn of at least this much work. News brings it forward."""
    rule.price = work
    return 0


cdef inline int await_news(ComponentRule rule) noexcept nogil:
    return ask_again(rule, INFINITY)


cdef inline bint affords(ComponentRule rule, double work) noexcept nogil:
    """Whether this much is left of the turn. If not, book one that has it."""
    if work > work_left(rule):
        ask_again(rule, work)
    return work <= work_left(rule)
