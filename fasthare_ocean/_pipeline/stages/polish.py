"""Polish the samples within the reduced model, with the incumbent as one more parent."""

import copy
from dataclasses import replace
from functools import partial

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._messages import warn
from fasthare_ocean._options import Options
from fasthare_ocean._pipeline.values import Shrunk, Task, WayBack
from fasthare_ocean._samplesets import build_sampleset, read_columns
from fasthare_ocean.polishing import polish_values
from fasthare_ocean.reduction import Reduction


def polisher(task: Task, shrunk: Shrunk) -> WayBack | None:
    if not task.settings.polish:
        return None
    if task.keywords.get("fixed_variables"):
        # `fix` has left them to a sampler below the embedding, whose chains we do not know.
        warn("leaving the samples unpolished: polishing cannot hold qubits in 'fixed_variables'")
        return lambda samples: _with_rows(samples, samples.record.sample, samples.record.energy)
    exact = shrunk.exact or shrunk  # Polishing need not keep to the merges of fitting.
    reduction = copy.copy(exact.reduction)
    reduction._incumbent = shrunk.reduction._incumbent
    options, effort = replace(task.settings.options, time_limit=None), float(task.settings.polish)
    return partial(
        polished, reduction=reduction, reduced=exact.model, options=options, effort=effort
    )


def polished(
    samples: dimod.SampleSet,
    reduction: Reduction,
    reduced: ModelArrays,
    options: Options,
    effort: float = 1,
) -> dimod.SampleSet:
    """Improve expanded samples, and keep the energies that they had as ``child_energy``.

    The reduced model's energies are rounded differently, so it is the original's that decide.
    """
    values, energies = samples.record.sample.copy(), samples.record.energy.copy()
    labels, incumbent = list(reduced.variables), reduction.incumbent

    def keep_lower(rows: np.ndarray, offered: dimod.SampleSet) -> None:
        lower = offered.record.energy < energies[rows]
        columns = list(map(samples.variables.index, offered.variables))
        values[np.ix_(rows[lower], columns)] = offered.record.sample[lower]
        energies[rows[lower]] = offered.record.energy[lower]

    if len(samples) and labels:
        parents = None if incumbent is None else read_columns(incumbent, labels, reduced.vartype)
        starts = read_columns(samples, labels, reduced.vartype)
        states = polish_values(reduced, starts, parents, options, effort)
        keep_lower(np.arange(len(samples)), reduction.expand((states, labels)))
        if incumbent is not None:
            keep_lower(energies.argmin(keepdims=True), incumbent)
    return _with_rows(samples, values, energies)


def _with_rows(
    samples: dimod.SampleSet, values: np.ndarray, energies: np.ndarray
) -> dimod.SampleSet:
    vectors = samples.data_vectors | {"energy": energies, "child_energy": samples.record.energy}
    return build_sampleset(values, samples.variables, samples.vartype, samples.info, vectors)
