"""Rows on bits, made as few and as narrow as they can be: each is a range of whole sums."""

from typing import NamedTuple

import numpy as np

from fasthare_ocean._encoding import matrices as mx
from fasthare_ocean._encoding.program import Program


class Ranges(NamedTuple):
    matrix: mx.Matrix
    lower: np.ndarray
    upper: np.ndarray
    weight: np.ndarray  # of the squared violation; infinite for a hard range

    def divided(self, by: np.ndarray) -> "Ranges":
        ends = np.where(by > 0, [self.lower, self.upper], [self.upper, self.lower]) / by
        return Ranges(mx.divided(self.matrix, by), ends[0], ends[1], self.weight * by**2)

    def at(self, rows: np.ndarray) -> "Ranges":
        return Ranges(*(column[rows] for column in self))


def ranges_of(
    program: Program, spelling: mx.Matrix, finest: float
) -> tuple[Ranges, np.ndarray, bool]:
    """The ranges that some state breaks, each row's range or -1, and whether no state is feasible.

    Args:
        spelling: The weight of each bit in each variable.
        finest: The largest coefficient of a row that has to be rounded.
    """
    size = abs(program.matrix) @ (np.abs(program.low) + program.high - program.low)
    # An excess is whole though a real row's violation is not, so such a row needs room of 1.
    has_excess = np.diff(program.matrix[:, program.own :].indptr) > 0
    margin = mx.noise(program.matrix, size, program.is_whole) + (has_excess & ~program.is_whole)
    shift, matrix = program.matrix @ program.low, program.matrix @ spelling
    lower, upper = program.lower - shift - margin, program.upper - shift + margin
    ranges, place = _merged(_in_lowest_terms(Ranges(matrix, lower, upper, program.weight)))
    ranges = _in_lowest_terms(_rounded(_tightened(ranges), finest))

    least, most = mx.extremes(ranges.matrix)
    is_kept = (ranges.lower > least) | (ranges.upper < most)
    is_empty = np.maximum(ranges.lower, least) > np.minimum(ranges.upper, most)
    is_infeasible = program.is_infeasible or bool(is_empty[ranges.weight == np.inf].any())
    # A range that no sum meets shrinks to its nearer end, or is turned round if it is empty.
    lower, upper = np.sort([ranges.lower, ranges.upper], axis=0)
    ranges = ranges._replace(lower=least.clip(lower, upper), upper=most.clip(lower, upper))
    place = np.where(is_kept, is_kept.cumsum() - 1, -1)[place]
    return ranges.at(np.flatnonzero(is_kept)), place, is_infeasible


def _is_whole(matrix: mx.Matrix) -> np.ndarray:
    return (mx.largest(matrix, matrix.data % 1) == 0) & (mx.largest(matrix) < mx.WHOLE)


def _in_lowest_terms(ranges: Ranges) -> Ranges:
    """Divide hard rows by their gcd, with the sign that makes the first coefficient positive."""
    matrix = ranges.matrix.sorted_indices()
    is_whole = _is_whole(matrix) & (ranges.weight == np.inf)
    signs = np.sign(np.append(matrix.data, 1)[matrix.indptr[:-1]])
    matrix, lower, upper, weight = ranges.divided(signs * mx.divisors(matrix, is_whole))
    lower, upper = np.where(is_whole, [np.ceil(lower), np.floor(upper)], [lower, upper])
    return Ranges(matrix, lower, upper, weight)


def _merged(ranges: Ranges) -> tuple[Ranges, np.ndarray]:
    """Hard rows on the same terms become one. Returns also where each row went."""
    order = np.lexsort((mx.hashes(ranges.matrix), ranges.weight))
    matrix, is_hard = ranges.matrix[order], ranges.weight[order] == np.inf
    is_new = np.ones(len(order), bool)
    is_new[1:] = (abs(matrix[1:] - matrix[:-1]).sum(axis=1) > 0) | ~is_hard[1:] | ~is_hard[:-1]
    kept, place = order[is_new], (is_new.cumsum() - 1)[np.argsort(order)]
    merged = ranges.at(kept)
    np.maximum.at(merged.lower, place, ranges.lower)
    np.minimum.at(merged.upper, place, ranges.upper)
    return merged, place


def _tightened(ranges: Ranges) -> Ranges:
    """Coefficient tightening: no term of an inequality need exceed its greatest violation."""
    matrix, lower, upper, weight = ranges
    least, most = mx.extremes(matrix)
    over, under = np.maximum(most - upper, 0), np.maximum(lower - least, 0)
    is_one_sided = ((over > 0) != (under > 0)) & (weight == np.inf)
    cap = np.where(is_one_sided, over + under, np.inf)[mx.rows_of(matrix)]
    matrix = mx.with_entries(matrix, matrix.data.clip(-cap, cap))
    least, most = mx.extremes(matrix)
    lower, upper = np.where(is_one_sided, [least + under, most - over], [lower, upper])
    return Ranges(matrix, lower, upper, weight)


def _rounded(ranges: Ranges, finest: float) -> Ranges:
    """Round real coefficients, and widen the range by all that this can move the sum."""
    is_real = ~_is_whole(ranges.matrix)
    by = np.where(is_real, mx.largest(ranges.matrix) / finest, 1)
    matrix, lower, upper, weight = ranges.divided(by)
    whole = mx.with_entries(matrix, np.rint(matrix.data))
    down, up = mx.extremes(whole - matrix)
    lower, upper = lower + down - 1e-6 * is_real, upper + up + 1e-6 * is_real
    lower, upper = np.where(weight < np.inf, [np.floor(lower), np.ceil(upper)], [lower, upper])
    return Ranges(whole, lower, upper, weight)
