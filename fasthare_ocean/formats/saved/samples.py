"""Samples from a table with a heading of labels, or from JSON, also as pandas writes them."""

import os
import re
from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import Any

import dimod
import numpy as np
from dimod.variables import deserialize_variable

from fasthare_ocean._samplesets import build_sampleset

from .._model import are_counts
from .._source import Source, open_source
from ..text.printed_dict import items_of_sample
from ..text.survey import survey_json, survey_samples
from ..text.table import Table
from .headings import VECTORS, find_columns, stacked_names

_LONGEST_TITLE = 10
_ROW = "one under each heading"
_KEPT = ("num_occurrences", "chain_break_fraction")
Labels = Sequence[Hashable]


def read_samples(
    path: str | os.PathLike[str], labels: Labels, vartype: dimod.Vartype
) -> tuple[dimod.SampleSet, list[str]]:
    """Samples of these variables, without energies, and sentences on what was skipped."""
    with open_source(path) as source:
        if not source.is_short:
            source.refuse_foreign()
            (survey_json if source.is_json else survey_samples)(source)
        reader = _Reader(source, labels, vartype)
        return reader.json() if source.is_json else reader.table(Table(source)), source.notes


class _Reader:
    """Finds the variables and the vectors among a file's columns, and checks their values."""

    def __init__(self, source: Source, labels: Labels, vartype: dimod.Vartype) -> None:
        self.source, self.labels, self.vartype = source, labels, vartype

    def table(self, table: Table) -> dimod.SampleSet:
        """A column for each variable or, as with ``sample_column=True``, one of printed dicts."""
        heading, names = self._heading(table)
        table.note_title(heading.start)
        rows, line = range(heading.stop, len(table)), table.line(heading.start)
        if not rows and (self._faults(names) < 2 or not table.number_counts.any()):
            return self._records([])
        if (place := _column_of_dicts(table, heading.start)) is None:
            columns = self._columns(names, line)
            table.select(rows, columns, len(names), [])
            numbers = table.numbers(range(len(rows)), len(columns), _ROW)
            return self._checked(numbers, [names[column] for column in columns], table)
        kept = {name: k for k, name in enumerate(names) if _vector_name(name) in _KEPT}
        records, numbers = [], table.numbers(rows, len(names), _ROW, [*kept.values()])
        for row, vectors in zip(rows, numbers, strict=True):
            if (sample := items_of_sample(table.cells(row)[place])) is None:
                raise table.error("expected a whole sample, such as {0: 1, 1: -1}", row)
            records.append(dict(zip(kept, vectors, strict=True), sample=sample))
        return self._records(records)

    def json(self) -> dimod.SampleSet:
        """Each of the orientations of pandas's to_json becomes a list of records."""
        match document := self.source.json:
            case {"sample_data": _}:
                return _from_sampleset(self.source, document, self.vartype)
            case {"schema": dict(), "data": list(records)}:
                return self._records(records)
            case {"columns": list(names), "data": list(rows)}:
                if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
                    raise self.source.error("each row of 'data' needs a value for each column")
                with suppress(RecursionError):  # which no label of dimod's causes
                    keys = [str(deserialize_variable(name)) for name in names]
                    return self._records([dict(zip(keys, row, strict=True)) for row in rows])
            case dict() if document and all(isinstance(v, dict) for v in document.values()):
                index = dict.fromkeys(row for column in document.values() for row in column)
                turned = [{k: v[row] for k, v in document.items() if row in v} for row in index]
                readings = [list(document.values()), turned]
                faults = [self._faults([*_flat(r[0])]) if r else -1 for r in readings]
                if faults == [1, 1]:
                    problem = "the samples could be the outer objects or the inner ones"
                    raise self.source.error(f"{problem}; write them with orient='records'")
                return self._records(readings[faults.index(min(faults))])
        return self._records(document if isinstance(document, list) else [document])

    def _faults(self, names: list[str]) -> int:
        """The fewer, the likelier that these are the columns' names."""
        missing = find_columns(names, self.labels).count(None)
        return 2 * missing + {*VECTORS}.isdisjoint(map(_vector_name, names))

    def _heading(self, table: Table) -> tuple[range, list[str]]:
        """The first rows that name the most variables. pandas gives each part of a tuple a row."""
        depth = max((len(label) for label in self.labels if isinstance(label, tuple)), default=0)
        found = []
        for row in range(min(len(table), _LONGEST_TITLE + 1)):
            found.append((range(row, row + 1), table.cells(row)))
            if _column_of_dicts(table, row) is not None or self._faults(found[-1][1]) < 2:
                return found[-1]
            if depth and row + depth <= len(table):
                parts = zip_longest(*map(table.cells, range(row, row + depth)), fillvalue="")
                found.append((range(row, row + depth), stacked_names(parts, self.labels)))
            if len(found[-1][1]) > len(self.labels) and self._faults(found[-1][1]) % 2 == 0:
                break  # it names a vector, so later rows hold values, however like labels they are
        return min(found, key=lambda heading: self._faults(heading[1]))

    def _records(self, records: list[Any]) -> dimod.SampleSet:
        """One object for each sample, with its values or with those under ``sample``."""
        if not all(isinstance(record, dict) for record in records):
            problem = "expected a dimod sample set, or objects that map labels to values"
            raise self.source.error(f"{problem}, as from pandas's to_json(orient='records')")
        if not records:
            return self._checked(np.empty((0, len(self.labels))), [], None)
        records = [*map(_flat, records)]
        names = list(records[0])
        names = [names[column] for column in self._columns(names)]
        try:
            numbers = np.array([list(map(record.__getitem__, names)) for record in records], float)
            numbers = numbers.reshape(len(records), len(names))
        except KeyError as error:
            raise self.source.error(f"a sample is missing variable {error}") from None
        except (OverflowError, TypeError, ValueError):
            raise self.source.error("a sample holds something other than a number") from None
        return self._checked(numbers, names, None)

    def _columns(self, names: list[str], line: int | None = None) -> list[int]:
        """Those of the variables, and then those of the vectors that are kept."""
        found = find_columns(names, self.labels)
        if missing := found.count(None):
            problem = f"variable {self.labels[found.index(None)]!r} of the reduced model is missing"
            problem += f", with {missing - 1:,} more" * (missing > 1)
            if missing > len(found) / 2:
                problem += f" among {_some(names)}; samples must name their variables"
                problem += ", in a first line that is not a comment" * (line is not None)
            raise self.source.error(problem, line)
        columns = [column for column in found if column is not None]
        others = {k: _vector_name(names[k]) for k in sorted({*range(len(names))} - {*columns})}
        columns += [column for column, name in others.items() if name in _KEPT]
        uses = Counter(names)
        for name in (names[column] for column in columns if uses[names[column]] > 1):
            raise self.source.error(f"the heading {name!r} occurs more than once", line)
        if skipped := [names[k] for k in others if others[k] not in (*VECTORS, "", "index")]:
            note = f"Columns of no variable of the reduced model were skipped: {_some(skipped)}."
            self.source.notes.append(note)
        return columns

    def _checked(self, numbers: Any, names: list[str], table: Table | None) -> dimod.SampleSet:
        def refuse(wrong: np.ndarray, first: int, problem: str) -> None:
            for row, column in np.argwhere(wrong)[:1] + np.array([0, first]):
                under = f"under {names[column]!r}"
                if table is not None:
                    raise table.error(f"{table.quote(row, column)} {under} {problem}", row)
                value = f"the value {numbers[row, column]:g}"
                raise self.source.error(f"in sample {row + 1:,}, {under}, {value} {problem}")

        values = numbers[:, : len(self.labels)]
        refuse(~np.isin(values, [*self.vartype.value]), 0, _neither(self.vartype))
        vectors = {"energy": np.zeros(len(values))}
        for column in range(len(self.labels), len(names)):
            name, vector = _vector_name(names[column]), numbers[:, column]
            if name == "num_occurrences":
                refuse((~are_counts(vector) | (vector > 2**53))[:, None], column, "is not a count")
                vector = vector.astype(np.int64)
            vectors[name] = vector
        return build_sampleset(values.astype(np.int8), self.labels, self.vartype, {}, vectors)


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
    values = values if document.get("sample_packed", True) else written
    for value in values[~np.isin(values, [*sampleset.vartype.value])][:1]:
        raise source.error(f"the value {value:g} {_neither(sampleset.vartype)}")
    if sampleset.vartype is not vartype:
        source.notes.append(f"The samples were converted to {vartype.name}.")
    return sampleset.change_vartype(vartype)


def _column_of_dicts(table: Table, row: int) -> int | None:
    names = [name.lower() for name in table.cells(row, 100)]
    places = [place for place, name in enumerate(names) if name == "sample"]
    below = range(len(table))[row + 1 : row + 3]  # the first may hold units
    return next((k for k in places for other in below if table.quote(other, k)[1] == "{"), None)


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """Beside a nested sample, vectors are named as 1-tuples, so that they hide no variable."""
    if not isinstance(sample := record.get("sample"), dict):
        return record
    return {f"({k!r},)": v for k, v in record.items() if _vector_name(k) in VECTORS} | sample


def _vector_name(name: str) -> str:
    """Beside labels that are tuples, pandas pads the energy's name to ``('energy', '')``."""
    return re.sub(r"^\('([\w ]*)',(?: '',?)*\)$", r"\1", name).lower().replace(" ", "_")


def _neither(vartype: dimod.Vartype) -> str:
    return f"is neither {min(vartype.value)} nor 1, as a {vartype.name} variable must be"


def _some(names: list[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:3]) + " and more" * (len(names) > 3)
