# Sums whose error does not grow with the number of terms. A plain running total swallows each term
# that is small beside it, and thousands of those add up.


cdef struct Sum:
    double rounded
    double residue  # what rounding has left out


cdef inline double rounding_of(double a, double b) noexcept nogil:
    """The true sum less a + b as computed, exactly (Knuth's two-sum)."""
    cdef double total = a + b, from_b = total - a
    return (a - (total - from_b)) + (b - from_b)


cdef inline void add(Sum* total, double term) noexcept nogil:
    total.residue += rounding_of(total.rounded, term)
    total.rounded += term


cdef inline double value_of(Sum total) noexcept nogil:
    return total.rounded + total.residue


cdef inline double difference(Sum first, Sum second) noexcept nogil:
    return (first.rounded - second.rounded) + (first.residue - second.residue)
