"""Square matrices of one size, with results that do not depend on the processor.

Rows and columns are padded with zeros to whole tiles of 8 x 8.
"""

from libc.math cimport INFINITY, sqrt
from libcpp.vector cimport vector

from ..core.core cimport Clock, count_work, spend

ctypedef vector[double] Matrix
ctypedef void (*TileKernel)(double*, const double*, const double*, size_t, int) noexcept nogil


cdef extern from "fasthare_ocean/_engine/semidefinite/tiles.h" nogil:
    TileKernel fastest_tile() noexcept


cdef class Algebra:
    cdef Clock clock
    cdef TileKernel kernel
    cdef int size
    cdef size_t stride

    def __init__(self, Clock clock not None):
        self.clock = clock
        self.kernel = fastest_tile()

    cdef void resize(self, int size) noexcept nogil:
        self.size = size
        self.stride = (size + 7) // 8 * 8 | 8  # odd, to spread over the cache

    cdef int clear(self, Matrix& matrix) except -1 nogil:
        matrix.assign(self.stride * self.stride, 0)
        return spend(self.clock, matrix.size() // 4)

    cdef int factorise(self, Matrix& matrix) except -1 nogil:
        """Replace the upper triangle of A by R, with R'R = A. False if that breaks down."""
        cdef double* factor = matrix.data()
        cdef double* row
        cdef double pivot
        cdef int top, i, j, k
        for top in range(0, self.size, 8):
            for j in range(top, self.size, 8):
                subtract_tile(self, factor, factor, factor, top, j, 0, top)
            for i in range(top, min(top + 8, self.size)):
                row = factor + i * self.stride
                for k in range(top, i):
                    subtract_row(
                        row, factor + k * self.stride, factor[k * self.stride + i], i, self.size
                    )
                if not 0 < row[i] < INFINITY:
                    return False
                pivot = sqrt(row[i])
                for j in range(top, i):
                    row[j] = 0
                for j in range(i + 1, self.size):
                    row[j] /= pivot
                row[i] = pivot
            spend(self.clock, 14 * (self.size - top))
        return True

    cdef void solve(self, Matrix& factor, double* values) noexcept nogil:
        """Replace b by the x with R'R x = b."""
        cdef double* row
        cdef double total
        cdef int i, j
        for i in range(self.size):
            row = &factor[i * self.stride]
            values[i] /= row[i]
            subtract_row(values, row, values[i], i + 1, self.size)
        for i in range(self.size - 1, -1, -1):
            row, total = &factor[i * self.stride], values[i]
            for j in range(i + 1, self.size):
                total -= row[j] * values[j]
            values[i] = total / row[i]
        count_work(self.clock, self.size * self.size // 2)

    cdef int invert(self, Matrix& factor, Matrix& half, Matrix& inverse) except -1 nogil:
        """Solve R'W = I for the lower triangle W by substitution, and set `inverse` to W'W."""
        cdef size_t stride = self.stride
        cdef double* row
        cdef int top, i, j, k
        self.clear(half)
        self.clear(inverse)
        cdef double* lower = half.data()
        for top in range(0, self.size, 8):
            for j in range(0, top, 8):
                subtract_tile(self, lower, factor.data(), lower, top, j, j, top)
            for i in range(top, min(top + 8, self.size)):
                row = &half[i * stride]
                row[i] = 1
                for k in range(top, i):
                    subtract_row(row, &half[k * stride], factor[k * stride + i], 0, k + 1)
                for j in range(i + 1):
                    row[j] /= factor[i * stride + i]
            spend(self.clock, 14 * top)
        for top in range(0, self.size, 8):
            for j in range(0, top + 1, 8):
                subtract_tile(self, inverse.data(), lower, lower, top, j, top, self.size)
            spend(self.clock, 8 * top)
        for i in range(self.size):
            for j in range(i + 1):
                inverse[j * stride + i] = inverse[i * stride + j] = -inverse[i * stride + j]
        return 0

    cdef int subtract_product(self, Matrix& out, Matrix& left, Matrix& right) except -1 nogil:
        """Subtract left' right, in slices that stay in the cache."""
        cdef int first, end, i, j
        for first in range(0, self.size, 96):
            end = min(first + 96, self.size)
            for i in range(0, self.size, 8):
                for j in range(0, self.size, 8):
                    subtract_tile(self, out.data(), left.data(), right.data(), i, j, first, end)
                spend(self.clock, 0)
        return 0


cdef inline void subtract_tile(
    Algebra algebra, double* out, double* left, double* right, int i, int j, int first, int end
) noexcept nogil:
    """From the tile of `out` at (i, j), subtract left' right over the rows `first` up to `end`."""
    cdef size_t stride = algebra.stride, start = first * stride
    algebra.kernel(out + i * stride + j, left + start + i, right + start + j, stride, end - first)
    count_work(algebra.clock, 20 + 5 * (end - first))


cdef inline void subtract_row(
    double* out, const double* row, double factor, int first, int end
) noexcept nogil:
    cdef int j
    for j in range(first, end):
        out[j] -= factor * row[j]
