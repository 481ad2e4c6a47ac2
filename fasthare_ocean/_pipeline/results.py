"""From the child's result to the caller's.

All of this runs when the samples are first read. By then a parent may have changed the caller's
model, and the child the one that it was given, so nothing here refers to either.
"""

import copy
from collections.abc import Callable, Hashable
from typing import Any

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._pipeline.fixed_variables import FixedVariables
from fasthare_ocean._samplesets import build_sampleset, label_order, with_samples
from fasthare_ocean.reduction import Reduction


def expand(
    samples: dimod.SampleSet,
    reduction: Reduction,
    fixed: FixedVariables | None,
    start_labels: list[Hashable] | None,
) -> dimod.SampleSet:
    """Return samples of every variable, with the columns in the order of dimod's samplers.

    Args:
        start_labels: The columns of the ``initial_state`` vector, if a stage records one.
    """
    expanded = reduction.expand(samples)
    variables = expanded.variables if fixed is None else fixed.variables
    order = label_order(variables)
    is_sorted = bool((order[1:] > order[:-1]).all())

    def in_columns(sampleset: dimod.SampleSet) -> np.ndarray:
        values = sampleset.record.sample
        values = values if fixed is None else fixed.restore(values)
        return values if is_sorted else np.take(values, order, axis=1)

    vectors = expanded.data_vectors
    starts = vectors.get("initial_state")
    # With another width, the vector is by qubit.
    if start_labels is not None and starts is not None and starts.shape[1:] == (len(start_labels),):
        starts = np.where(starts > 0, 1, min(expanded.vartype.value))  # A stage may change vartype.
        vectors["initial_state"] = in_columns(reduction.expand((starts, start_labels)))
    labels = variables if is_sorted else np.fromiter(variables, object, len(order))[order].tolist()
    return build_sampleset(in_columns(expanded), labels, expanded.vartype, expanded.info, vectors)


def with_own_energies(samples: dimod.SampleSet, model: ModelArrays) -> dimod.SampleSet:
    """Return the samples of an unreduced call, with the child's columns and values."""
    energies = model.to_bqm().energies(samples)
    values = samples.record.sample
    return with_samples(samples, values, samples.variables, samples.vartype, energies)


def when_read(result: Any, finish: Callable[[Any], dimod.SampleSet]) -> dimod.SampleSet:
    """Return ``finish(result)`` in the class of ``result``, without waiting for the child."""
    cls = type(result) if isinstance(result, dimod.SampleSet) else dimod.SampleSet
    if cls is dimod.SampleSet or not result.done():
        return cls.from_future(result, finish)
    # A subclass may have its own constructor and attributes, and from_future suits neither.
    twin, finished = copy.copy(result), finish(result)
    dimod.SampleSet.__init__(
        twin, finished.record, finished.variables, finished.info, finished.vartype
    )
    return twin
