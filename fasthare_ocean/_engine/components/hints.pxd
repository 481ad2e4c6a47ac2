from ..core.core cimport Graph

cdef enum:
    FEW_CONFLICTS
    SOME_CONFLICTS
    MOSTLY_GROUPS  # of three or more


cdef int hint_of(Graph graph) except -1 nogil
