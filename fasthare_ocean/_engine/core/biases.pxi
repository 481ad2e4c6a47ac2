"""Sums over a model's biases. In NumPy each would cost more than reducing a small model does."""

import numpy as np

from libc.math cimport fabs
from libcpp.vector cimport vector

# from sums: Sum, add, rounding_of, value_of


def absolute_sum(const double[::1] linear, const double[::1] quadratic):
    cdef double total = 0
    cdef Py_ssize_t i
    for i in range(linear.shape[0]):
        total += fabs(linear[i])
    for i in range(quadratic.shape[0]):
        total += fabs(quadratic[i])
    return total


def total_bias(const double[::1] linear, const double[::1] quadratic):
    cdef Sum biases = Sum(0, 0)
    cdef Py_ssize_t i
    for i in range(linear.shape[0]):
        add(&biases, linear[i])
    for i in range(quadratic.shape[0]):
        add(&biases, quadratic[i])
    return value_of(biases)


def largest_bias(const double[::1] linear, const double[::1] quadratic):
    cdef double most = 0
    cdef Py_ssize_t i
    for i in range(linear.shape[0]):
        most = max(most, fabs(linear[i]))
    for i in range(quadratic.shape[0]):
        most = max(most, fabs(quadratic[i]))
    return most


def add_at(const double[::1] totals, const int[::1] places, const double[::1] terms):
    """Like `np.add.at` on a copy, but a huge term swallows no small one."""
    array = np.empty(totals.shape[0])
    cdef double[::1] results = array
    cdef vector[Sum] sums
    cdef Py_ssize_t i
    sums.resize(totals.shape[0])
    for i in range(places.shape[0]):
        add(&sums[places[i]], terms[i])
    for i in range(totals.shape[0]):
        add(&sums[i], totals[i])
        results[i] = value_of(sums[i])
    return array


def substitute(
    const double[::1] linear,
    const int[::1] rows,
    const int[::1] columns,
    const double[::1] quadratic,
    double scale,
    double shift,
):
    """Put ``scale * y + shift`` for each variable.

    Return the new linear and quadratic biases, and whether one of the linear ones was rounded.
    """
    arrays = np.empty(linear.shape[0]), np.empty(quadratic.shape[0])
    cdef double[::1] new_linear = arrays[0], new_quadratic = arrays[1]
    cdef vector[Sum] sums
    cdef Py_ssize_t i
    cdef bint rounded = False
    with nogil:
        sums.resize(linear.shape[0])
        for i in range(linear.shape[0]):
            sums[i].rounded = scale * linear[i]
        for i in range(quadratic.shape[0]):
            new_quadratic[i] = scale * scale * quadratic[i]
            add(&sums[rows[i]], scale * shift * quadratic[i])
            add(&sums[columns[i]], scale * shift * quadratic[i])
        for i in range(linear.shape[0]):
            new_linear[i] = value_of(sums[i])
            rounded |= rounding_of(sums[i].rounded, sums[i].residue) != 0
    return *arrays, rounded
