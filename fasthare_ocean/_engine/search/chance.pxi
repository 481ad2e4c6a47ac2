# Random numbers that are the same on every machine.

from libc.stdint cimport uint64_t

from ..core.core cimport draw_below, logarithm

cdef enum:
    DEVIATES = 16384

# The quantiles of the exponential distribution, shuffled: a Metropolis test is one comparison.
cdef float[DEVIATES] deviates


cdef inline double draw_deviate(uint64_t* seed) noexcept nogil:
    return deviates[draw_below(seed, DEVIATES)]


cdef void fill_deviates() noexcept nogil:
    cdef uint64_t seed = 0
    cdef int i, j
    for i in range(DEVIATES):
        j = draw_below(&seed, i + 1)
        deviates[i] = deviates[j]
        deviates[j] = -logarithm((i + 0.5) / DEVIATES)


fill_deviates()
