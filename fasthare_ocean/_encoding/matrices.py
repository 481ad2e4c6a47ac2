"""Arithmetic on the rows of a sparse matrix, and on the whole numbers that floats hold."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

Matrix: TypeAlias = sparse.csr_array

WHOLE = 2.0**53  # floats hold every whole number below this
NOISE = 2.0**-50  # relative: a few roundings
# Decimals, and then fractions whose denominator divides lcm(1, ..., 16).
SCALES = [10.0**k for k in range(10)] + [720720 * 10.0**k for k in range(4)]


def matrix_of(values: ArrayLike, rows: ArrayLike, columns: ArrayLike, *shape: int) -> Matrix:
    """Entries in one place add up, and zeros are left out."""
    places = np.asarray(rows, np.intp), np.asarray(columns, np.intp)
    matrix = Matrix((np.asarray(values, float), places), shape)
    matrix.eliminate_zeros()
    return matrix


def beside(*blocks: Matrix | np.ndarray) -> Matrix:
    """Matrices and columns, side by side."""
    return Matrix(sparse.hstack([Matrix(b[:, None]) if b.ndim == 1 else b for b in blocks]))


def rows_of(matrix: Matrix) -> np.ndarray:
    """The row of each entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def with_entries(matrix: Matrix, values: np.ndarray) -> Matrix:
    return matrix_of(values, rows_of(matrix), matrix.indices, *matrix.shape)


def divided(matrix: Matrix, by: np.ndarray) -> Matrix:
    return with_entries(matrix, matrix.data / by[rows_of(matrix)])


def by_row(operation: np.ufunc, matrix: Matrix, values: np.ndarray) -> np.ndarray:
    """Fold one value for each entry along the rows, starting from 0."""
    result = np.zeros(matrix.shape[0], values.dtype)
    operation.at(result, rows_of(matrix), values)
    return result


def largest(matrix: Matrix, values: np.ndarray | None = None) -> np.ndarray:
    return by_row(np.maximum, matrix, np.abs(matrix.data) if values is None else values)


def hashes(matrix: Matrix) -> np.ndarray:
    """Equal for equal rows. dimod loads constraints in a random order, which these can undo."""
    return matrix.sorted_indices() @ np.random.default_rng(0).random(matrix.shape[1])


def extremes(matrix: Matrix) -> tuple[np.ndarray, np.ndarray]:
    """The least and the greatest sum of each row, over variables between 0 and 1."""
    return matrix.minimum(0).sum(axis=1), matrix.maximum(0).sum(axis=1)


def noise(matrix: Matrix, sizes: np.ndarray, is_whole: np.ndarray) -> np.ndarray:
    """The most that each row's sum can round by, given the sum of its absolute terms."""
    return np.where(is_whole & (sizes < WHOLE), 0, NOISE * sizes * np.diff(matrix.indptr))


def whole_scales(matrix: Matrix) -> np.ndarray:
    """For each row, the first of ``SCALES`` that makes it whole but for noise, or else 0."""
    found = np.zeros(matrix.shape[0])
    rows, sizes = rows_of(matrix), np.abs(matrix.data)
    for scale in SCALES:
        scaled = np.minimum(sizes, WHOLE) * scale
        # Past 2^40, too many arbitrary numbers would pass for whole ones.
        is_whole = (np.abs(scaled - np.rint(scaled)) <= NOISE * scaled) & (scaled < 2.0**40)
        is_whole |= (sizes % 1 == 0) & (scaled < WHOLE)
        found[(found == 0) & (np.bincount(rows, ~is_whole, len(found)) == 0)] = scale
        rows, sizes = rows[found[rows] == 0], sizes[found[rows] == 0]
    return found


def divisors(matrix: Matrix, is_whole: np.ndarray) -> np.ndarray:
    """The greatest common divisor of each whole row, and 1 for the others."""
    entries = np.where(is_whole[rows_of(matrix)], matrix.data, 1).astype(np.int64)
    return np.maximum(by_row(np.gcd, matrix, entries), 1).astype(float)
