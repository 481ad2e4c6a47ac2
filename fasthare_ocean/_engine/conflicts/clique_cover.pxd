from libcpp.vector cimport vector

from ..components.components cimport Qubo
from ..core.core cimport Clock


cdef int cover_with_cliques(
    Qubo qubo, Clock clock, vector[char]& conflicts, vector[vector[int]]& cliques
) except -1 nogil
