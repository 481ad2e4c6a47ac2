# The C library's logarithms and powers vary with the machine. These do not.

from libc.math cimport fabs, floor, frexp, ldexp, rint


cdef inline double logarithm(double x) noexcept nogil:
    """The natural one, to five digits."""
    cdef int power
    cdef double mantissa = frexp(x, &power), z = (mantissa - 1) / (mantissa + 1), square = z * z
    return power * 0.693147 + 2 * z * (1 + square * (1 / 3.0 + square * (0.2 + square / 6.5)))


cdef inline double exponential(double x) noexcept nogil:
    """To three digits, and at most 2^100."""
    cdef double power = max(-100.0, min(x / 0.693147, 100.0)), rest = power - floor(power)
    return ldexp(1 + rest * (0.695 + rest * (0.227 + 0.078 * rest)), <int>floor(power))


cdef inline double denominator(double ratio, double error) noexcept nogil:
    """That of the first continued fraction within an error of a ratio."""
    cdef double before = 0, current = 1, rest = ratio - floor(ratio)
    while rest and fabs(ratio * current - rint(ratio * current)) > error * current:
        rest = 1 / rest
        before, current = current, before + floor(rest) * current
        rest -= floor(rest)
    return current
