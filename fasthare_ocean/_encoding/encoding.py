"""A program as a BQM: integers in binary, and a penalty for each range.

Let w be a range's sum less its lower end and its slack. An equality costs w^2. An inequality costs
w (w - 1) / 2, which is 0 at both 0 and 1, so its slack needs no bit of weight 1. With the best
slack, either is 0 where the range is kept and at least 1 elsewhere. So under any penalties, the
BQM's minimum is a lower bound on the program's.

Proof that ``sure_penalties`` keep the optimum. Call ranges *linked* if they share a bit that a
repair may change: any bit, or in a polynomial any product. If a state breaks a range, set those
bits of all its linked ranges as a feasible state has them, or to the true products. That sheds a
penalty, touches no other range, and raises the rest by at most the biases of those bits. The
penalty exceeds them, so the state was no minimum. Among feasible states the energies agree.
"""

from functools import cached_property

import dimod
import numpy as np
from dimod.variables import Variables
from scipy.sparse.csgraph import connected_components

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._encoding import matrices as mx
from fasthare_ocean._encoding.models import Model, Polynomial, refuse
from fasthare_ocean._encoding.program import Program, substitution
from fasthare_ocean._encoding.ranges import ranges_of

MOST_COUPLERS = 50_000_000


class Digits:
    """Bits that spell each number from 0 to its width: weights 1, 2, 4 and so on, then the rest."""

    def __init__(self, widths: np.ndarray, skipped: np.ndarray | int = 0) -> None:
        counts = np.frexp(widths)[1] - skipped
        self.owner = np.repeat(np.arange(len(widths)), counts)
        bits = np.arange(len(self.owner))
        self.place = bits - (np.cumsum(counts) - counts - skipped)[self.owner]
        self.weights = np.minimum(2.0**self.place, widths[self.owner] + 1 - 2.0**self.place)
        self.matrix = mx.matrix_of(self.weights, self.owner, bits, len(widths), len(bits))

    def spell(self, numbers: np.ndarray) -> np.ndarray:
        bits, left = np.zeros((len(numbers), len(self.owner)), np.int8), numbers.astype(float)
        for place in np.unique(self.place)[::-1]:
            at = np.flatnonzero(self.place == place)
            bits[:, at] = left[:, self.owner[at]] >= 2.0**place
            left[:, self.owner[at]] -= bits[:, at] * self.weights[at]
        return bits


