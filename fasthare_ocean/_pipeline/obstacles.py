"""The keywords and pipelines under which a reduced model would be wrong or refused."""

from collections.abc import Iterator, Sequence

import numpy as np

from fasthare_ocean._pipeline.keywords import NAMING_KEYWORDS, Keywords, given, names_chains
from fasthare_ocean._pipeline.pipeline import Pipeline, is_a
from fasthare_ocean._pipeline.reverse import can_narrow, reverses_over_fixed_chains

_WHEN_NOT_ZERO = {
    "flux_biases": "adds fields to physical qubits",
    "anneal_offsets": "addresses physical qubits",
    "h_gain_schedule": "scales the fields, and reduction turns couplers into fields",
    "fast_anneal": "needs a model without fields, and reduction adds fields",
}
_BY_POSITION = ("trans_fields", "num_breaks", "breaks_in")


def find_obstacles(pipeline: Pipeline, keywords: Keywords) -> Iterator[str]:
    """Yield every reason to sample this call unreduced, each naming its keyword or composite."""
    for name, reason in _WHEN_NOT_ZERO.items():
        if np.any(keywords.get(name)):
            yield f"{name!r} {reason}"
    if given(keywords, "auto_scale") and not keywords["auto_scale"]:
        yield "'auto_scale' is off, and merged biases may leave the QPU's range"

    methods = keywords.get("chain_break_method")
    methods = methods if isinstance(methods, Sequence) else [methods]
    if any(is_a(method, "MinimizeEnergy") for method in methods):
        yield "'chain_break_method' is a MinimizeEnergy, which holds the unreduced model"

    for name in ("ignored_variables", "ignored_interactions"):
        if keywords.get(name):
            yield f"{name!r} exempts biases from scaling, and reduction mixes them with others"
    for name in (*NAMING_KEYWORDS, "fixed_variables"):
        if given(keywords, name) and pipeline.reads_by_qubit(name):
            yield f"{name!r} is read below the embedding, where it names physical qubits"

    yield from _simulator_obstacles(pipeline, keywords)
    yield from _pipeline_obstacles(pipeline)


def _simulator_obstacles(pipeline: Pipeline, keywords: Keywords) -> Iterator[str]:
    """The path-integral and rotor samplers take arrays laid out by their own variable order."""
    for name in _BY_POSITION:
        if given(keywords, name):
            yield f"{name!r} addresses variables by position"
    if keywords.get("qubits_per_chain", 1) != 1:
        yield "'qubits_per_chain' groups variables by position"
    if isinstance(keywords.get("initial_states"), np.ndarray) and is_a(
        pipeline.stages[-1], "RotorModelAnnealingSampler"
    ):
        yield "'initial_states' addresses rotors by position"


def _pipeline_obstacles(pipeline: Pipeline) -> Iterator[str]:
    if any(is_a(stage, "LinearAncillaComposite") for stage in pipeline.stages):
        yield "LinearAncillaComposite needs a spare qubit for each field, and reduction adds fields"
    if names_chains(getattr(pipeline.embedder, "embedding_parameters", None)):
        yield "the child was built with 'embedding_parameters' that name variables"
    if reverses_over_fixed_chains(pipeline) and not can_narrow(pipeline):
        yield "the fixed embedding needs an 'initial_state' for the variables that would be removed"
