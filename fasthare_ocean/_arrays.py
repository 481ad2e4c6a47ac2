"""A binary quadratic model as plain arrays: the form that the engine and a saved file use."""

from __future__ import annotations

from dataclasses import dataclass, replace

import dimod
import numpy as np
from dimod.variables import Variables

from fasthare_ocean._engine.core.core import absolute_sum, substitute
from fasthare_ocean._engine.run import Ising
from fasthare_ocean._ocean import build_bqm, is_view

# Scores add a few sums of biases together, and that must not overflow either.
LARGEST_TOTAL = 1e307


@dataclass(eq=False, slots=True)
class ModelArrays:
    """Biases by position in ``variables``: contiguous float64, with int32 positions."""

    variables: Variables
    vartype: dimod.Vartype
    linear: np.ndarray
    rows: np.ndarray
    columns: np.ndarray
    quadratic: np.ndarray
    offset: float

    @classmethod
    def from_bqm(cls, bqm: dimod.BinaryQuadraticModel) -> ModelArrays:
        """Take a checked snapshot of a model.

        Raises:
            TypeError: If it is not a binary quadratic model.
            ValueError: If a bias is not a finite real number, or their sum overflows.
        """
        if not isinstance(bqm, dimod.BinaryQuadraticModel):
            raise TypeError(f"expected a dimod.BinaryQuadraticModel, not {type(bqm).__name__}")
        if is_view(bqm):
            bqm = bqm.copy()  # reading through a view is a hundred times slower
        offset = bqm.offset
        if bqm.dtype == object:
            offset = _as_floats(np.array([offset]))[0]
            bqm = bqm.copy()
            bqm.offset = 0  # dimod casts it to the type of the linear biases, which may be int
        linear, (rows, columns, quadratic), _ = bqm.to_numpy_vectors(sort_labels=False)
        model = cls(
            Variables(bqm.variables),
            bqm.vartype,
            _as_floats(linear),
            np.ascontiguousarray(rows, np.intc),
            np.ascontiguousarray(columns, np.intc),
            _as_floats(quadratic),
            float(offset),
        )
        model.check_biases()
        return model

    def check_biases(self) -> None:
        """Raise a ValueError that names a bias which is not finite, or a sum which is too large."""
        if absolute_sum(self.linear, self.quadratic) + abs(self.offset) <= LARGEST_TOTAL:
            return
        for i in np.flatnonzero(~np.isfinite(self.linear))[:1].tolist():
            raise _not_finite(f"the linear bias of {self.variables[i]!r}", self.linear[i])
        for i in np.flatnonzero(~np.isfinite(self.quadratic))[:1]:
            pair = self.variables[int(self.columns[i])], self.variables[int(self.rows[i])]
            raise _not_finite(f"the quadratic bias of {pair!r}", self.quadratic[i])
        if not np.isfinite(self.offset):
            raise _not_finite("the offset", self.offset)
        raise ValueError(
            f"the absolute biases add up to more than {LARGEST_TOTAL:g}, so sums of them would "
            "overflow: scale the model down"
        )

    def to_bqm(self) -> dimod.BinaryQuadraticModel:
        biases = self.linear, self.rows, self.columns, self.quadratic
        labels = None if self.variables.is_range else self.variables
        return build_bqm(*biases, self.offset, self.vartype, labels)

    def without_zero_couplers(self) -> ModelArrays:
        used = self.quadratic != 0
        return replace(
            self, rows=self.rows[used], columns=self.columns[used], quadratic=self.quadratic[used]
        )

    def restricted_to(self, kept: np.ndarray) -> ModelArrays:
        """Without the other variables, which must have no couplers."""
        rows, columns = (kept.searchsorted(e).astype(np.intc) for e in (self.rows, self.columns))
        variables = Variables(self.labels_at(kept))
        return replace(
            self, variables=variables, linear=self.linear[kept], rows=rows, columns=columns
        )

    def ising(self) -> Ising:
        """Fields, rows, columns and couplings of the same model in spins, up to a constant."""
        return self.ising_with_rounding()[0]

    def ising_with_rounding(self) -> tuple[Ising, bool]:
        """The same, and whether a field had to be rounded."""
        if self.vartype is dimod.SPIN:
            return (self.linear, self.rows, self.columns, self.quadratic), False
        fields, couplings, rounded = substitute(
            self.linear, self.rows, self.columns, self.quadratic, 0.5, 0.5
        )
        return (fields, self.rows, self.columns, couplings), rounded

    def labels_at(self, positions: np.ndarray) -> list:
        if self.variables.is_range:
            return positions.tolist()
        labels = np.fromiter(self.variables, object, len(self.linear))
        return labels[positions].tolist()


def as_spins(values: np.ndarray) -> np.ndarray:
    """From values of either vartype."""
    return np.ascontiguousarray((values > 0).view(np.int8) * np.int8(2) - np.int8(1))


def _as_floats(biases: np.ndarray) -> np.ndarray:
    if biases.dtype.kind in "cSU":
        raise ValueError(f"biases must be real numbers, not {biases.dtype}")
    try:
        return np.ascontiguousarray(biases, np.float64)
    except (OverflowError, TypeError) as error:
        raise ValueError(f"a bias overflows a float or is not a real number: {error}") from None


def _not_finite(what: str, value: float) -> ValueError:
    return ValueError(f"{what} is {'NaN' if np.isnan(value) else 'infinite'}: it must be finite")
