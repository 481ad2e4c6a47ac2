from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.bounds.piece cimport Piece


cdef class LocalSearch:
    cdef Piece piece
    cdef uint64_t seed
    cdef vector[char] state
    cdef int64_t energy
    cdef vector[int64_t] changes  # what flipping each variable would add
    cdef vector[int64_t] changes_before
    cdef vector[int] trail  # the flips of the move under way
    cdef vector[int] downhill
    cdef vector[char] listed  # in `downhill`, or held still

    cdef int start(self, Piece piece, const char* state) except -1 nogil
    cdef int polish(self) except -1 nogil
    cdef int anneal(self, int64_t work) except -1 nogil
    cdef int tabu(self, int64_t work) except -1 nogil


cdef inline uint64_t draw(uint64_t* seed) noexcept nogil:
    """The SplitMix64 generator of Steele, Lea and Flood."""
    seed[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = (seed[0] ^ seed[0] >> 30) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBULL
    return bits ^ bits >> 31


cdef inline int draw_below(uint64_t* seed, int limit) noexcept nogil:
    return (draw(seed) >> 32) * limit >> 32


cdef inline double draw_fraction(uint64_t* seed) noexcept nogil:
    return <int64_t>(draw(seed) >> 11) * 2.0**-53
