"""Samples in any of dimod's forms to a checked int8 array, and back to a sample set."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import dimod
import numpy as np
from dimod.variables import Variables


def read_values(samples: Any, labels: list) -> np.ndarray:
    """The values of the given variables, one row a sample."""
    values, given = _as_table(samples)
    if len(values) == 0:
        return np.empty((0, len(labels)), np.int8)
    if given == labels:
        return values
    column_of = dict(zip(given, range(len(given)), strict=True))
    try:
        return values[:, list(map(column_of.__getitem__, labels))]
    except KeyError as error:
        raise ValueError(f"the samples are missing variable {error.args[0]!r}") from None


def read_columns(samples: Any, labels: list, vartype: dimod.Vartype) -> np.ndarray:
    """The same as int8, checked against the vartype."""
    values, low = read_values(samples, labels), min(vartype.value)
    wrong = (values != 1) & (values != low)
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        raise ValueError(
            f"sample {row} gives variable {labels[column]!r} the value {values[row, column]}, "
            f"but a {vartype.name} variable is {low} or 1"
        )
    return np.ascontiguousarray(values, np.int8)


def _as_table(samples: Any) -> tuple[np.ndarray, list]:
    if isinstance(samples, dimod.SampleSet):
        return samples.record.sample, list(samples.variables)
    if isinstance(samples, Iterator):
        samples = list(samples)
    if isinstance(samples, Mapping):
        samples = [samples]
    if isinstance(samples, Sequence) and samples and all(isinstance(s, Mapping) for s in samples):
        return _table_of_mappings(samples)
    match samples:
        # dimod reshapes an array without columns in a way that NumPy 2.5 warns about.
        case (np.ndarray(shape=(_, 0)) as values, []):
            return values, []
    values, labels = dimod.as_samples(samples)
    return values, list(labels)


def _table_of_mappings(samples: Sequence[Mapping]) -> tuple[np.ndarray, list]:
    """dimod can mix up the columns of dicts whose keys come in different orders."""
    labels = list(samples[0])
    try:
        rows = [list(map(sample.__getitem__, labels)) for sample in samples]
    except KeyError as error:
        raise ValueError(f"a sample is missing variable {error.args[0]!r}") from None
    return np.array(rows).reshape(len(samples), len(labels)), labels


def label_order(variables: Variables) -> np.ndarray:
    """Positions in the order of ``from_samples``: by label, or as given if labels do not sort."""
    if not variables.is_range:
        labels = list(variables)
        with suppress(TypeError, ValueError):  # a NumPy integer compares with a tuple by element
            return np.array(sorted(range(len(labels)), key=labels.__getitem__), np.intp)
    return np.arange(len(variables))


def with_samples(
    source: Any, values: np.ndarray, labels: Iterable, vartype: dimod.Vartype, energies: np.ndarray
) -> dimod.SampleSet:
    """A sample set of new values, with all else that the source carries if it is a sample set."""
    vectors, info = {}, {}
    if isinstance(source, dimod.SampleSet):
        vectors, info = source.data_vectors, dict(source.info)
    return build_sampleset(values, labels, vartype, info, {**vectors, "energy": energies})


def with_columns(
    samples: dimod.SampleSet, convert: Callable[[Any], Any], labels: Iterable, starts_too: bool
) -> dimod.SampleSet:
    """Convert the rows, and perhaps the starts that a reverse anneal recorded for them."""
    values, vectors = samples.record.sample, samples.data_vectors
    if starts_too and np.shape(vectors.get("initial_state")) == values.shape:
        vectors["initial_state"] = convert(vectors["initial_state"])
    return build_sampleset(convert(values), labels, samples.vartype, samples.info, vectors)


def build_sampleset(
    values: np.ndarray,
    labels: Iterable,
    vartype: dimod.Vartype,
    info: dict,
    vectors: Mapping[str, np.ndarray],
) -> dimod.SampleSet:
    """Unlike ``from_samples``, this takes vectors of any name, and no columns without a warning."""
    columns = {"sample": values, "energy": vectors["energy"]}
    columns |= {"num_occurrences": np.ones(len(values), int), **vectors}
    layout = [(name, column.dtype, column.shape[1:]) for name, column in columns.items()]
    record = np.recarray(len(values), layout)
    for name, column in columns.items():
        record[name] = column
    return dimod.SampleSet(record, labels, info, vartype)
