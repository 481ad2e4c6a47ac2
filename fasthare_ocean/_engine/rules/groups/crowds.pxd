from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.bounds.piece cimport Piece
from fasthare_ocean._engine.rules.groups.groups cimport Groups


cdef struct Crowd:
    vector[int] members
    int64_t repulsion  # for each pair of them that is on


cdef int peel_crowds(
    Piece piece, Groups groups, vector[int64_t]& rest, vector[Crowd]& crowds
) except -1 nogil
