"""Turns weights into integers whose absolute sum is below 2^53, so that floats hold them too.

Tenths or thirds are not multiples of one number once they are floats, and each tie between two
states would have to be told apart. So weights that only rounding keeps off such multiples are moved
there, except under `strict`. Small costs beside a huge penalty must not be taken for rounding: each
weight is judged on its own, and none is moved where the multiples would not have rounded.
"""

from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport INFINITY, fabs, frexp, ldexp, rint
from libc.stdint cimport int64_t

from ..core.core cimport count_work, denominator, lowest_bit
# from qubo: Qubo


cdef struct Grid:
    double total  # absolute weight
    double spacing  # weights go to the nearest multiple of this
    int64_t units  # in one spacing
    double unit
    bint snaps  # whether the weights count as exact multiples
    double rounding  # so far, in units


cdef double MOST_SPACINGS = 2.0**42  # in the total; any weights at all fit a much finer grid
cdef double FIELD_ROUNDING = 2  # in last places of the absolute weight that it was summed from


cdef Grid choose_grid(Qubo qubo) noexcept nogil:
    cdef Grid grid = Grid(0, 0, 1, 0, False, 0)
    cdef double weight, spacing = 0
    cdef int power
    for weight in qubo.fields:
        grid.total += weight
    for weight in qubo.couplings:
        grid.total += fabs(weight) / 4
    if qubo.graph.epsilon and not qubo.graph.strict:
        spacing = common_spacing(qubo, grid.total)
    if spacing and is_off_by_rounding(qubo, spacing):
        frexp(grid.total / spacing, &power)
        grid.spacing, grid.units, grid.snaps = spacing, <int64_t>1 << (52 - power), True
    else:
        frexp(grid.total * (1 + 2.0**-20), &power)
        grid.spacing = max(ldexp(1, power - 53), DBL_MIN * DBL_EPSILON)
    grid.unit = grid.spacing / grid.units
    return grid


cdef int64_t on_grid(Grid* grid, double weight, double share) noexcept nogil:
    """`share` is how much of its rounding to count, as a coupler is met from both ends."""
    cdef double scaled = weight / grid.spacing, rounded = rint(scaled)
    if weight and not grid.snaps:
        grid.rounding += share * (fabs(scaled - rounded) if rounded else 0.5)
    return <int64_t>rounded * grid.units


cdef double common_spacing(Qubo qubo, double total) noexcept nogil:
    """A number that nearly divides all weights, or 0."""
    cdef double weight, lightest = INFINITY, parts = 1
    cdef int u
    count_work(qubo.graph.clock, 12 * qubo.couplings.size())
    for weight in qubo.couplings:
        lightest = min(lightest, fabs(weight) / 2)
    if not DBL_MIN * 2.0**53 < lightest < INFINITY:
        return 0
    for weight in qubo.couplings:
        weight = fabs(weight) / 2 / lightest * parts
        parts *= denominator(weight, 8 * DBL_EPSILON * weight)
        if not total / lightest * parts < MOST_SPACINGS:
            return 0
    for u in range(qubo.size):
        weight = 8 * DBL_EPSILON * qubo.magnitudes[u]  # a field has been through sums of that size
        parts *= denominator(qubo.fields[u] / lightest * parts, weight / lightest * parts)
        if not total / lightest * parts < MOST_SPACINGS:
            return 0
    return lightest / parts


cdef bint is_off_by_rounding(Qubo qubo, double spacing) noexcept nogil:
    cdef double weight, total = 0, off, heaviest = 0
    cdef int u
    for u in range(qubo.size):
        off = fabs(qubo.fields[u] - rint(qubo.fields[u] / spacing) * spacing)
        if off > FIELD_ROUNDING * DBL_EPSILON * qubo.magnitudes[u]:
            return False
        total, heaviest = total + off, max(heaviest, qubo.magnitudes[u])
    for weight in qubo.couplings:
        total += fabs(weight / 2 - rint(weight / 2 / spacing) * spacing) / 2
    if total and heaviest < lowest_bit(spacing) * 2.0**53:
        return False
    return total <= qubo.graph.widest_tie
