import numpy as np
import pytest

from fasthare_ocean._engine.core.clock import Clock
from fasthare_ocean._engine.rules.bounds.dense import Algebra


def inverse_of(matrix, vectorised=True):
    return Algebra(Clock(np.inf, None), vectorised).inverse_of(matrix.tolist())


@pytest.mark.parametrize("size", [1, 7, 8, 9, 16, 61, 130])
def test_every_processor_gets_the_same_right_inverse(size):
    rows = np.random.default_rng(size).normal(size=(size + 5, size))
    matrix = rows.T @ rows
    assert np.allclose(inverse_of(matrix), np.linalg.inv(matrix))
    assert inverse_of(matrix) == inverse_of(matrix, vectorised=False)


def test_an_indefinite_matrix_is_refused():
    assert inverse_of(np.ones((12, 12)) - 1e-9 * np.eye(12)) is None
