from libc.stdint cimport int64_t, uint64_t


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
