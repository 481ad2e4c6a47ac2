cimport cython
from libcpp.vector cimport vector

# from graph: Graph


# A common neighbour z of an edge's ends, with w_uz and w_vz.
cdef struct Corner:
    int z
    double to_u
    double to_v


cdef struct Edge:
    int u
    int v
    double weight
    Corner* corners
    int corner_count


cdef struct Candidate:
    double score
    int to
    double weight


@cython.final
cdef class Candidates:
    cdef Graph graph
    cdef double alpha
    cdef int vertex
    cdef vector[Candidate] chosen
    cdef vector[double] weight_to
    cdef vector[char] is_neighbour  # small enough for the caches, as `weight_to` is not
    cdef vector[int] marked  # the first `degree` are the neighbours
    cdef int degree
    cdef vector[Corner] corners

    cdef int choose(self, int u) except -1 nogil
    cdef int describe(self, int rank, Edge* edge) except -1 nogil
