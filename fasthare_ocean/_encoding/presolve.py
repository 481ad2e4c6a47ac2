"""Give a program finite, tight bounds, and turn its linear soft rows into hard ones."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from fasthare_ocean._encoding import matrices as mx
from fasthare_ocean._encoding.models import refuse
from fasthare_ocean._encoding.program import Program

ROUNDS = 30  # of propagation, besides those that make a bound finite


def presolved(program: Program, labels: list) -> Program:
    program = _propagated(program)
    is_open = (program.high - program.low >= mx.WHOLE)[: program.own]
    refuse("give these integers bounds, since none follow from the model", labels, is_open)
    return _with_excess(program)


def _propagated(program: Program) -> Program:
    """Bound propagation. It keeps every feasible point, unless ``_enough`` has to help it."""
    sides = _Sides(program, program.weight == np.inf)
    low, high, rounds = program.low, program.high, 0
    is_infeasible = bool((program.lower > program.upper).any())
    while rounds < ROUNDS and not is_infeasible:
        before = np.array([low, high])
        limits, is_broken = sides.limits(low, high, 1)
        low, high, is_positive = low.copy(), high.copy(), sides.matrix.data > 0
        np.minimum.at(high, sides.matrix.indices[is_positive], np.floor(limits[is_positive]))
        np.maximum.at(low, sides.matrix.indices[~is_positive], np.ceil(limits[~is_positive]))
        is_infeasible = is_broken or bool((low > high).any())
        if (np.isinf(before) == np.isinf([low, high])).all():
            low, high = _enough(program, low, high)
        if (before == [low, high]).all():
            break
        rounds += (np.isinf(before) == np.isinf([low, high])).all()
    if not is_infeasible:
        return replace(program, low=low, high=high)
    # The least violating state need not keep any inferred bound, so only those that must stay do.
    inferred = np.clip(np.nan_to_num([low, high], posinf=0, neginf=0), program.low, program.high)
    low = np.where(np.isinf(program.low), inferred.min(axis=0), program.low)
    high = np.where(np.isinf(program.high), inferred.max(axis=0), program.high)
    return replace(program, low=low, high=high, is_infeasible=True)


def _enough(program: Program, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Dual bounds: an integer that gains nothing by growing can stop once its rows must hold."""
    if np.isfinite(high - low).all():
        return low, high
    _, cost, is_quadratic = program.costs()
    sides = _Sides(program, program.weight > 0)
    limits, is_positive = sides.limits(high, low, -1)[0], sides.matrix.data > 0
    most, least = np.where(np.isinf(low), 0, low), np.where(np.isinf(high), 0, high)
    np.maximum.at(most, sides.matrix.indices[~is_positive], np.ceil(limits[~is_positive]))
    np.minimum.at(least, sides.matrix.indices[is_positive], np.floor(limits[is_positive]))
    has_most = np.isinf(high) & ~is_quadratic & (cost >= 0) & np.isfinite(most)
    has_least = np.isinf(low) & ~is_quadratic & (cost <= 0) & ~has_most
    return np.where(has_least, least, low), np.where(has_most, most, high)


class _Sides:
    """The finite sides of some rows, as ``matrix @ y <= limit``."""

    def __init__(self, program: Program, rows: np.ndarray) -> None:
        limit = np.concatenate([program.upper, -program.lower])
        kept = np.flatnonzero(np.tile(rows, 2) & np.isfinite(limit))
        self.matrix = mx.Matrix(sparse.vstack([program.matrix, -program.matrix]))[kept]
        self.limit, self.is_whole = limit[kept], np.tile(program.is_whole, 2)[kept]

    def limits(self, low: np.ndarray, high: np.ndarray, lax: int) -> tuple[np.ndarray, bool]:
        """For each entry, the value at which its row is tight while the other terms are least.

        Also whether a row is broken even then. With the bounds swapped and ``lax`` at -1, the other
        terms are greatest, and rounding errs to the strict side.
        """
        matrix, rows = self.matrix, mx.rows_of(self.matrix)
        terms = matrix.data * np.where(matrix.data > 0, low[matrix.indices], high[matrix.indices])
        is_open = np.isinf(terms)
        terms[is_open] = 0
        size = mx.by_row(np.add, matrix, np.abs(terms)) + np.abs(self.limit)
        noise = mx.noise(matrix, size, self.is_whole)
        room = self.limit - mx.by_row(np.add, matrix, terms) + lax * noise
        open_terms = mx.by_row(np.add, matrix, 1 * is_open)
        limits = np.where(open_terms[rows] > is_open, lax * np.inf, room[rows] + terms)
        return limits / matrix.data, bool((room[open_terms == 0] < 0).any())


def _with_excess(program: Program) -> Program:
    """A variable takes up what a linear soft row exceeds each side by, at the row's weight."""
    is_linear = (program.weight < np.inf) & ~program.is_squared
    if not is_linear.any():
        return program
    matrix, low, high = program.matrix, program.low, program.high
    ends = matrix.data * [low[matrix.indices], high[matrix.indices]]
    least, most = (mx.by_row(np.add, matrix, end) for end in np.sort(ends, axis=0))
    excess = np.ceil([most - program.upper, program.lower - least])
    side, rows = np.nonzero(is_linear & (excess > 0))
    new, size = np.arange(len(rows)), program.objective.shape[0]
    objective = program.objective.copy()
    objective.resize(size + len(new), size + len(new))
    costs = mx.matrix_of(program.weight[rows], 0 * new, size + new, *objective.shape)
    columns = mx.matrix_of(2 * side - 1, rows, new, matrix.shape[0], len(new))
    # No more than the excess is ever taken up, which narrows the range of the row.
    narrow = least.clip(program.lower, program.upper), most.clip(program.lower, program.upper)
    lower, upper = np.where(is_linear, narrow, [program.lower, program.upper])
    return replace(
        program,
        objective=objective + costs,
        basis=mx.Matrix(sparse.block_diag([program.basis, sparse.eye_array(len(new))])),
        low=np.append(low, 0 * new),
        high=np.append(high, excess[side, rows]),
        matrix=mx.beside(matrix, columns),
        lower=lower,
        upper=upper,
        weight=np.where(is_linear, np.inf, program.weight),
    )
