"""Rewrite the keywords that name variables, so that they name those of the reduced model."""

from collections.abc import Callable, Hashable, Mapping
from numbers import Integral
from typing import Any

import dimod
import numpy as np
from dimod.variables import Variables

from fasthare_ocean._pipeline.pipeline import Pipeline, is_a
from fasthare_ocean._pipeline.starts import Starts

Keywords = dict[str, Any]

NAMING_KEYWORDS = (
    "initial_states",
    "initial_sample",
    "init_sample",
    "elimination_order",
    "srts",
    "components",
    "ignored_variables",
    "ignored_interactions",
)
"""Keywords that name the variables of whichever model their reader is given."""

_BINDING_CHAINS = ("fixed_chains", "restrict_chains", "suspend_chains")
_CHAINS = ("initial_chains", *_BINDING_CHAINS)


def given(keywords: Keywords, name: str) -> bool:
    """Whether a keyword has a value. Samplers take None to mean that it was left out."""
    return keywords.get(name) is not None


def names_chains(embedding_parameters: Mapping[str, Any] | None) -> bool:
    """Whether minorminer's parameters say where any variable goes."""
    return any((embedding_parameters or {}).get(name) for name in _CHAINS)


def needs_own_graph(keywords: Keywords) -> bool:
    """Whether a keyword was made for the model's graph, so that a new coupler could void it."""
    search = keywords.get("embedding_parameters") or {}
    return given(keywords, "elimination_order") or any(
        search.get(name) for name in (*_BINDING_CHAINS, "skip_initialization")
    )


def translate(
    pipeline: Pipeline,
    keywords: Keywords,
    bqm: dimod.BinaryQuadraticModel,
    model: dimod.BinaryQuadraticModel,
) -> Keywords:
    """Return the keywords, which were written for ``bqm``, for its reduced ``model``."""
    original, kept = bqm.variables, model.variables
    # A fixed embedding looks up every variable of initial_state, so it keeps all its keys, except
    # for the composite that records it beside the samples, key by key.
    is_recorded = any(is_a(stage, "ReverseAdvanceComposite") for stage in pipeline.logical_stages)
    project_state = Starts.one if is_recorded else Starts.whole
    translators: dict[str, Callable[[Any], Any]] = {
        "initial_states": lambda states: Starts(bqm, model).many(states),
        "initial_sample": lambda sample: Starts(bqm, model).one(sample),
        "init_sample": lambda source: Starts(bqm, model).source(source),
        "initial_state": lambda state: project_state(Starts(bqm, model), state),
        "elimination_order": lambda order: [v for v in order if v in kept],
        "components": lambda components: _components(components, kept),
        "srts": lambda srts: _spin_reversals(srts, original, kept),
        "embedding_parameters": lambda search: _chains(search, original, kept),
        "tenure": lambda n: min(n, len(kept) - 1) if isinstance(n, Integral) else n,
    }
    translated = dict(keywords)
    for name, translator in translators.items():
        if given(keywords, name):
            try:
                translated[name] = translator(keywords[name])
            except ValueError as error:
                raise ValueError(f"invalid {name!r}: {error}") from None
    return translated


def _components(components: Any, kept: Variables) -> list[set[Hashable]]:
    groups = [components] if isinstance(components, set) else components
    return [left for group in groups if (left := {v for v in group if v in kept})]


def _spin_reversals(srts: Any, original: Variables, kept: Variables) -> np.ndarray:
    srts = np.asarray(srts)
    if srts.ndim != 2 or srts.shape[1] != len(original):
        raise ValueError(f"expected rows of {len(original)} variables, not the shape {srts.shape}")
    return srts[:, [original.index(v) for v in kept]]


def _chains(search: Mapping[str, Any], original: Variables, kept: Variables) -> Keywords:
    search = dict(search)
    for name in _CHAINS:
        if search.get(name):
            # A label that the model never had stays in, for minorminer to report.
            chains = dict(search[name]).items()
            search[name] = {v: chain for v, chain in chains if v in kept or v not in original}
    return search
