"""The integer program that every kind of model is read into.

An objective is a matrix Q over the constant 1 and the variables: the energy is (1, x)' Q (1, x).
A substitution (1, x) = T (1, y) is a matrix too, and turns Q into T' Q T.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fasthare_ocean._encoding import matrices as mx


@dataclass(frozen=True)
class Program:
    """Minimise the objective of ``basis @ (1, y)`` over integers y, with rows in their ranges."""

    objective: mx.Matrix
    basis: mx.Matrix
    low: np.ndarray  # of each variable; it may be infinite
    high: np.ndarray
    own: int  # variables from here on are auxiliary: its first row gives each one its value
    matrix: mx.Matrix
    lower: np.ndarray  # of each row
    upper: np.ndarray
    is_whole: np.ndarray  # if so, its coefficients and its range are integers
    weight: np.ndarray  # what a violation of 1 costs; infinite for a hard row
    is_squared: np.ndarray  # whether that cost grows with the square of the violation
    is_infeasible: bool = False  # as far as is proved

    def costs(self) -> tuple[float, np.ndarray, np.ndarray]:
        """In y: the offset, the linear biases, and which variables have quadratic ones."""
        half = self.basis.T @ self.objective @ self.basis
        both = mx.Matrix(half + half.T)
        return both[0, 0] / 2, both[[0]].toarray()[0, 1:], np.diff(both[1:, 1:].indptr) > 0

    def resolution(self) -> tuple[float, float]:
        """The step by which the energies of feasible states differ, or 0 if there is no short one.

        Also the difference that counts as a tie where there is none.
        """
        is_soft, terms = self.weight < np.inf, self.objective.tocoo()
        sizes = np.abs(np.append(terms.data[terms.col > 0], self.weight[is_soft]))
        sizes = sizes if len(sizes) else np.ones(1)
        row = mx.Matrix(np.unique(sizes)[None])
        scale = mx.whole_scales(row) * self.is_whole[is_soft].all()
        divisor = mx.divisors(mx.with_entries(row, np.rint(row.data * scale)), scale > 0)
        spacing = np.diff(row.data) if row.nnz > 1 else row.data
        tie = min(1e-9 * sizes.sum(), sizes.min() / 256, np.median(spacing) / 256)
        return float(scale[0] and divisor[0] / scale[0]), float(tie)

    def completed(self, own: np.ndarray) -> np.ndarray:
        """Points with their auxiliary variables, each as small as its row allows."""
        points = np.pad(own.astype(float), ((0, 0), (0, len(self.low) - self.own)))
        columns = self.matrix.tocsc()[:, self.own :].sorted_indices()
        rows, sizes = columns.indices[columns.indptr[:-1]], columns.data[columns.indptr[:-1]]
        for _ in rows:  # a product of products settles one level at a time
            before = points[:, self.own :].copy()
            rest = (self.matrix @ points.T).T[:, rows] - sizes * before
            needed = (rest.clip(self.lower[rows], self.upper[rows]) - rest) / sizes
            points[:, self.own :] = np.ceil(needed).clip(0, self.high[self.own :])
            if (points[:, self.own :] == before).all():
                break
        return points


def substitution(origin: np.ndarray, linear: mx.Matrix) -> mx.Matrix:
    """The matrix T of x = origin + linear @ y."""
    blocks = [[mx.Matrix([[1.0]]), None], [mx.Matrix(origin[:, None]), linear]]
    return mx.Matrix(sparse.block_array(blocks))


def energies(objective: mx.Matrix, values: np.ndarray) -> np.ndarray:
    padded = np.vstack([np.ones(len(values)), values.T])
    return (padded * (objective @ padded)).sum(axis=0)
