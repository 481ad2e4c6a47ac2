"""A snapshot of each kind of model: its integer program, and the way between their states."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import NamedTuple

import dimod
import numpy as np
from scipy import sparse

from fasthare_ocean._encoding import matrices as mx
from fasthare_ocean._encoding.products import quadratised
from fasthare_ocean._encoding.program import Program, energies, substitution
from fasthare_ocean._samplesets import label_order

# dimod's tolerance for a constraint. It counts for those that no scale makes whole.
ABSOLUTE_TOLERANCE, RELATIVE_TOLERANCE = 1e-8, 1e-6
REAL_ROW = 2.0**12  # the largest coefficient of such a row, once it is scaled


class Verdict(NamedTuple):
    """On some states of a model."""

    energy: np.ndarray
    violation: np.ndarray  # of all hard constraints together
    vectors: dict[str, np.ndarray]  # what else dimod's solvers return

    def rank(self, row: int) -> tuple[float, float]:
        return float(self.violation[row]), float(self.energy[row])

    def beats(self, other: "Verdict") -> np.ndarray:
        is_tie = self.violation == other.violation
        return np.where(is_tie, self.energy < other.energy, self.violation < other.violation)

    def best(self) -> int:
        return int(np.lexsort((self.energy, self.violation))[0])


class Model(ABC):
    """*Values* are the model's own, a column for each variable. *Points* are the program's."""

    variables: list
    vartype: dimod.Vartype
    program: Program
    labels: list  # of the program's own variables
    owner: np.ndarray  # the model's variable that each of those belongs to
    constraints: list  # the labels of its rows

    @property
    def order(self) -> np.ndarray:
        """Of the columns, as samplers sort them."""
        return label_order(dimod.variables.Variables(self.variables))

    def penalty_keys(self) -> list:
        """The labels of the constraints. JSON takes few kinds of key, so the rest become text."""
        return [label if isinstance(label, str | int) else str(label) for label in self.constraints]

    def fix(self, fixed: dict) -> None:
        """Narrow the bounds to these values."""
        known, low, high = set(self.variables), self.program.low.copy(), self.program.high.copy()
        refuse("'fixed_variables' are not in the model", fixed, (v not in known for v in fixed))
        values = np.array([[fixed.get(v, np.nan) for v in self.variables]], float)
        is_fixed = ~np.isnan(values[0])
        points, at = self.points(np.nan_to_num(values)), np.flatnonzero(is_fixed[self.owner])
        low[at] = high[at] = points[0, at].clip(low[at], high[at])
        is_wrong = is_fixed & (self.values(np.nan_to_num(low, neginf=0)[None]) != values)[0]
        refuse("'fixed_variables' has values that these cannot take", self.variables, is_wrong)
        self.program = replace(self.program, low=low, high=high)

    @abstractmethod
    def values(self, points: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def points(self, values: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def judge(self, values: np.ndarray) -> Verdict: ...


def read(model: object) -> Model:
    if isinstance(model, dimod.ConstrainedQuadraticModel):
        return Constrained(model)
    if isinstance(model, dimod.DiscreteQuadraticModel):
        return Discrete(model)
    if isinstance(model, dimod.BinaryPolynomial):
        return Polynomial(model)
    raise TypeError(f"expected a CQM, a DQM or a BinaryPolynomial, not {type(model).__name__}")


def refuse(problem: str, labels: Iterable[Hashable], at_fault: Iterable[object]) -> None:
    named = [label for label, fault in zip(labels, at_fault, strict=True) if fault]
    if named:
        more = f" and {len(named) - 5:,} more" if len(named) > 5 else ""
        raise ValueError(f"{problem}: {', '.join(map(repr, named[:5]))}{more}")


class Constrained(Model):
    """A spin s is the variable (s + 1) / 2, and each constraint a row."""

    vartype = dimod.INTEGER

    def __init__(self, cqm: dimod.ConstrainedQuadraticModel) -> None:
        self.variables = self.labels = list(cqm.variables)
        self.constraints = list(cqm.constraint_labels)
        kinds = np.array([cqm.vartype(v).name for v in self.variables], str)
        refuse("continuous variables cannot be encoded", self.variables, kinds == "REAL")
        self.is_spin = kinds == "SPIN"
        low = np.ceil([cqm.lower_bound(v) for v in self.variables])
        high = np.floor([cqm.upper_bound(v) for v in self.variables])
        low[self.is_spin] = 0
        low[low <= 1 - mx.WHOLE] = -np.inf  # as dimod writes "unbounded"
        high[high >= mx.WHOLE - 1] = np.inf

        place = {v: i for i, v in enumerate(self.variables, 1)}
        terms = [(cqm.objective.offset, 0, 0)]
        terms += [(bias, 0, place[v]) for v, bias in cqm.objective.iter_linear()]
        terms += [(bias, place[u], place[v]) for u, v, bias in cqm.objective.iter_quadratic()]
        objective = _checked(mx.matrix_of(*zip(*terms, strict=True), len(low) + 1, len(low) + 1))
        size, self.owner = len(low), np.arange(len(low))
        strides = sparse.diags_array(1.0 + self.is_spin, shape=(size, size))
        basis = substitution(-1.0 * self.is_spin, strides)
        self.program = Program(objective, basis, low, high, size, *self._rows(cqm, place, basis))

    def _rows(self, cqm: dimod.ConstrainedQuadraticModel, place: dict, basis: mx.Matrix) -> tuple:
        """Each constraint in multiples of its own ``unit``: whole ones, if there is such a unit."""
        constraints = list(cqm.constraints.values())
        sides = [constraint.lhs for constraint in constraints]
        is_quadratic = (not s.is_linear() and any(s.quadratic.values()) for s in sides)
        refuse("quadratic constraints cannot be encoded", self.constraints, is_quadratic)
        terms = [term for side in sides for term in side.iter_linear()]
        rows = np.repeat(np.arange(len(sides)), [side.num_variables for side in sides])
        biases, columns = [bias for _, bias in terms], [place[v] for v, _ in terms]
        matrix = mx.matrix_of(biases, rows, columns, len(sides), len(place) + 1)
        rhs, offset = np.array([(c.rhs, c.lhs.offset) for c in constraints]).reshape(-1, 2).T
        sense = np.array([constraint.sense.value for constraint in constraints], str)
        weight = np.array([side.weight() for side in sides], float)
        is_squared = np.array([s.is_soft() and s.penalty() == "quadratic" for s in sides], bool)
        is_soft = weight < np.inf
        is_open = np.where(sense == "<=", rhs == np.inf, (sense == ">=") & (rhs == -np.inf))
        rhs[is_open] = 0
        sizes = abs(matrix).sum(axis=1) + np.abs(rhs) + np.abs(offset)
        refuse("constraints must have finite biases", self.constraints, ~np.isfinite(sizes))

        # The cost of a soft constraint depends on its right-hand side, so that must be whole too.
        scale = mx.whole_scales(mx.beside(matrix, rhs * is_soft, offset * is_soft))
        is_whole, largest = scale > 0, mx.largest(matrix)
        scale[~is_whole] = REAL_ROW / np.where(largest, largest, 1)[~is_whole]
        scaled, rows = matrix.data * scale[mx.rows_of(matrix)], mx.rows_of(matrix)
        matrix = mx.with_entries(matrix, np.where(is_whole[rows], np.rint(scaled), scaled)) @ basis
        target = (rhs - offset) * scale - matrix[:, [0]].toarray()[:, 0]
        tolerance = (ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * np.abs(rhs)) * scale
        is_near = np.abs(target - np.rint(target)) <= np.minimum(tolerance, 1e-3)
        target = np.where(is_whole & (is_near | is_soft), np.rint(target), target)
        matrix = matrix[:, 1:]
        divisor = mx.divisors(mx.beside(matrix, target * is_soft), is_whole)
        matrix = mx.divided(matrix, divisor)
        self.unit, self.tolerance = divisor / scale, tolerance * (is_soft & ~is_whole)

        margin = tolerance * ~(is_soft | is_whole)
        lower = np.where((sense == "<=") | is_open, -np.inf, target / divisor - margin)
        upper = np.where((sense == ">=") | is_open, np.inf, target / divisor + margin)
        lower[is_whole], upper[is_whole] = np.ceil(lower[is_whole]), np.floor(upper[is_whole])
        return matrix, lower, upper, is_whole, weight * self.unit ** (1 + is_squared), is_squared

    def values(self, points: np.ndarray) -> np.ndarray:
        own = points[:, : self.program.own]
        return np.where(self.is_spin, 2 * own - 1, own).astype(np.int64)

    def points(self, values: np.ndarray) -> np.ndarray:
        return np.where(self.is_spin, values > 0, np.rint(values)).astype(float)

    def judge(self, values: np.ndarray) -> Verdict:
        program = self.program
        is_hard = program.weight == np.inf
        sums = (program.matrix @ self.points(values).T).T
        excess = np.maximum(program.lower - sums, sums - program.upper)
        excess[excess <= self.tolerance] = 0
        costs = excess ** (1 + program.is_squared) * np.where(is_hard, 0, program.weight)
        violation = (excess * self.unit * is_hard).sum(axis=1)
        vectors = {"is_satisfied": excess == 0, "is_feasible": violation == 0}
        return Verdict(energies(program.objective, values) + costs.sum(axis=1), violation, vectors)


class Discrete(Model):
    """Each case is a variable, and a row chooses one of them."""

    vartype = dimod.as_vartype("DISCRETE", extended=True)

    def __init__(self, dqm: dimod.DiscreteQuadraticModel) -> None:
        starts, linear, (rows, columns, biases), _, offset = dqm.to_numpy_vectors(True)
        size, self.variables = len(linear), list(dqm.variables)
        counts = np.diff(np.append(starts, size)).astype(np.intp)
        self.owner = np.repeat(np.arange(len(counts)), counts)
        self.case = np.arange(size) - starts.astype(np.intp)[self.owner]
        self.labels = [(v, k) for v in self.variables for k in range(dqm.num_cases(v))]
        self.constraints = self.variables
        rows = np.concatenate([np.zeros(size + 1), rows + 1.0])
        columns = np.concatenate([np.arange(size + 1), columns + 1.0])
        objective = mx.matrix_of(np.r_[offset, linear, biases], rows, columns, size + 1, size + 1)
        choices = mx.matrix_of(np.ones(size), self.owner, np.arange(size), len(counts), size)
        self.program = _on_bits(objective, mx.Matrix(sparse.eye_array(size + 1)), choices, 1)

    def values(self, points: np.ndarray) -> np.ndarray:
        """Of several chosen cases the last counts, and of none the first."""
        chosen = (points * self.case).astype(np.int64)
        return np.maximum.reduceat(chosen, np.flatnonzero(self.case == 0), axis=1)

    def points(self, values: np.ndarray) -> np.ndarray:
        return 1.0 * (values[:, self.owner] == self.case)

    def judge(self, values: np.ndarray) -> Verdict:
        energy = energies(self.program.objective, self.points(values))
        return Verdict(energy, np.zeros(len(values)), {})


class Polynomial(Model):
    """Each product is an auxiliary variable, which a row defines."""

    def __init__(self, poly: dimod.BinaryPolynomial) -> None:
        # A term is a set, whose order changes from run to run.
        found = dict.fromkeys(v for term in poly for v in sorted(term, key=repr))
        self.variables = self.labels = list(found)
        place = {v: i for i, v in enumerate(found)}
        terms = [sorted(place[v] for v in term) for term in poly]
        self.vartype, self.biases = poly.vartype, np.array(list(poly.values()), float)
        rows = np.repeat(np.arange(len(terms)), list(map(len, terms)))
        columns = [v for term in terms for v in term]
        self.terms = mx.matrix_of(np.ones(len(rows)), rows, columns, len(terms), len(place))
        objective, basis, products = quadratised(terms, self.biases, len(place), poly.vartype)
        self.constraints, self.owner = list(range(products.shape[0])), np.arange(len(place))
        self.program = replace(_on_bits(objective, basis, products, 0), own=len(place))

    def values(self, points: np.ndarray) -> np.ndarray:
        return np.where(points[:, : self.program.own], 1, min(self.vartype.value)).astype(np.int8)

    def points(self, values: np.ndarray) -> np.ndarray:
        return 1.0 * (values > 0)

    def judge(self, values: np.ndarray) -> Verdict:
        lows = self.terms @ (1 - self.points(values)).T
        products = 1 - 2 * (lows % 2) if self.vartype is dimod.SPIN else lows == 0
        return Verdict((self.biases * products.T).sum(axis=1), np.zeros(len(values)), {})


def _on_bits(objective: mx.Matrix, basis: mx.Matrix, matrix: mx.Matrix, least: int) -> Program:
    """A program on 0/1 variables, whose rows are hard and lie between ``least`` and 1."""
    bits, rows = np.ones(matrix.shape[1]), np.ones(matrix.shape[0])
    ranges = least * rows, rows, rows > 0, np.inf * rows, rows < 0
    return Program(_checked(objective), basis, 0 * bits, bits, len(bits), matrix, *ranges)


def _checked(objective: mx.Matrix) -> mx.Matrix:
    if not (np.abs(objective.data) < 1e100).all():
        raise ValueError("the objective's biases must be finite, and smaller than 1e100")
    return objective
