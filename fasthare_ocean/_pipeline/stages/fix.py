"""Apply ``fixed_variables`` before reducing: a reduction is exact only for the model it sees."""

import numpy as np
from dimod.variables import Variables

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._pipeline.keywords import given
from fasthare_ocean._pipeline.request import Request, WayBack


def fix(request: Request) -> WayBack | None:
    model, pipeline, keywords = request.model, request.pipeline, request.keywords
    if not given(keywords, "fixed_variables") or pipeline.reads_by_qubit("fixed_variables"):
        return None
    free, state = np.ones(len(model.linear), bool), np.zeros(len(model.linear), np.int8)
    request.fixed = dict(keywords.pop("fixed_variables"))
    for v, value in request.fixed.items():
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
    request.model, request.bqm = _substitute(model, free, state), None

    def restore(values: np.ndarray) -> np.ndarray:
        whole = np.tile(state, (len(values), 1))
        whole[:, free] = values
        return whole

    return lambda samples: request.with_columns(samples, restore, model.variables)


def _substitute(model: ModelArrays, free: np.ndarray, state: np.ndarray) -> ModelArrays:
    # dimod's fix_variables takes a third of a second a variable on a large labelled model.
    rows, columns, biases = model.rows, model.columns, model.quadratic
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
