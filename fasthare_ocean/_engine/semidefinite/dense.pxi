"""Square matrices of one size, with results that do not depend on the processor.

Rows and columns are padded with zeros to whole tiles of 8 x 8.
"""

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..core.core cimport Clock, count_work, reserve_on_huge_pages, spend

ctypedef vector[double] Matrix
ctypedef void (*TileKernel)(double*, const double*, const double*, size_t, int) noexcept nogil


cdef extern from "fasthare_ocean/_engine/semidefinite/tiles.h" nogil:
    TileKernel fastest_tile() noexcept


cdef enum:
    PANEL = 64  # rows that are finished before the rest is updated, so that they stay in the cache
    STRIP = 128  # columns in one task
    LEAST_WORK_FOR_TASKS = 150_000


# Takes the rows `first` to `end` of left' right from a block of `out`, or from its upper triangle.
cdef struct Update:
    TileKernel kernel
    size_t stride
    double* out
    double* left
    double* right
    int first, end
    int top, bottom, leftmost, rightmost
    bint is_upper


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
        matrix.clear()
        reserve_on_huge_pages[double](matrix, self.stride * self.stride)
        for _ in range(self.stride):
            matrix.resize(matrix.size() + self.stride)
            spend(self.clock, self.stride // 4)
        return 0

    cdef int subtract(
        self, Matrix& out, Matrix& left, Matrix& right, int first, int end,
        int top, int bottom, int leftmost, int rightmost, bint is_upper=False,
    ) except -1 nogil:
        cdef Update update = Update(
            self.kernel, self.stride, out.data(), left.data(), right.data(),
            first, end, top, bottom, leftmost, rightmost, is_upper,
        )
        cdef int strips = (rightmost - leftmost + STRIP - 1) // STRIP, number
        cdef int64_t work = <int64_t>(bottom - top) * (rightmost - leftmost) * (8 + end - first)
        work //= 50 if is_upper else 25
        if work > LEAST_WORK_FOR_TASKS:
            self.clock.run_tasks(update_strip, &update, strips)
        for number in range(strips if work <= LEAST_WORK_FOR_TASKS else 0):
            update_strip(&update, number)
        return spend(self.clock, work)

    cdef int factorise(self, Matrix& matrix) except -1 nogil:
        """Replace the upper triangle of A by R, with R'R = A. False if that breaks down."""
        cdef int size = self.size, panel, top, end, i, j, k
        cdef double* row
        cdef double* above
        cdef double pivot
        for top in range(0, size, 8):
            panel, end = top // PANEL * PANEL, min(top + 8, size)
            self.subtract(matrix, matrix, matrix, panel, top, top, end, top, size)
            for i in range(top, end):
                row = &matrix[i * self.stride]
                for k in range(top, i):
                    above = &matrix[k * self.stride]
                    subtract_row(row, above, above[i], i, size)
                if not 0 < row[i] < INFINITY:
                    return False
                pivot = sqrt(row[i])
                for j in range(top, i):
                    row[j] = 0
                for j in range(i + 1, size):
                    row[j] /= pivot
                row[i] = pivot
            spend(self.clock, 14 * (size - top))
            if end == panel + PANEL:
                self.subtract(matrix, matrix, matrix, panel, end, end, size, end, size, True)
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
        cdef int size = self.size, panel, top, end, i, j, k
        cdef double* row
        self.clear(half)
        self.clear(inverse)
        for top in range(0, size, 8):
            panel, end = top // PANEL * PANEL, min(top + 8, size)
            self.subtract(half, factor, half, panel, top, top, end, 0, top)
            for i in range(top, end):
                row = &half[i * stride]
                row[i] = 1
                for k in range(top, i):
                    subtract_row(row, &half[k * stride], factor[k * stride + i], 0, k + 1)
                for j in range(i + 1):
                    row[j] /= factor[i * stride + i]
            spend(self.clock, 22 * top)
            if end == panel + PANEL or end == size:
                self.subtract(half, factor, half, panel, end, end, size, 0, end)
                self.subtract(inverse, half, half, panel, end, 0, end, 0, end, True)
        for i in range(size):
            for j in range(i, size):
                inverse[j * stride + i] = inverse[i * stride + j] = -inverse[i * stride + j]
        return 0

    cdef int subtract_product(self, Matrix& out, Matrix& left, Matrix& right) except -1 nogil:
        """Subtract left' right."""
        cdef int size = self.size, first
        for first in range(0, size, 128):
            self.subtract(out, left, right, first, min(first + 128, size), 0, size, 0, size)
        return 0


cdef int update_strip(void* context, int number) except -1 nogil:
    """The last strips come first, since in a triangle they are the longest."""
    cdef Update* own = <Update*>context
    cdef int first = own.leftmost + ((own.rightmost - own.leftmost - 1) // STRIP - number) * STRIP
    cdef size_t start = own.first * own.stride
    cdef int i, j
    for i in range(own.top, own.bottom, 8):
        for j in range(max(first, i * own.is_upper), min(first + STRIP, own.rightmost), 8):
            own.kernel(
                own.out + i * own.stride + j, own.left + start + i, own.right + start + j,
                own.stride, own.end - own.first,
            )
    return 0


cdef inline void subtract_row(
    double* out, const double* row, double factor, int first, int end
) noexcept nogil:
    cdef int j
    for j in range(first, end):
        out[j] -= factor * row[j]
