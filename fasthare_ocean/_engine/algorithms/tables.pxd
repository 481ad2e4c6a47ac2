from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.compiled.core cimport Boundary, Graph


cdef struct Solved:
    size_t choices  # where its table starts in `choices`
    double least  # of its sums so far
    double magnitude  # the absolute weight of the edges at its subtree
    int boundary  # its place in `boundaries`, if its separator has at most three vertices


cdef class Tables:
    cdef Graph graph
    cdef EliminationTree tree
    cdef vector[int] order
    cdef vector[Solved] solved
    cdef vector[Boundary] boundaries
    cdef vector[uint8_t] choices
    cdef vector[uint8_t] signs

    cdef vector[double] stack  # the sums of the open nodes, up to `height`
    cdef size_t height
    cdef vector[double] costs  # the table of the node closed last
    cdef vector[int] index
    cdef vector[signed char] bit_of

    cdef int solve(self, int root) except -1 nogil
    cdef int trace(self, int root) except -2 nogil
