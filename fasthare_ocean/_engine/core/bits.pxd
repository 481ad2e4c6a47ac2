from libc.math cimport fabs
from libc.stdint cimport uint64_t
from libc.string cimport memcpy


cdef extern from * nogil:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static inline int lowest_one(uint64_t word) {
        unsigned long place;
        _BitScanForward64(&place, word);
        return place;
    }
    #else
    #define lowest_one __builtin_ctzll
    #endif
    """
    int lowest_one(uint64_t word) noexcept  # its place, in a word that is not 0


cdef inline double lowest_bit(double value) noexcept nogil:
    """The largest power of two that divides a nonzero value."""
    cdef uint64_t bits
    cdef double without
    value = fabs(value)
    memcpy(&bits, &value, 8)
    if bits << 12 == 0:
        return value
    bits &= bits - 1
    memcpy(&without, &bits, 8)
    return value - without
