from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.pieces.elimination cimport EliminationTree
from fasthare_ocean._engine.core.graph cimport Boundary, Graph


cdef struct Solved:
    size_t choices  # where its table starts in `choices`
    size_t energies  # where its table starts in `stack`, until its parent takes it
    double magnitude
    int boundary  # its place in `boundaries`, if its separator has at most three vertices


cdef class Tables:
    cdef Graph graph
    cdef EliminationTree tree
    cdef vector[int] order
    cdef vector[Solved] solved
    cdef vector[Boundary] boundaries
    cdef vector[uint8_t] choices
    cdef vector[uint8_t] signs

    cdef vector[double] stack, up, down
    cdef vector[int] index
    cdef vector[signed char] bit_of

    cdef int solve(self, int root) except -1 nogil
    cdef int trace(self, int root) except -2 nogil
