"""Apply ``fixed_variables`` before reducing: a reduction is exact only for the model it sees."""

from dataclasses import dataclass

import dimod
import numpy as np
from dimod.variables import Variables

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._pipeline.keywords import given
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.samplers import Keywords
from fasthare_ocean._samplesets import with_columns


@dataclass(frozen=True)
class Fixed:
    """The caller's variables, which of them are free, and the values of the others."""

    variables: Variables
    free: np.ndarray
    state: np.ndarray

    def restore(self, samples: dimod.SampleSet, starts_too: bool = False) -> dimod.SampleSet:
        def whole(values: np.ndarray) -> np.ndarray:
            rows = np.tile(self.state, (len(values), 1))
            rows[:, self.free] = values
            return rows

        return with_columns(samples, whole, self.variables, starts_too)


def fix(
    pipeline: Pipeline, model: ModelArrays, keywords: Keywords
) -> tuple[ModelArrays, Keywords, Fixed | None]:
    """Return the model and the keywords that remain, and what was taken out."""
    if not given(keywords, "fixed_variables") or pipeline.reads_by_qubit("fixed_variables"):
        return model, keywords, None
    free, state = np.ones(len(model.linear), bool), np.zeros(len(model.linear), np.int8)
    keywords = dict(keywords)
    for v, value in dict(keywords.pop("fixed_variables")).items():
        if v not in model.variables:
            raise ValueError(f"'fixed_variables' names {v!r}, which is not in the model")
        if value not in model.vartype.value:
            raise ValueError(
                f"'fixed_variables' sets {v!r} to {value!r}, "
                f"which is not a {model.vartype.name} value"
            )
        free[model.variables.index(v)], state[model.variables.index(v)] = False, value
    if "fixed_variables" in pipeline.child.parameters:
        keywords["fixed_variables"] = {}  # FixVariablesComposite warns if it is left out.
    return _substitute(model, free, state), keywords, Fixed(model.variables, free, state)


def _substitute(model: ModelArrays, free: np.ndarray, state: np.ndarray) -> ModelArrays:
    # dimod's fix_variables takes a third of a second a variable on a large labelled model.
    rows, columns, biases = model.rows, model.columns, model.quadratic
    # Not by `@`, whose order of summing depends on the processor.
    offset = (
        model.offset + (model.linear * state).sum() + (biases * state[rows] * state[columns]).sum()
    )
    linear = (
        model.linear
        + np.bincount(rows, biases * state[columns], len(state))
        + np.bincount(columns, biases * state[rows], len(state))
    )
    left = free[rows] & free[columns]
    rest = linear, rows[left], columns[left], biases[left], float(offset)
    return ModelArrays(model.variables, model.vartype, *rest).restricted_to(np.flatnonzero(free))
