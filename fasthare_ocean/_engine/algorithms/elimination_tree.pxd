from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.compiled.core cimport Graph


# An eliminated vertex. Its separator holds the neighbours that its whole subtree has outside.
cdef struct Node:
    int vertex
    int parent  # this and the next two are positions in `nodes`, or -1
    int first_child  # the one with the largest subtree
    int next_sibling
    int width
    size_t separator  # where it starts in `separators`
    int64_t entries  # in the tables of the whole subtree
    int64_t stored  # those of them that are not in leaves
    int size  # of the subtree


cdef struct Span:
    size_t start
    int length


cdef class EliminationTree:
    cdef Graph graph
    cdef vector[Node] nodes
    cdef vector[int] separators

    # By vertex, and apart, since those read most then fit in the caches.
    cdef vector[Span] lists  # in `neighbours`
    cdef vector[int] degrees  # never above the true ones
    cdef vector[int] node_of  # -1 until it is eliminated
    cdef vector[int] seen

    cdef vector[int] neighbours
    cdef vector[int] absorbed_by
    cdef vector[vector[int]] by_degree
    cdef vector[int] reached  # as long as the graph; `reach` tells how much is used
    cdef int visit

    cdef int build(self, int widest) except -1 nogil


cdef inline size_t table_size(int width) noexcept nogil:
    """Flipping every spin changes nothing, so the last one of a separator is held at +1."""
    return <size_t>1 << (width - 1) if width else 1
