"""Turn the states that a child is told to start from into states of the reduced model."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import dimod
import numpy as np
from dimod.sampleset import infer_vartype

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._samplesets import label_order, read_columns

_UNUSED_QUBIT = 3  # The QPU's marker in an initial state.


class Starts:
    """Projects starting states from a model to the problem that the child gets.

    In a model without fields a state and its mirror image are equally good, but a pinned spin
    keeps only one of the two. Selecting the columns of the other would spoil a good start, so each
    state is mirrored if that lowers its energy in the problem.
    """

    def __init__(
        self, model: ModelArrays, problem: dimod.BinaryQuadraticModel, may_be_pinned: bool
    ) -> None:
        self._model = model
        self._problem = problem
        self._pinning_fields = np.zeros(problem.num_variables)
        if may_be_pinned and not model.ising()[0].any():
            self._pinning_fields = ModelArrays.from_bqm(problem).ising()[0]

    def many(self, samples: Any) -> tuple[np.ndarray, list[Hashable]]:
        """Project samples-like."""
        # Not Reduction.project: samplers also accept initial states of the other vartype.
        samples = list(samples) if isinstance(samples, Iterator) else samples
        vartype = infer_vartype(samples) or self._problem.vartype
        labels = list(self._problem.variables)
        values = read_columns(samples, labels, vartype)
        mirrored = sum(vartype.value) - values
        return np.where(self._are_upside_down(values)[:, None], mirrored, values), labels

    def one(self, sample: Any) -> dict[Hashable, int]:
        """Project a single sample to a dict."""
        values, labels = self.many(sample)
        if len(values) != 1:
            raise ValueError(f"expected one sample, not {len(values)}")
        return dict(zip(labels, values[0].tolist(), strict=True))

    def source(self, source: Any) -> Any:
        """Project what Kerberos starts from: a sample set, or a function that returns a sample."""
        if callable(source):
            return lambda: self.one(source())
        return dimod.SampleSet.from_samples_bqm(self.many(source), self._problem)

    def exact(self, state: Any, as_mapping: bool) -> Any:
        """Project a mapping, or a list that has the order of a sample set's columns."""
        if isinstance(state, Mapping):
            return self.one(state)
        labels = self._model.labels_at(label_order(self._model.variables))
        if len(state) != len(labels):
            return self.whole(state)  # It is by qubit after all, or for the child to refuse.
        projected = self.one(dict(zip(labels, state, strict=True)))
        return projected if as_mapping else [projected[v] for v in labels if v in projected]

    def whole(self, state: Any) -> Any:
        """Orient a QPU's state, a mapping or a list by qubit, and keep all of its entries."""
        if not self._pinning_fields.any():
            return state
        by_label = state if isinstance(state, Mapping) else dict(enumerate(state))
        values = np.array([[by_label.get(v, 1) for v in self._problem.variables]])
        if not self._are_upside_down(values)[0]:
            return state
        low = min(self._problem.vartype.value)
        mirrored = {
            v: x if x == _UNUSED_QUBIT else low if x > 0 else 1 for v, x in by_label.items()
        }
        return mirrored if isinstance(state, Mapping) else list(mirrored.values())

    def _are_upside_down(self, values: np.ndarray) -> np.ndarray:
        return np.where(values > 0, 1.0, -1.0) @ self._pinning_fields > 0
