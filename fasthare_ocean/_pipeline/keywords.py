"""What each keyword means for a reduction: which forbid it, and how the others are rewritten."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cache
from numbers import Integral
from typing import Any

import dimod
import numpy as np
from dimod.variables import Variables

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.samplers import Keywords, class_names
from fasthare_ocean._pipeline.starts import Starts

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


def _holds_the_model(methods: Any) -> bool:
    methods = methods if isinstance(methods, Sequence) else [methods]
    return any("dwave.MinimizeEnergy" in class_names(method.__class__) for method in methods)


_EXEMPTS = bool, "exempts biases from scaling, and reduction mixes them with others"
_BY_POSITION = (lambda _: True), "addresses variables by position"

# For each keyword, the values under which a reduced model would be wrong or refused, and why.
_OBSTACLES: dict[str, tuple[Callable[[Any], Any], str]] = {
    "flux_biases": (np.any, "adds fields to physical qubits"),
    "anneal_offsets": (np.any, "addresses physical qubits"),
    "h_gain_schedule": (np.any, "scales the fields, and reduction turns couplers into fields"),
    "fast_anneal": (np.any, "needs a model without fields, and reduction adds fields"),
    "auto_scale": (lambda on: not on, "is off, and merged biases may leave the QPU's range"),
    "chain_break_method": (
        _holds_the_model,
        "is a MinimizeEnergy, which holds the unreduced model",
    ),
    "ignored_variables": _EXEMPTS,
    "ignored_interactions": _EXEMPTS,
    "trans_fields": _BY_POSITION,
    "num_breaks": _BY_POSITION,
    "breaks_in": _BY_POSITION,
    "qubits_per_chain": (lambda count: count != 1, "groups variables by position"),
}


def given(keywords: Keywords, name: str) -> bool:
    """Whether a keyword has a value. Samplers take None to mean that it was left out."""
    return keywords.get(name) is not None


def keyword_obstacles(pipeline: Pipeline, keywords: Keywords) -> Iterator[str]:
    """Yield the reasons that the keywords give to sample unreduced."""
    for name, (forbids, reason) in _OBSTACLES.items():
        if given(keywords, name) and forbids(keywords[name]):
            yield f"{name!r} {reason}"
    for name in (*NAMING_KEYWORDS, "fixed_variables"):
        if given(keywords, name) and pipeline.reads_by_qubit(name):
            yield f"{name!r} is read below the embedding, where it names physical qubits"


def names_chains(embedding_parameters: Mapping[str, Any] | None) -> bool:
    """Whether minorminer's parameters say where any variable goes."""
    return any((embedding_parameters or {}).get(name) for name in _CHAINS)


def needs_own_graph(keywords: Keywords) -> bool:
    """Whether a keyword was made for the model's graph, so that a new coupler could void it."""
    search = keywords.get("embedding_parameters") or {}
    return (
        given(keywords, "elimination_order")
        or given(keywords, "pos")
        or any(search.get(name) for name in (*_BINDING_CHAINS, "skip_initialization"))
    )


def translate(
    pipeline: Pipeline,
    keywords: Keywords,
    model: ModelArrays,
    problem: dimod.BinaryQuadraticModel,
    *,
    may_be_pinned: bool,
    embeds: bool,
) -> Keywords:
    """Return the keywords, which were written for ``model``, for the child's ``problem``."""
    original, kept = model.variables, problem.variables
    starts = cache(lambda: Starts(model, problem, may_be_pinned))

    def initial_state(state: Any) -> Any:
        if any(traits.records_every_key for traits in pipeline.logical):
            return starts().one(state)
        if pipeline.embedder is None and pipeline.wants_exact_state:
            return starts().exact(state, as_mapping=embeds)
        return starts().whole(state)  # A fixed embedding looks up every one of its variables.

    translators: dict[str, Callable[[Any], Any]] = {
        "initial_states": lambda states: starts().many(states),
        "initial_sample": lambda sample: starts().one(sample),
        "init_sample": lambda source: starts().source(source),
        "initial_state": initial_state,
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
