from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.clock cimport Clock
from fasthare_ocean._engine.core.queue cimport Queue


# Node 2 i + side is a literal of variable i: side 0 for spin +1, side 1 for -1. One link stands for
# two arcs, numbered 2 link + side by the side they leave from.
cdef struct Link:
    int head  # of the arc from side 0
    int reverse  # of the arc from side 0
    int64_t residual[2]


cdef struct Branch:
    int parent  # the arc towards the root, or ROOT, or NO_PARENT
    int tree
    int checked  # when `depth` was last known to be right
    int depth


cdef class Flow:
    cdef Clock clock
    cdef vector[int] first_link
    cdef vector[Link] links
    cdef vector[int64_t] supply  # from the source if positive, to the sink if negative

    cdef vector[Branch] branches
    cdef Queue active
    cdef vector[int] orphans
    cdef int augmentations

    cdef int maximise(self) except -1 nogil


cdef inline int first_arc(Flow flow, int node) noexcept nogil:
    return 2 * flow.first_link[node >> 1] + (node & 1)


cdef inline int end_arc(Flow flow, int node) noexcept nogil:
    return 2 * flow.first_link[(node >> 1) + 1]


cdef inline int head(Flow flow, int arc) noexcept nogil:
    return flow.links[arc >> 1].head ^ (arc & 1)


cdef inline int reverse(Flow flow, int arc) noexcept nogil:
    return flow.links[arc >> 1].reverse ^ (arc & 1)


cdef inline int64_t* residual(Flow flow, int arc) noexcept nogil:
    return &flow.links[arc >> 1].residual[arc & 1]
