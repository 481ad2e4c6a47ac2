from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.bounds.relaxation cimport Relaxation

cdef enum Pick:
    SUREST  # of its sign
    NARROWEST  # in variance
    SUREST_WITH_NOISE


cdef int dive(
    Relaxation relaxation, Pick pick, uint64_t* seed, vector[int]& order, vector[char]& state
) except -1 nogil
