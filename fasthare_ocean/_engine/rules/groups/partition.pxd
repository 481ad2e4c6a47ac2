from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.bounds.qubo cimport Qubo


cdef int partition(
    Qubo qubo, vector[char]& conflicts, vector[vector[int]]& cliques, vector[vector[int]]& parts
) except -1 nogil
