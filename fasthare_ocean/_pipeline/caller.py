"""The caller's side: the forms that a call comes in."""

import inspect
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import dimod

from fasthare_ocean._pipeline.pipeline import Pipeline, arguments_of
from fasthare_ocean._pipeline.samplers import Keywords


def as_bqm(model: Any) -> Any:
    """Convert a look-alike of dimod's model, such as OpenJij's. Leave anything else as it is."""
    vartype = getattr(getattr(model, "vartype", None), "name", None)
    has_parts = (hasattr(model, part) for part in ("variables", "linear", "quadratic", "offset"))
    if isinstance(model, dimod.BQM) or vartype not in ("SPIN", "BINARY") or not all(has_parts):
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
    *above, traits = pipeline.traits[: pipeline.samplers.index(qpu) + 1]
    # Not the QPU's adjacency, which dimod keeps through a failover.
    qubits, couplers = set(qpu.nodelist), set(map(tuple, qpu.edgelist))
    if not all(each.forwards_ising for each in above) or not all(
        (u, v) in couplers or (v, u) in couplers for (u, v), bias in J.items() if bias
    ):
        return h
    fields = {q: bias for q, bias in enumerate(h) if q in qubits}
    padding = [bias for q, bias in enumerate(h) if q not in qubits]
    spans_chip = bool(padding) and len(h) == (qpu.properties or {}).get("num_qubits")
    if any(padding) and not spans_chip:
        return h  # a logical model
    drops_zeros = spans_chip or traits.fields_by_qubit
    return {q: bias for q, bias in fields.items() if bias or not drops_zeros}


def name_arguments(
    pipeline: Pipeline, method: str, arguments: tuple[Any, ...], keywords: Keywords
) -> tuple[tuple[Any, ...], Keywords]:
    """Turn the child's positional arguments into keywords, if they all have a name."""
    if not arguments:
        return (), keywords
    model = (None, None) if method == "sample_ising" else (None,)
    if own := arguments_of(pipeline.child, method):
        inspect.Signature(list(own.values())).bind_partial(*model, *arguments, **keywords)
    found = list(islice(_positional(pipeline, method, len(model)), len(arguments)))
    names = [each.name for each in found if each.kind is each.POSITIONAL_OR_KEYWORD]
    if len(names) < len(arguments):
        return arguments, keywords
    return (), dict(**dict(zip(names, arguments, strict=True)), **keywords)


def _positional(pipeline: Pipeline, method: str, skip: int) -> Iterator[inspect.Parameter]:
    """Those after the model. A method with ``*args`` hands them to its base or to its child."""
    for sampler in pipeline.samplers:
        for cls in type(sampler).__mro__:
            if method not in vars(cls) or cls is dimod.Sampler:
                continue
            parameters = arguments_of(cls, method).values()
            yield from [each for each in parameters if each.kind < each.VAR_POSITIONAL][1 + skip :]
            if all(each.kind is not each.VAR_POSITIONAL for each in parameters):
                return