class Encoding:
    """The first ``own_bits`` bits spell the model's variables. Auxiliary ones and slack follow."""

    def __init__(self, model: Model, program: Program, finest: float) -> None:
        self.model, self.program = model, program
        self.digits = Digits(program.high - program.low)
        self.own_bits = int(np.count_nonzero(self.digits.owner < program.own))
        ranges, self.range_of, self.is_infeasible = ranges_of(program, self.digits.matrix, finest)
        self.ranges, self.is_hard = ranges, ranges.weight == np.inf
        # A soft range has to cost the very square of its violation, so it keeps all its slack.
        self._is_product = self.is_hard & (ranges.lower < ranges.upper)
        self.slack = Digits(ranges.upper - ranges.lower, 1 * self._is_product)
        self.size = len(self.digits.owner) + len(self.slack.owner)
        self._sums = mx.beside(-ranges.lower, ranges.matrix, -self.slack.matrix)  # each w
        self._soft = np.where(self.is_hard, 0, ranges.weight)
        self._basis = program.basis @ substitution(program.low, self.digits.matrix)
        self._basis.resize(self._basis.shape[0], self.size + 1)

    @cached_property
    def labels(self) -> list:
        """A variable of two values keeps its label, and bit k of any other v is (v, k)."""
        own, is_bit = self.model.labels, (self.program.high - self.program.low == 1).tolist()
        taken = set(own)

        def unused(*label: object) -> tuple:
            while label in taken:
                label += ("bit",)
            taken.add(label)
            return label

        bits = zip(self.digits.owner[: self.own_bits], self.digits.place.tolist(), strict=False)
        labels = [own[v] if is_bit[v] else unused(own[v], k) for v, k in bits]
        return labels + [unused("auxiliary", k) for k in range(self.size - self.own_bits)]

    def values(self, bits: np.ndarray) -> np.ndarray:
        """The model's states, from rows that begin with their own bits."""
        numbers = self.digits.matrix[:, : self.own_bits] @ bits[:, : self.own_bits].T
        return self.model.values(self.program.low + numbers.T)

    def bits(self, values: np.ndarray) -> np.ndarray:
        """The bits of the model's states, within the inferred bounds and with the best slack."""
        low, high, own = self.program.low, self.program.high, self.program.own
        points = self.program.completed(self.model.points(values).clip(low[:own], high[:own]))
        bits = self.digits.spell(points - low)
        slack = self.slack.spell((self.ranges.matrix @ bits.T).T - self.ranges.lower)
        return np.hstack([bits, slack])

    def broken(self, bits: np.ndarray) -> np.ndarray:
        """Which hard ranges one state breaks, whatever its slack."""
        sums = self.ranges.matrix @ bits[: len(self.digits.owner)]
        return self.is_hard & ((sums < self.ranges.lower) | (sums > self.ranges.upper))

    @cached_property
    def costs(self) -> mx.Matrix:
        """The objective and the soft ranges, as :func:`_folded` gives them."""
        objective = self._basis.T @ self.program.objective @ self._basis
        return _folded(objective) + self._squares(self._soft)

    def most_couplers(self) -> np.ndarray:
        """Of each range's penalty."""
        return np.diff(self._sums.indptr) ** 2.0 / 2

    def gains(self, norm: int = 1) -> np.ndarray:
        """For each bit, the most that a flip gains, or under the norm 2 about what it does."""
        sizes = abs(self.costs).power(norm)
        return (sizes.sum(axis=0) + sizes.sum(axis=1))[1 : len(self.digits.owner) + 1] ** (1 / norm)

    def least_cost(self) -> float:
        """A lower bound that ignores the hard ranges: all negative biases at once."""
        offset, gain = self.costs[0, 0], self.costs[1:].data.clip(max=0).sum()
        return offset + gain * (1 + mx.NOISE) - self.rounding(0.0 * self.is_hard)

    def sure_penalties(self) -> np.ndarray:
        first = self.own_bits if isinstance(self.model, Polynomial) else 0
        gains, rows = self.gains()[first:], len(self.is_hard)
        ranges, bits = self.ranges.matrix[:, first:].multiply(self.is_hard[:, None]).nonzero()
        links = mx.matrix_of(np.ones(len(bits)), ranges, rows + bits, *[rows + len(gains)] * 2)
        count, group = connected_components(links)
        gain = np.bincount(group[rows:], gains, count)[group[:rows]]
        return shortened(np.where(gain > 0, gain * (17 / 16), gains.max(initial=0) or 1))

    def weak_penalties(self) -> np.ndarray:
        """What a flip gains, shared among the bit's ranges, over its squared coefficient."""
        gains, matrix = self.gains(2), self.ranges.matrix
        gains = np.maximum(gains, gains.mean() / 4) if gains.any() else gains + 1
        uses = 1.0 * (matrix != 0)
        shares = uses @ (gains / np.maximum(uses.sum(axis=0), 1))
        return shortened(shares / np.maximum(matrix.power(2).sum(axis=1), 1))

    def by_constraint(self, penalties: np.ndarray) -> dict:
        """Those of the constraints that have one."""
        amounts = np.append(penalties * self.is_hard, 0)[self.range_of].tolist()
        return {key: x for key, x in zip(self.model.penalty_keys(), amounts, strict=True) if x}

    def arrays(self, penalties: np.ndarray, with_costs: bool = True) -> ModelArrays:
        """The BQM. Its variables are the numbers of the bits."""
        total = self.costs * with_costs + self._squares(penalties * self.is_hard)
        first, couplers = total[:, [0]].toarray()[:, 0], total[1:, 1:].sorted_indices().tocoo()
        rows, columns = (np.asarray(ends, np.intc) for ends in couplers.coords)
        biases = first[1:], rows, columns, couplers.data, float(first[0])
        model = ModelArrays(Variables(range(self.size)), dimod.BINARY, *biases)
        model.check_biases()
        return model

    def rounding(self, penalties: np.ndarray, with_costs: bool = True) -> float:
        """The most by which rounding the biases of :meth:`arrays` can have moved an energy."""
        objective, basis, sums = abs(self.program.objective), abs(self._basis), abs(self._sums)
        hard, soft, spans = penalties * self.is_hard, self._soft, sums.sum(axis=1) + 1
        hard_sizes = sums.T @ (2 * hard * spans)
        if not with_costs:
            return _error(hard_sizes, hard / 2)
        sizes = basis.T @ ((objective + objective.T) @ basis.sum(axis=1))
        sizes, factors = sizes + sums.T @ (2 * soft * spans), np.append(objective.data, soft)
        if not _error(sizes + hard_sizes, np.append(factors, hard / 2)):
            return 0.0
        # Of these two differences, one is just what the last addition lost (Dekker).
        costs, squares = self.costs, self._squares(hard)
        total = costs + squares
        lost = abs(total - costs - squares).maximum(abs(total - squares - costs)).sum()
        return _error(sizes, factors) + _error(hard_sizes, hard / 2) + float(lost)

    def _squares(self, weights: np.ndarray) -> mx.Matrix:
        rows, couplers = np.arange(len(weights)), (weights > 0) * self.most_couplers()
        if couplers.sum() > MOST_COUPLERS:
            problem = f"the penalties need over {MOST_COUPLERS:,} couplers, most of all that of"
            refuse(problem, self.model.constraints, self.range_of == couplers.argmax())
        shifted = self._sums - mx.matrix_of(self._is_product, rows, 0 * rows, *self._sums.shape)
        factors = (weights / (1 + self._is_product))[mx.rows_of(shifted)]
        return _folded(self._sums.T @ mx.with_entries(shifted, shifted.data * factors))


def shortened(penalties: np.ndarray) -> np.ndarray:
    """Round up to four binary digits, so that products with whole numbers stay exact."""
    digits, exponent = np.frexp(penalties)
    return np.ldexp(np.ceil(16 * digits), exponent - 4)


def _error(sizes: np.ndarray, factors: np.ndarray) -> float:
    """Of sums of multiples of the factors. None rounds if these lie on a fine enough grid."""
    grid = np.ldexp(1 / mx.WHOLE, np.frexp(sizes.max())[1])
    return float(mx.NOISE * sizes.sum()) if (factors % grid).any() else 0.0


def _folded(objective: mx.Matrix) -> mx.Matrix:
    """The same on bits, as a lower triangle. A bit is its own square, so column 0 takes that."""
    terms = objective.tocoo()
    columns, rows = np.minimum(*terms.coords), np.maximum(*terms.coords)
    return mx.matrix_of(terms.data, rows, np.where(rows == columns, 0, columns), *terms.shape)
