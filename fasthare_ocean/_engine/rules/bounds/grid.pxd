from libc.stdint cimport int64_t

from fasthare_ocean._engine.rules.bounds.qubo cimport Qubo


cdef struct Grid:
    double total  # absolute weight
    double spacing  # weights go to the nearest multiple of this
    int64_t units  # in one spacing
    double unit
    bint snaps  # whether the weights count as exact multiples
    double rounding  # so far, in units


cdef Grid choose_grid(Qubo qubo) noexcept nogil
cdef int64_t on_grid(Grid* grid, double weight, double share) noexcept nogil
