from libcpp.vector cimport vector

from fasthare_ocean._engine.core.graph cimport Graph, proves, tolerance
from fasthare_ocean._engine.rules.bounds.piece cimport Piece
from fasthare_ocean._engine.rules.bounds.qubo cimport Qubo


cdef class Groups:
    cdef vector[char] conflicts  # beside the couplers
    cdef int conflict_count  # of pairs
    cdef vector[vector[int]] cliques  # overlapping
    cdef vector[vector[int]] parts  # each variable is in one, be it alone
    cdef vector[int] part_of

    cdef int find(self, Qubo qubo) except -1 nogil


cdef void* groups_of(Piece piece) except NULL nogil


cdef inline bint holds(Graph graph, double margin, double magnitude) noexcept nogil:
    """`proves`, for a sum of biases. They are rounded, so under a huge weight a tie may be none."""
    if graph.epsilon * magnitude > graph.widest_tie:
        return margin > tolerance(graph, magnitude)
    return proves(graph, margin, magnitude)
