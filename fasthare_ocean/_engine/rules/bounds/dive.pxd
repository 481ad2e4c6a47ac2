from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.bounds.relaxation cimport Relaxation


cdef int dive(Relaxation relaxation, uint64_t* seed, vector[char]& state) except -1 nogil
