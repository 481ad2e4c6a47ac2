"""Rounds the relaxation: reads the inverse of Z as a covariance, sets one spin, and conditions."""

from libc.math cimport fabs, sqrt
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..core.core cimport draw_fraction, spend
# from dense: subtract_row
# from relaxation: Relaxation


cdef int dive(Relaxation relaxation, uint64_t* seed, vector[char]& state) except -1 nogil:
    """Set the anchor, then always the surest spin. With a seed, not NULL, chance has a say."""
    cdef int size = relaxation.size, done, chosen, k
    cdef size_t stride = relaxation.algebra.stride
    cdef vector[double] means, variances
    cdef vector[int] order
    cdef double* row
    cdef double spin, deviation
    relaxation.scratch.resize(relaxation.inverse.size())
    cdef double* rows = relaxation.scratch.data()  # of a Cholesky factor, by place in `order`
    means.resize(size)
    state.resize(size - 1)
    for k in range(size):
        order.push_back(k)
        variances.push_back(relaxation.inverse[k * stride + k])

    for done in range(size):
        chosen = choose(means, variances, done, seed) if done else 0
        order[done], order[chosen] = order[chosen], order[done]
        means[done], means[chosen] = means[chosen], means[done]
        variances[done], variances[chosen] = variances[chosen], variances[done]
        row = rows + done * stride
        for k in range(done, size):
            row[k] = relaxation.inverse[order[done] * stride + order[k]]
        for k in range(done):
            swap_columns(rows + k * stride, done, chosen)
            subtract_row(row, rows + k * stride, rows[k * stride + done], done, size)
        spend(relaxation.algebra.clock, 6 * size + done * (size - done) // 4)

        spin = 1
        if done:
            deviation = 2 * draw_fraction(seed) - 1 if seed else 0
            spin = -1 if means[done] < deviation * fabs(deviation) else 1
            state[order[done] - 1] = spin < 0
        deviation = sqrt(row[done]) if row[done] > 0 else 0
        for k in range(done + 1, size):
            row[k] = row[k] / deviation if deviation else 0
            variances[k] -= row[k] * row[k]
        if deviation:
            subtract_row(means.data(), row, (means[done] - spin) / deviation, done + 1, size)
    return 0


cdef inline void swap_columns(double* row, int first, int second) noexcept nogil:
    row[first], row[second] = row[second], row[first]


cdef int choose(
    vector[double]& means, vector[double]& variances, int first, uint64_t* seed
) noexcept nogil:
    cdef int chosen = first, k
    cdef double highest = 0, score
    for k in range(first, <int>means.size()):
        if variances[k] <= 0:
            return k
        score = fabs(means[k]) / variances[k]
        if seed:
            score *= 1 + draw_fraction(seed)
        if score > highest:
            chosen, highest = k, score
    return chosen
