"""Samples from a table with a heading of labels, or from JSON."""

import os
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import dimod
import numpy as np

from fasthare_ocean._samplesets import build_sampleset

from .._model import are_counts
from .._source import Source, open_source
from ..text.survey import survey_json, survey_samples
from ..text.table import Table
from .headings import VECTORS, find_columns

_LONGEST_TITLE = 10


def read_samples(
    path: str | os.PathLike[str], labels: Sequence[Hashable], vartype: dimod.Vartype
) -> tuple[dimod.SampleSet, list[str]]:
    """Read samples of these variables. Their energies are not to be relied on.

    Returns:
        The samples, and sentences on whatever was skipped or converted.
    """
    with open_source(path) as source:
        if not source.is_short:
            source.refuse_foreign()
            (survey_json if source.is_json else survey_samples)(source)
        if not source.is_json:
            return _from_table(Table(source), labels, vartype), source.notes
        document = source.json
    if isinstance(document, dict) and "sample_data" in document:
        return _from_sampleset(source, document, vartype), source.notes
    return _from_mappings(source, document, labels, vartype), source.notes


def _from_table(
    table: Table, labels: Sequence[Hashable], vartype: dimod.Vartype
) -> dimod.SampleSet:
    heading = _find_heading(table, labels)
    table.note_title(heading)
    names = table.cells(heading)
    columns = _columns(table.source, names, labels, table.line(heading))
    rows = range(heading + 1, len(table))

    def read(columns: list[int]) -> np.ndarray:
        return table.numbers(rows, len(names), "one under each heading", columns)

    def refuse(wrong: np.ndarray, columns: list[int], problem: str) -> None:
        if wrong.any():
            down, across = np.argwhere(wrong)[0]
            row, column = rows[down], columns[across]
            raise table.error(f"{table.quote(row, column)} under {names[column]!r} {problem}", row)

    values, low = read(columns), min(vartype.value)
    problem = f"is neither {low} nor 1, as a {vartype.name} variable must be"
    refuse((values != low) & (values != 1), columns, problem)

    vectors = {"energy": np.zeros(len(values))}
    skipped = []
    for column in sorted(set(range(len(names))).difference(columns)):
        name = names[column].lower().replace(" ", "_")
        if name == "num_occurrences":
            counts = read([column])
            refuse(~are_counts(counts) | (counts > 2**53), [column], "is not a count")
            vectors[name] = counts[:, 0].astype(np.int64)
        elif name == "chain_break_fraction":
            vectors[name] = read([column])[:, 0]
        elif name and name not in VECTORS:  # pandas leaves its index without a heading
            skipped.append(names[column])
    _note_skipped(table.source, skipped)
    return build_sampleset(values.astype(np.int8), labels, vartype, {}, vectors)


def _find_heading(table: Table, labels: Sequence[Hashable]) -> int:
    """The first of the opening rows that names the most variables."""
    missing = []
    for row in range(min(len(table), _LONGEST_TITLE + 1)):
        missing.append(find_columns(table.cells(row), labels).count(None))
        if not missing[-1]:
            break
    return missing.index(min(missing))


def _columns(
    source: Source, names: list[str], labels: Sequence[Hashable], line: int | None = None
) -> list[int]:
    found = find_columns(names, labels)
    if None in found:
        missing = found.count(None)
        problem = f"variable {labels[found.index(None)]!r} of the reduced model is missing"
        if missing > 1:
            problem += f", with {missing - 1:,} more"
        if missing > len(labels) / 2:
            problem += "; samples must name their variables, in a first line that is not a comment"
        raise source.error(problem, line)
    columns = [column for column in found if column is not None]
    uses = Counter(names)
    for column in columns:
        if uses[names[column]] > 1:
            raise source.error(f"the heading {names[column]!r} occurs more than once", line)
    return columns


def _from_sampleset(source: Source, document: Any, vartype: dimod.Vartype) -> dimod.SampleSet:
    try:
        sampleset = dimod.SampleSet.from_serializable(document)
        values, counts = sampleset.record.sample, sampleset.record.num_occurrences
        written = np.asarray(document["sample_data"]["data"], float)
        is_sound = values.dtype.kind in "biuf" and counts.ndim == 1 and are_counts(counts).all()
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        problem = f"{type(error).__name__}: {error}"
        raise source.error(f"this is not a sound dimod sample set ({problem})") from None
    if not is_sound:
        raise source.error("the sample set's values or num_occurrences are damaged")
    if sampleset.vartype not in (dimod.SPIN, dimod.BINARY):
        raise source.error(f"the samples are {sampleset.vartype.name}, not {vartype.name}")
    # Unless packed into bits, judged as written: dimod's cast to integers turns 0.7 into 0.
    is_packed = document.get("sample_packed", True)
    _check_values(source, values if is_packed else written, sampleset.vartype)
    if sampleset.vartype is not vartype:
        source.notes.append(f"The samples were converted to {vartype.name}.")
    return sampleset.change_vartype(vartype)


def _from_mappings(
    source: Source, document: Any, labels: Sequence[Hashable], vartype: dimod.Vartype
) -> dimod.SampleSet:
    """One JSON object for each sample. JSON has turned the labels into text."""
    samples = document if isinstance(document, list) else [document]
    if not samples or not all(isinstance(sample, dict) for sample in samples):
        raise source.error("expected a dimod sample set, or objects that map labels to values")
    names = list(samples[0])
    keys = [names[column] for column in _columns(source, names, labels)]
    _note_skipped(source, sorted(set(names).difference(keys, ["energy"])))
    try:
        values = np.array([list(map(sample.__getitem__, keys)) for sample in samples], float)
        values = values.reshape(len(samples), len(keys))
    except KeyError as error:
        raise source.error(f"a sample is missing variable {error}") from None
    except (OverflowError, TypeError, ValueError):
        raise source.error("a sample holds something other than a number") from None
    _check_values(source, values, vartype)
    energies = {"energy": np.zeros(len(values))}
    return build_sampleset(values.astype(np.int8), labels, vartype, {}, energies)


def _check_values(source: Source, values: np.ndarray, vartype: dimod.Vartype) -> None:
    low = min(vartype.value)
    if (wrong := values[(values != low) & (values != 1)]).size:
        problem = f"is neither {low} nor 1, as a {vartype.name} variable must be"
        raise source.error(f"the value {wrong[0]:g} {problem}")


def _note_skipped(source: Source, names: list[str]) -> None:
    if names:
        shown = ", ".join(map(repr, names[:3])) + (" and more" if len(names) > 3 else "")
        source.notes.append(f"Columns of no variable of the reduced model were skipped: {shown}.")
