from libcpp.vector cimport vector

from fasthare_ocean._engine.core.graph cimport Graph

cdef enum:
    LARGEST_WINDOW = 32
    LARGEST_INTERIOR = 16


# An edge with at least one end in the interior, by places in `vertices`, with inner < outer.
cdef struct WindowEdge:
    int inner
    int outer
    double weight


cdef struct Member:
    int vertex
    bint may_join  # the interior
    int unseen  # its neighbours outside the window
    double share  # of its absolute weight that goes into the interior


cdef class Window:
    cdef Graph graph
    cdef int size
    cdef int interior
    cdef int[LARGEST_WINDOW] vertices  # the interior first
    cdef vector[WindowEdge] edges

    cdef Member[LARGEST_WINDOW] members
    cdef vector[signed char] place_of

    cdef int grow(self, int seed, int limit) except -1 nogil
