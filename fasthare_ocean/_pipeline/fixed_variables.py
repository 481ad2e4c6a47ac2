"""Apply ``fixed_variables`` before reducing: a reduction is exact only for the model it sees."""

from collections.abc import Hashable, Mapping

import numpy as np
from dimod.variables import Variables

from fasthare_ocean._arrays import ModelArrays


class FixedVariables:
    """A model with some variables set, and the way back.

    Attributes:
        variables: Those of the whole model.
        rest: The model of the other variables, with the same energies.
    """

    def __init__(self, model: ModelArrays, values: Mapping[Hashable, int]) -> None:
        self.variables = model.variables
        self._free = np.ones(len(model.linear), dtype=bool)
        self._state = np.zeros(len(model.linear), dtype=np.int8)
        for v, value in dict(values).items():
            if v not in self.variables:
                raise ValueError(f"'fixed_variables' names {v!r}, which is not in the model")
            if value not in model.vartype.value:
                raise ValueError(
                    f"'fixed_variables' sets {v!r} to {value!r}, "
                    f"which is not a {model.vartype.name} value"
                )
            self._free[self.variables.index(v)] = False
            self._state[self.variables.index(v)] = value
        self.rest = self._substitute(model)

    def _substitute(self, model: ModelArrays) -> ModelArrays:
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
        variables = Variables(model.labels_at(np.flatnonzero(free)))
        return ModelArrays(variables, model.vartype, linear[free], *couplers, float(offset))

    def restore(self, values: np.ndarray) -> np.ndarray:
        """Put the fixed values back into rows of values of :attr:`rest`."""
        whole = np.tile(self._state, (len(values), 1))
        whole[:, self._free] = values
        return whole
