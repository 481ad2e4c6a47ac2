"""Apply ``fixed_variables`` before reducing: a reduction is exact only for the model it sees."""

from collections.abc import Hashable, Mapping

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays, build_bqm
from fasthare_ocean.formats._sampleset import read_columns, with_samples


class FixedVariables:
    """A model with some variables set, and the way back.

    Attributes:
        bqm: The model of the other variables, with the same energies.
    """

    def __init__(self, bqm: dimod.BinaryQuadraticModel, values: Mapping[Hashable, int]) -> None:
        model = ModelArrays.from_bqm(bqm)
        self._variables = model.variables
        self._free = np.ones(bqm.num_variables, dtype=bool)
        self._state = np.zeros(bqm.num_variables, dtype=np.int8)
        for v, value in dict(values).items():
            if v not in self._variables:
                raise ValueError(f"'fixed_variables' names {v!r}, which is not in the model")
            if value not in bqm.vartype.value:
                raise ValueError(
                    f"'fixed_variables' sets {v!r} to {value!r}, "
                    f"which is not a {bqm.vartype.name} value"
                )
            self._free[self._variables.index(v)] = False
            self._state[self._variables.index(v)] = value
        self._free_labels = model.labels_at(np.flatnonzero(self._free))
        self.bqm = self._substitute(model)

    def _substitute(self, model: ModelArrays) -> dimod.BinaryQuadraticModel:
        # dimod's fix_variables takes a third of a second a variable on a large labelled model.
        rows, columns, biases = model.rows, model.columns, model.quadratic
        state, free = self._state, self._free
        offset = model.offset + model.linear @ state + biases @ (state[rows] * state[columns])
        linear = (
            model.linear
            + np.bincount(rows, biases * state[columns], len(state))
            + np.bincount(columns, biases * state[rows], len(state))
        )
        left = free[rows] & free[columns]
        position = np.cumsum(free, dtype=np.intc) - 1
        couplers = position[rows[left]], position[columns[left]], biases[left]
        return build_bqm(linear[free], *couplers, offset, model.vartype, self._free_labels)

    def restore(self, sampleset: dimod.SampleSet) -> dimod.SampleSet:
        """Put the fixed values back into samples of :attr:`bqm`."""
        vartype = sampleset.vartype
        values = np.tile(self._state, (len(sampleset), 1))
        values[:, self._free] = read_columns(sampleset, self._free_labels, vartype)
        return with_samples(sampleset, values, self._variables, vartype, sampleset.record.energy)
