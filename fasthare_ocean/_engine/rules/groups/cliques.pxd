from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.bounds.qubo cimport Qubo


cdef int cover_with_cliques(
    Qubo qubo, vector[char]& conflicts, vector[vector[int]]& cliques
) except -1 nogil
