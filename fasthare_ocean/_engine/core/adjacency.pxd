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
    double churn  # bounds the rounding in absolute_weight, in units of epsilon


cdef class Adjacency:
    cdef int size
    cdef long long edges
    cdef bint sums_drift
    cdef vector[Vertex] vertices
    cdef vector[vector[Arc]] blocks
    cdef size_t used_in_block
    cdef vector[int] index_of
    cdef vector[vector[int]] indexes

    cdef int allocate(self, vector[int]& degrees) except -1 nogil
    cdef int link(self, int u, int v, double weight) except -1 nogil
    cdef void unlink(self, int u, int position) noexcept nogil
    cdef void detach(self, Arc arc) noexcept nogil
    cdef int reattach(self, Arc arc, int u, double weight) except -1 nogil
    cdef void reweigh(self, int u, int position, double weight) noexcept nogil
    cdef int find(self, int u, int v) except -2 nogil
    cdef double weight(self, int u, int v) except? -1 nogil
