from libcpp.vector cimport vector

from ..components.components cimport ComponentRule, Qubo
from ..core.core cimport Clock


cdef class Groups:
    cdef vector[char] conflicts  # beside the couplers
    cdef int conflict_count  # of pairs
    cdef vector[vector[int]] cliques  # overlapping
    cdef vector[vector[int]] parts  # each variable is in one, be it alone
    cdef vector[int] part_of

    cdef int find(self, Qubo qubo, Clock clock) except -1 nogil


cdef void* groups_of(ComponentRule rule) except NULL with gil
