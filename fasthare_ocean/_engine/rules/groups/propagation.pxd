from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.clock cimport Clock
from fasthare_ocean._engine.rules.groups.network cimport Network


cdef class Propagation(Network):
    cdef Clock clock
    cdef int64_t limit  # values that only states above it have are ruled out
    cdef int64_t overbid
    cdef bint is_ready
    cdef bint backwards
    cdef int64_t removals
    cdef int failed_at  # the part that was left without a value
    cdef vector[int64_t] shares, lowest

    cdef int start(self, int64_t limit) except -1 nogil
    cdef int tighten(self, double patience, int64_t give_up_at) except -1 nogil
    cdef int shake(self, double strength, int sweeps, int64_t give_up_at) except -1 nogil
    cdef void rule_out(self, int value) noexcept nogil
    cdef int assume(self, int value) except -1 nogil
    cdef int best_value(self, int number) noexcept nogil
    cdef int read_state(self, vector[char]& state) except -1 nogil
