"""What each keyword means for a reduction: which forbid it, and which restrict it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import dimod
import numpy as np

from fasthare_ocean._embedding.choose import BINDING_CHAINS
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.samplers import Keywords, name_of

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


def _holds_model(methods: Any) -> bool:
    methods = methods if isinstance(methods, Sequence) else [methods]
    return any("dwave.MinimizeEnergy" in map(name_of, type(each).__mro__) for each in methods)


_EXEMPTS = bool, "exempts biases from scaling, and reduction mixes them with others"
_BY_POSITION = (lambda _: True), "addresses variables by position"

# For each keyword, the values under which a reduced model would be wrong or refused, and why.
_OBSTACLES: dict[str, tuple[Callable[[Any], Any], str]] = {
    "flux_biases": (np.any, "adds fields to physical qubits"),
    "anneal_offsets": (np.any, "addresses physical qubits"),
    "h_gain_schedule": (np.any, "scales the fields, and reduction turns couplers into fields"),
    "fast_anneal": (np.any, "needs a model without fields, and reduction adds fields"),
    "auto_scale": (lambda on: not on, "is off, and merged biases may leave the QPU's range"),
    "chain_break_method": (_holds_model, "is a MinimizeEnergy, which holds the unreduced model"),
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


def saves_warnings(sampler: dimod.Sampler, keywords: Keywords) -> bool:
    """Whether a sampler would put its warnings into ``info``."""
    default = getattr(sampler, "warnings_default", None)
    action = keywords["warnings"] if default and given(keywords, "warnings") else default
    return str(getattr(action, "value", action)).lower() == "save"


def keyword_obstacles(pipeline: Pipeline, keywords: Keywords) -> Iterator[str]:
    """Yield the reasons that the keywords give to sample unreduced."""
    for name, (forbids, reason) in _OBSTACLES.items():
        if given(keywords, name) and forbids(keywords[name]):
            yield f"{name!r} {reason}"
    for name in keywords:
        if name.startswith("x_") and given(keywords, name):
            yield f"{name!r} is for a research anneal, which studies the model as it is"
    for name in (*NAMING_KEYWORDS, "fixed_variables"):
        if given(keywords, name) and pipeline.reads_by_qubit(name):
            yield f"{name!r} is read below the embedding, where it names physical qubits"


def needs_own_graph(keywords: Keywords) -> bool:
    """Whether a keyword was made for the model's graph, so that a new coupler could void it."""
    search = keywords.get("embedding_parameters") or {}
    return (
        given(keywords, "elimination_order")
        or given(keywords, "pos")
        or any(search.get(name) for name in (*BINDING_CHAINS, "skip_initialization"))
    )
