from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.clock cimport Clock
from fasthare_ocean._engine.core.queue cimport Queue


cdef struct Pipe:
    int head
    int reverse
    int64_t residual


cdef class Flow:
    cdef Clock clock
    cdef vector[int] first_pipe  # by node, and one more
    cdef vector[Pipe] pipes
    cdef vector[int64_t] supply  # from the source if positive, to the sink if negative

    cdef vector[int] labels
    cdef vector[int] undecided, reached
    cdef Queue active

    cdef int maximise(self) except -1 nogil


cdef inline bint on_source_side(Flow flow, int node) noexcept nogil:
    """Of the minimum cut that `maximise` found."""
    return flow.labels[node] == INT_MAX
