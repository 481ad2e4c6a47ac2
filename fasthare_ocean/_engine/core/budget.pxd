# The one kind of budget: an amount of work on the clock, which runs down only while it is open.

from libc.stdint cimport int64_t

# from clock: Clock


cdef struct Budget:
    int64_t left  # while it is closed
    int64_t ends_at  # while it is open


cdef inline void grant(Budget* budget, double work) noexcept nogil:
    """No budget grows past centuries of work, so that sums of them cannot overflow."""
    cdef int64_t added = <int64_t>min(work, 2.0**61 - budget.left)
    budget.left += added
    budget.ends_at += added


cdef inline void open_budget(Budget* budget, Clock clock) noexcept nogil:
    budget.ends_at = clock.work + budget.left


cdef inline void close_budget(Budget* budget, Clock clock) noexcept nogil:
    budget.left = budget.ends_at - clock.work
