"""The caller's side: the forms that a model comes in, and warnings that point at their line."""

import inspect
import traceback
import warnings
from collections.abc import Mapping
from typing import Any

import dimod

from fasthare_ocean._pipeline.pipeline import Pipeline


def as_bqm(model: Any) -> Any:
    """Convert a look-alike of dimod's model, such as OpenJij's. Leave anything else as it is."""
    vartype = getattr(getattr(model, "vartype", None), "name", None)
    parts = ("variables", "linear", "quadratic", "offset")
    if (
        isinstance(model, dimod.BinaryQuadraticModel)
        or vartype not in ("SPIN", "BINARY")
        or not all(hasattr(model, part) for part in parts)
    ):
        return model
    linear = dict.fromkeys(model.variables, 0.0) | dict(model.linear)  # zeros may be left out
    return dimod.BinaryQuadraticModel(linear, dict(model.quadratic), model.offset, vartype)


def read_fields(pipeline: Pipeline, h: Any, J: Any) -> Any:
    """Return the fields, with a list by qubit read as ``DWaveSampler`` reads it.

    There a zero stands for a qubit that is not used. In any other list it is a variable.
    """
    qpu = pipeline.structured
    if qpu is None or pipeline.is_lazy or not isinstance(h, list) or not isinstance(J, Mapping):
        return h
    *above, traits = pipeline.traits[: pipeline.stages.index(qpu) + 1]
    qubits = qpu.adjacency
    if not all(stage.forwards_ising for stage in above) or not all(
        v in qubits.get(u, ()) for (u, v), bias in J.items() if bias
    ):
        return h
    fields = {q: bias for q, bias in enumerate(h) if q in qubits}
    padding = [bias for q, bias in enumerate(h) if q not in qubits]
    if padding and len(h) == (qpu.properties or {}).get("num_qubits"):
        drops_zeros = True
    elif any(padding):
        return h  # a logical model
    else:
        drops_zeros = traits.fields_by_qubit
    return {q: bias for q, bias in fields.items() if bias or not drops_zeros}


def is_below_embedding() -> bool:
    """Whether the call came through an ``EmbeddingComposite``. Only the stack shows a parent."""
    frames = traceback.walk_stack(inspect.currentframe())
    return any(frame.f_code.co_qualname == "EmbeddingComposite.sample" for frame, _ in frames)


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the nearest line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("fasthare_ocean."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
