# Random numbers that are the same on every machine.

from libc.math cimport frexp
from libc.stdint cimport uint64_t

from ..core.core cimport draw_below

cdef enum:
    DEVIATES = 16384

# The quantiles of the exponential distribution, shuffled: a Metropolis test is one comparison.
cdef float[DEVIATES] deviates


cdef inline double draw_deviate(uint64_t* seed) noexcept nogil:
    return deviates[draw_below(seed, DEVIATES)]


cdef double logarithm(double x) noexcept nogil:
    """To five digits. The C library's varies with the machine."""
    cdef int power
    cdef double mantissa = frexp(x, &power), z = (mantissa - 1) / (mantissa + 1), square = z * z
    return power * 0.693147 + 2 * z * (1 + square * (1 / 3.0 + square * (0.2 + square / 6.5)))


cdef void fill_deviates() noexcept nogil:
    cdef uint64_t seed = 0
    cdef int i, j
    for i in range(DEVIATES):
        j = draw_below(&seed, i + 1)
        deviates[i] = deviates[j]
        deviates[j] = -logarithm((i + 0.5) / DEVIATES)


fill_deviates()
