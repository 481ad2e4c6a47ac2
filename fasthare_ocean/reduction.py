"""A smaller model, and the map between its samples and the original's."""

from __future__ import annotations

import os
from typing import Any, BinaryIO

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._engine.core import core
from fasthare_ocean._engine.run import Ising
from fasthare_ocean._ocean import build_bqm
from fasthare_ocean._samplesets import read_columns, with_samples
from fasthare_ocean.formats.saved import reduction_file
from fasthare_ocean.formats.saved.write import replacing


class Reduction:
    """The result of :func:`reduce_bqm`. Get one from there or from :meth:`from_file`.

    It keeps its own copy of the original model, so changing that later does no harm.

    Attributes:
        bqm: The smaller model. Its variables are original variables, with their own labels.
        stats: Sizes before and after, ``lower_bound`` and ``upper_bound`` on the minimum energy,
            whether it is ``exact``, removals by rule, seconds and bias growth, as JSON types.
    """

    _incumbent: np.ndarray | None = None  # older pickles lack it

    def __init__(
        self,
        original: ModelArrays,
        bqm: dimod.BinaryQuadraticModel,
        kept: np.ndarray,
        record: np.ndarray,
        stats: dict[str, Any],
        incumbent: np.ndarray | None = None,
    ) -> None:
        self.bqm = bqm
        self.stats = stats
        self._original = original
        self._kept = kept  # ascending positions in the original, one for each variable of bqm
        self._record = record
        self._incumbent = incumbent  # one row of the original's values

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.stats.setdefault("exact", True)  # older pickles lack it

    def __repr__(self) -> str:
        lower, upper = self.stats.get("lower_bound"), self.stats.get("upper_bound")
        facts = [f"Reduction of {len(self._original.linear)} variables to {len(self._kept)}"]
        if not self.stats["exact"]:
            facts.append("inexact")
        if self.stats["exact"] and not len(self._kept):
            facts.append(f"solved with energy {self.bqm.offset:.10g}")
        else:
            bounds = {"lower bound": lower, "upper bound": upper}
            facts += [f"{name} {value:.10g}" for name, value in bounds.items() if value is not None]
        return f"<{', '.join(facts)}>"

    @property
    def incumbent(self) -> dimod.SampleSet | None:
        """The best state that the reduction came across, as one row of the original's variables.

        Its energy is ``stats["upper_bound"]``, and for a solved model it is an optimum. It is None
        if there was no search, and in a saved reduction that is not solved.
        """
        if not len(self._kept):
            return self.expand([{}])
        if self._incumbent is None:
            return None
        model, state = self._original, self._incumbent.copy()
        return with_samples(None, state, model.variables, model.vartype, energies_of(model, state))

    def expand(self, samples: dimod.SampleSet | dimod.typing.SamplesLike) -> dimod.SampleSet:
        """Turn samples of the smaller model into samples of the original, with its energies.

        Row order, ``num_occurrences``, other vectors and ``info`` are kept. Columns may come in
        any order, and those of other variables are ignored.

        Raises:
            ValueError: If a variable is missing or a value is outside the vartype.

        Examples:
            >>> from fasthare_ocean import reduce_bqm
            >>> bqm = dimod.BQM({"a": 1}, {"ab": 2}, 0, "SPIN")
            >>> best = reduce_bqm(bqm).expand([{}]).first  # nothing is left to sample
            >>> int(best.sample["a"]), int(best.sample["b"]), float(best.energy)
            (-1, 1, -3.0)
        """
        model = self._original
        values = read_columns(samples, model.labels_at(self._kept), model.vartype)
        full, energies = expand_values(model, self._kept, self._record, values)
        return with_samples(samples, full, model.variables, model.vartype, energies)

    def project(self, samples: dimod.SampleSet | dimod.typing.SamplesLike) -> dimod.SampleSet:
        """Turn samples of the original into samples of the smaller model, by selecting columns.

        Use it for initial states. Only the variables of the smaller model need be present.

        Raises:
            ValueError: If one of those is missing or a value is outside the vartype.
        """
        model = self._original
        labels = model.labels_at(self._kept)
        values = read_columns(samples, labels, model.vartype)
        _, energies = expand_values(model, self._kept, self._record, values)
        return with_samples(samples, values, labels, model.vartype, energies)

    def to_file(self, path: str | os.PathLike[str]) -> None:
        """Save the reduction. The file is replaced whole or not at all."""
        with replacing(path) as file:
            write_reduction(self, file)

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> Reduction:
        """Open a saved reduction.

        Raises:
            ValueError: If the file is damaged, inconsistent or from a newer release.
        """
        original, reduced, kept, record, stats = reduction_file.load(path)
        return cls(original, reduced.to_bqm(), kept, record, stats)


def write_reduction(reduction: Reduction, file: BinaryIO) -> None:
    """The caller may have changed the biases of ``reduction.bqm``, but not its variables."""
    original, reduced = reduction._original, ModelArrays.from_bqm(reduction.bqm)
    labels = original.labels_at(reduction._kept)
    if reduced.vartype is not original.vartype or list(reduced.variables) != labels:
        raise ValueError(
            "the variables or the vartype of reduction.bqm were changed, so it no longer belongs "
            "to the reduction: make such changes on a copy"
        )
    contents = original, reduced, reduction._kept, reduction._record, reduction.stats
    reduction_file.write(reduction_file.Contents(*contents), file)


def expand_values(
    model: ModelArrays, kept: np.ndarray, record: np.ndarray, values: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Full samples and their energies, from int8 values of the kept variables."""
    low = -1 if model.vartype is dimod.SPIN else 0
    biases = model.linear, model.rows, model.columns, model.quadratic
    return core.expand(values, kept, record, *biases, low, model.offset)


def energies_of(model: ModelArrays, values: np.ndarray) -> np.ndarray:
    """Some rows at a time, so that Ctrl-C is heard."""
    everything, no_steps = np.arange(len(model.linear), dtype=np.intc), np.empty((0, 5), np.intc)
    energies, rows = (
        np.empty(len(values)),
        64 * (1 + 2**18 // (1 + len(model.rows) + values.shape[1])),
    )
    for first in range(0, len(values), rows):
        some = np.ascontiguousarray(values[first : first + rows], np.int8)
        energies[first : first + rows] = expand_values(model, everything, no_steps, some)[1]
    return energies


def reduced_bqm(
    model: ModelArrays, kept: np.ndarray, record: np.ndarray, ising: Ising
) -> dimod.BinaryQuadraticModel:
    """What the engine has left, in the model's vartype and with its energies."""
    linear, rows, columns, quadratic = ising
    # The offset is whatever makes one state's energy the same in both models.
    state = np.full((1, len(linear)), model.vartype is dimod.SPIN, np.int8)
    offset = expand_values(model, kept, record, state)[1][0]
    if model.vartype is dimod.BINARY:
        linear, quadratic = core.substitute(linear, rows, columns, quadratic, 2, -1)[:2]
    elif len(linear):
        offset -= core.total_bias(linear, quadratic)
    return build_bqm(linear, rows, columns, quadratic, offset, model.vartype, model.labels_at(kept))
