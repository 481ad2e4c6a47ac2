from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.graph cimport Graph
from fasthare_ocean._engine.rules.flow.flow cimport Flow

cdef enum:
    BITS = 59  # for the absolute weight of a vertex; the rest is room for sums


cdef class Network(Flow):
    cdef Graph graph
    cdef vector[int] vertex_of  # by variable; the caller lists whole components here
    cdef const signed char* gauge
    cdef int power  # capacities are weights times 2^power, rounded down
    cdef int64_t rounded  # how many that has changed, counting a coupler from both ends

    cdef int build(self, const signed char* gauge) except -1 nogil
    cdef int maximise_exactly(self) except -1 nogil
