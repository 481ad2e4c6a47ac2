"""Rewrite the keywords, which were made for the model, for the child's problem."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import cache
from numbers import Integral
from typing import Any

import dimod
import numpy as np
from dimod.sampleset import infer_vartype
from dimod.variables import Variables

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.choose import CHAIN_PARAMETERS
from fasthare_ocean._pipeline.keywords import NAMING_KEYWORDS, given
from fasthare_ocean._pipeline.samplers import Keywords
from fasthare_ocean._pipeline.values import Task
from fasthare_ocean._samplesets import label_order, read_columns

_UNUSED_QUBIT = 3  # The QPU's marker in an initial state.


def translate(task: Task, problem: dimod.BinaryQuadraticModel) -> Keywords:
    keywords, original, kept = dict(task.keywords), task.model.variables, problem.variables
    if task.plan.obstacles:
        return keywords
    if not original:  # These say nothing about a token problem with labels of its own.
        return {name: keywords[name] for name in keywords.keys() - NAMING_KEYWORDS}
    starts = cache(lambda: Starts(task, problem))
    translators: dict[str, Callable[[Any], Any]] = {
        "initial_states": lambda states: starts().many(states),
        "initial_sample": lambda sample: starts().one(sample),
        "init_sample": lambda source: starts().source(source),
        "initial_state": lambda state: starts().state(state),
        "elimination_order": lambda order: [v for v in order if v in kept],
        "components": lambda components: _components(components, kept),
        "srts": lambda srts: _spin_reversals(srts, original, kept),
        "embedding_parameters": lambda search: surviving_chains(search, original, kept),
        "tenure": lambda n: min(n, len(kept) - 1) if isinstance(n, Integral) else n,
    }
    for name, translator in translators.items():
        if given(keywords, name):
            try:
                keywords[name] = translator(keywords[name])
            except ValueError as error:
                raise ValueError(f"invalid {name!r}: {error}") from None
    return keywords


def _components(components: Any, kept: Variables) -> list[set[Hashable]]:
    groups = [components] if isinstance(components, set) else components
    return [left for group in groups if (left := {v for v in group if v in kept})]


def _spin_reversals(srts: Any, original: Variables, kept: Variables) -> np.ndarray:
    srts = np.asarray(srts)
    if srts.ndim != 2 or srts.shape[1] != len(original):
        raise ValueError(f"expected rows of {len(original)} variables, not the shape {srts.shape}")
    return srts[:, [original.index(v) for v in kept]]


def surviving_chains(search: Mapping[str, Any], original: Variables, kept: Variables) -> Keywords:
    search = dict(search)
    for name in CHAIN_PARAMETERS:
        if search.get(name):
            # A label that the model never had stays in, for minorminer to report.
            chains = dict(search[name]).items()
            search[name] = {v: chain for v, chain in chains if v in kept or v not in original}
    return search


class Starts:
    """Projects starting states from a model to the problem that the child gets.

    In a model without fields a state and its mirror image are equally good, but a pinned spin
    keeps only one of the two. Selecting the columns of the other would spoil a good start, so each
    state is mirrored if that lowers its energy in the problem.
    """

    def __init__(self, task: Task, problem: dimod.BinaryQuadraticModel) -> None:
        self._task, self._problem = task, problem
        self._pinning_fields = np.zeros(self._problem.num_variables)
        if not task.plan.field_free and not task.model.ising()[0].any():
            self._pinning_fields = ModelArrays.from_bqm(self._problem).ising()[0]

    def many(self, samples: Any) -> tuple[np.ndarray, list[Hashable]]:
        """Project samples-like."""
        # Not Reduction.project: samplers also accept initial states of the other vartype.
        samples = list(samples) if isinstance(samples, Iterator) else samples
        vartype = infer_vartype(samples) or self._problem.vartype
        labels = list(self._problem.variables)
        values = read_columns(samples, labels, vartype)
        mirrored = sum(vartype.value) - values
        return np.where(self._are_upside_down(values)[:, None], mirrored, values), labels

    def one(self, sample: Any) -> dict[Hashable, int]:
        """Project a single sample to a dict."""
        values, labels = self.many(sample)
        if len(values) != 1:
            raise ValueError(f"expected one sample, not {len(values)}")
        return dict(zip(labels, values[0].tolist(), strict=True))

    def source(self, source: Any) -> Any:
        """Project what Kerberos starts from: a sample set, or a function that returns a sample."""
        if callable(source):
            return lambda: self.one(source())
        return dimod.SampleSet.from_samples_bqm(self.many(source), self._problem)

    def state(self, state: Any) -> Any:
        """Project an ``initial_state``. A list may have the order of a sample set's columns."""
        pipeline, model = self._task.pipeline, self._task.model
        if any(traits.records_every_key for traits in pipeline.logical):
            return self.one(state)
        if pipeline.embedder is not None or not pipeline.wants_exact_state:
            return self._whole(state)  # A fixed embedding looks up every one of its variables.
        if isinstance(state, Mapping):
            return self.one(state)
        labels = model.labels_at(label_order(model.variables))
        if len(state) != len(labels):
            return self._whole(state)  # It is by qubit after all, or for the child to refuse.
        state = self.one(dict(zip(labels, state, strict=True)))
        return state if self._task.plan.embeds else [state[v] for v in labels if v in state]

    def _whole(self, state: Any) -> Any:
        """Orient a QPU's state, a mapping or a list by qubit, and keep all of its entries."""
        if not self._pinning_fields.any():
            return state
        by_label = state if isinstance(state, Mapping) else dict(enumerate(state))
        values = np.array([[by_label.get(v, 1) for v in self._problem.variables]])
        if not self._are_upside_down(values)[0]:
            return state
        low, items = min(self._problem.vartype.value), by_label.items()
        mirrored = {v: x if x == _UNUSED_QUBIT else low if x > 0 else 1 for v, x in items}
        return mirrored if isinstance(state, Mapping) else list(mirrored.values())

    def _are_upside_down(self, values: np.ndarray) -> np.ndarray:
        return (np.where(values > 0, 1.0, -1.0) * self._pinning_fields).sum(axis=1) > 0
