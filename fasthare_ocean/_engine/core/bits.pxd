from libc.stdint cimport uint64_t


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
