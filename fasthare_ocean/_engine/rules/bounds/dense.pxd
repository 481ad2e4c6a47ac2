from libcpp.vector cimport vector

from fasthare_ocean._engine.core.clock cimport Clock

ctypedef vector[double] Matrix
ctypedef void (*TileKernel)(double*, const double*, const double*, size_t, int) noexcept nogil


cdef class Algebra:
    cdef Clock clock
    cdef TileKernel kernel
    cdef int size
    cdef size_t stride

    cdef void resize(self, int size) noexcept nogil
    cdef int clear(self, Matrix& matrix) except -1 nogil
    cdef int factorise(self, Matrix& matrix) except -1 nogil
    cdef void solve(self, Matrix& factor, double* values) noexcept nogil
    cdef int invert(self, Matrix& factor, Matrix& half, Matrix& inverse) except -1 nogil
    cdef int subtract_product(self, Matrix& out, Matrix& left, Matrix& right) except -1 nogil


cdef inline void subtract_row(
    double* out, const double* row, double factor, int first, int end
) noexcept nogil:
    cdef int j
    for j in range(first, end):
        out[j] -= factor * row[j]
