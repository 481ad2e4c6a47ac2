"""Undoes a record and evaluates the results, a block of samples at a time.

A block is stored one row a variable, so that every inner loop runs across samples.
"""

import numpy as np

from libc.math cimport fabs, frexp, ldexp
from libc.stdint cimport int8_t, uint8_t
from libcpp.vector cimport vector

cdef enum:
    LANES = 64


cdef struct Model:
    Py_ssize_t size
    Py_ssize_t couplers
    const double* linear
    const int* rows
    const int* columns
    const double* quadratic
    double offset
    int low
    double splitter


def expand(
    const int8_t[:, ::1] samples,
    const int[::1] kept,
    const int[:, ::1] record,
    const double[::1] linear,
    const int[::1] rows,
    const int[::1] columns,
    const double[::1] quadratic,
    int8_t low,
    double offset=0,
):
    """Return the full samples and their energies. Indices are not checked.

    Args:
        samples: One column for each position in ``kept``.
        kept, record: The reduction.
        linear, rows, columns, quadratic, offset: The original model.
        low: The value other than 1: -1 for spins, 0 for binary variables.
    """
    cdef Py_ssize_t count = samples.shape[0], size = linear.shape[0]
    full_array, energy_array = np.empty((count, size), np.int8), np.zeros(count)
    cdef int8_t[:, ::1] full = full_array
    cdef double[::1] energies = energy_array
    cdef vector[uint8_t] block
    cdef Py_ssize_t first = 0, lanes, lane, i
    cdef Model model = Model(size, quadratic.shape[0], NULL, NULL, NULL, NULL, offset, low, 0)
    if model.size:
        model.linear = &linear[0]
    if model.couplers:
        model.rows, model.columns, model.quadratic = &rows[0], &columns[0], &quadratic[0]
    with nogil:
        model.splitter = splitter_for(&model)
        while first < count:
            lanes = min(<Py_ssize_t>LANES, count - first)
            # 1 stands for the low value, so a product of spins is an XOR and the anchor is 0.
            block.clear()
            block.resize((size + 1) * lanes)
            for i in range(kept.shape[0]):
                for lane in range(lanes):
                    block[kept[i] * lanes + lane] = samples[first + lane, i] != 1
            # A constant count lets the compiler drop the inner loops for a single sample.
            if lanes == 1:
                undo(record, block.data(), 1)
                evaluate(&model, block.data(), 1, &energies[first])
            else:
                undo(record, block.data(), lanes)
                evaluate(&model, block.data(), lanes, &energies[first])
            for i in range(size):
                for lane in range(lanes):
                    full[first + lane, i] = 1 + (low - 1) * block[i * lanes + lane]
            first += lanes
    return full_array, energy_array


cdef inline void undo(const int[:, ::1] record, uint8_t* block, Py_ssize_t lanes) noexcept nogil:
    cdef Py_ssize_t step, lane
    cdef uint8_t* v
    cdef uint8_t* a
    cdef uint8_t* b
    cdef uint8_t* c
    cdef uint8_t table, constant, by_b, by_c, by_both, off_b, off_c
    for step in range(record.shape[0] - 1, -1, -1):
        v, a = block + record[step, 0] * lanes, block + record[step, 1] * lanes
        b, c = block + record[step, 2] * lanes, block + record[step, 3] * lanes
        # The table as a polynomial over GF(2), which needs no look-up.
        table = record[step, 4]
        constant = table & 1
        by_b = (table ^ table >> 1) & 1
        by_c = (table ^ table >> 2) & 1
        by_both = (table ^ table >> 1 ^ table >> 2 ^ table >> 3) & 1
        for lane in range(lanes):
            off_b, off_c = a[lane] ^ b[lane], a[lane] ^ c[lane]
            v[lane] = a[lane] ^ constant ^ by_b & off_b ^ by_c & off_c ^ by_both & off_b & off_c


cdef double splitter_for(Model* model) noexcept nogil:
    """Adding this and taking it away rounds a bias to a grid on which no energy can round."""
    cdef double total = 0
    cdef Py_ssize_t i
    cdef int power
    for i in range(model.size):
        total += fabs(model.linear[i])
    for i in range(model.couplers):
        total += fabs(model.quadratic[i])
    frexp(total, &power)
    return ldexp(3, power)


cdef inline void evaluate(
    Model* model, const uint8_t* block, Py_ssize_t lanes, double* energies
) noexcept nogil:
    """Sum the biases' parts on the grid apart from the rest, which the total would swallow."""
    cdef double[LANES] coarse, fine
    cdef Py_ssize_t i, lane
    cdef const uint8_t* u
    cdef double bias, part
    for lane in range(lanes):
        coarse[lane] = fine[lane] = 0
    for i in range(model.size):
        u, bias = block + i * lanes, model.linear[i]
        part = (bias + model.splitter) - model.splitter
        add_term(coarse, part, u, block + model.size * lanes, model.low, lanes)
        if part != bias:
            add_term(fine, bias - part, u, block + model.size * lanes, model.low, lanes)
    for i in range(model.couplers):
        u, bias = block + model.rows[i] * lanes, model.quadratic[i]
        part = (bias + model.splitter) - model.splitter
        add_term(coarse, part, u, block + model.columns[i] * lanes, model.low, lanes)
        if part != bias:
            add_term(fine, bias - part, u, block + model.columns[i] * lanes, model.low, lanes)
    for lane in range(lanes):
        energies[lane] = (coarse[lane] + model.offset) + fine[lane]


cdef inline void add_term(
    double* sums, double bias, const uint8_t* u, const uint8_t* v, int low, Py_ssize_t lanes
) noexcept nogil:
    cdef Py_ssize_t lane
    if low:
        for lane in range(lanes):
            sums[lane] += bias * <int8_t>(1 - 2 * (u[lane] ^ v[lane]))
    else:
        for lane in range(lanes):
            sums[lane] += bias * <int8_t>(1 - (u[lane] | v[lane]))
