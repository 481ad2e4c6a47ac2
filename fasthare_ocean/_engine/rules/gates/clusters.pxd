cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.bounds.piece cimport Piece

cdef enum:
    LARGEST = 6  # so that a set of a cluster's states fits in 64 bits

# Bit i of a state is the value of members[i].
cdef struct Cluster:
    int size
    int members[LARGEST]
    int table  # where its costs start


@cython.final
cdef class Clusters:
    cdef vector[Cluster] items
    cdef vector[vector[int]] holders  # by variable: the clusters that it is in
    cdef int size  # of the piece
    cdef vector[char] links  # flags for each pair of variables, or 0 if it has no coupler

    cdef int find(self, Piece piece) except -1 nogil
    cdef inline char* row(self, int u) noexcept nogil
    cdef int link(self, Piece piece) except -1 nogil
    cdef int list_common(self, Piece piece, int u, int v, vector[int]& common) except -1 nogil
    cdef int add(self, Piece piece, Cluster cluster) except -1 nogil
    cdef int add_star(self, Piece piece, int centre) except -1 nogil
    cdef int add_squares(self, Piece piece, Cluster square) except -1 nogil
    cdef int add_cliques(self, Piece piece, Cluster clique, vector[int]& common) except -1 nogil
    cdef int has_cancelled(self, Piece piece, int u, int v) except -1 nogil
    cdef inline bint is_full(self) noexcept nogil


cdef int fill_tables(
    Piece piece, Clusters clusters, vector[int64_t]& costs, int64_t most_work
) except -1 nogil
