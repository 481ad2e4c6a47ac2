from libcpp.vector cimport vector


cdef struct Arc:
    int to
    int back  # where the opposite arc is in the list of `to`
    double weight


cdef struct Vertex:
    Arc* arcs
    int degree
    int capacity
    double absolute_weight


# Kept beside a vertex's absolute weight, in a model whose sums can round.
cdef struct Upkeep:
    double residue  # what rounding has left out of it
    double peak  # its largest value since it was last summed afresh


cdef class Adjacency:
    cdef int size
    cdef readonly long long edges
    cdef vector[Vertex] vertices
    cdef vector[Upkeep] upkeep  # empty if all sums are exact
    cdef vector[vector[Arc]] blocks
    cdef size_t used_in_block
    cdef vector[int] index_of
    cdef vector[vector[int]] indexes

    cdef int allocate(self, vector[int]& degrees) except -1 nogil
    cdef int compensate_sums(self) except -1 nogil
    cdef int link(self, int u, int v, double weight) except -1 nogil
    cdef void unlink(self, int u, int position) noexcept nogil
    cdef void detach(self, Arc arc) noexcept nogil
    cdef int reattach(self, Arc arc, int u, double weight) except -1 nogil
    cdef void reweigh(self, int u, int position, double weight) noexcept nogil
    cdef int find(self, int u, int v) except -2 nogil
    cdef double weight(self, int u, int v) except? -1 nogil
