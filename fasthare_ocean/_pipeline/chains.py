"""Chains of qubits: those that the composite finds, and those that a child keeps.

dwave.system is imported on use: it is slow to load, and brings in the cloud client.
"""

import copy
import sys
import threading
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.choose import Chains, DoesNotFitError, find_chains
from fasthare_ocean._pipeline.caller import warn
from fasthare_ocean._pipeline.graphs import structure_graph
from fasthare_ocean._pipeline.keywords import NAMING_KEYWORDS, given, names_chains
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.plan import Plan, as_it_arrives, couplers_on_graph
from fasthare_ocean._pipeline.samplers import Keywords

Embedding = Mapping[Hashable, Sequence[Hashable]]

# Not an attribute of the composite, which has to pickle and may share its child with another.
_FREEZING = threading.Lock()


def choose_chains(
    plan: Plan, problem: dimod.BinaryQuadraticModel, keywords: Keywords, sizes: str
) -> Chains | None:
    """Return the embedding that the composite puts above the child, or None if it needs none."""
    pipeline = plan.pipeline
    # A cut-off below a scaling may let a coupler of the reduced model through.
    if not (plan.embeds or (plan.may_embed and pipeline.cuts_couplers)):
        return None
    model, search = ModelArrays.from_bqm(problem), keywords.get("embedding_parameters") or {}
    if couplers_on_graph(pipeline, model, keywords) is not None:
        if pipeline.embedder is not None or not plan.embeds:
            return None
        if not names_chains(search):
            return Chains({v: [v] for v in model.variables}, "identity")

    _refuse_ambiguous(pipeline, keywords)
    try:
        found = find_chains(model, structure_graph(pipeline.structured), **search)
    except DoesNotFitError as error:
        raise DoesNotFitError(f"no embedding found: {sizes}; {error}") from None
    if not found.chains:
        raise ValueError(f"no embedding found: {sizes}")
    return found


def through_chains(
    pipeline: Pipeline, chains: Embedding, keywords: Keywords
) -> tuple[dimod.Sampler, Keywords]:
    """Return the child under dwave-system's embedding composite, and the keywords for that."""
    from dwave.system import EmbeddingComposite

    def embedded(sampler: dimod.Sampler) -> dimod.Sampler:
        return EmbeddingComposite(sampler, find_embedding=lambda *_, **__: chains)

    keywords = dict(keywords)
    if pipeline.embedder is not None:
        keywords["chain_break_fraction"] = False  # The child reports its own.
    pipeline = Pipeline(without_idle_chains(pipeline, keywords))
    if pipeline.traits[0].reverses:
        # It stays on top, so that the states it makes and records are of variables, not qubits.
        return pipeline.replacing(pipeline.stages[1], embedded(pipeline.stages[1])), keywords
    if given(keywords, "initial_states") and not pipeline.reads_by_qubit("initial_states"):
        keywords["initial_states"] = _spread_over_chains(keywords["initial_states"], chains)
    return embedded(pipeline.child), keywords


def without_shortcut(
    plan: Plan, problem: dimod.BinaryQuadraticModel, keywords: Keywords
) -> Pipeline:
    """Return a pipeline that embeds the problem if the child would have embedded the model.

    ``AutoEmbeddingComposite`` passes on a problem that happens to fit, and then reports no chains.
    """
    pipeline = plan.pipeline
    if (
        plan.is_misfit
        and pipeline.embedder_traits.embeds_misfits
        and couplers_on_graph(pipeline, ModelArrays.from_bqm(problem), keywords) is not None
    ):
        return Pipeline(pipeline.replacing(pipeline.embedder, _searching_always(pipeline.embedder)))
    return pipeline


def without_idle_chains(pipeline: Pipeline, keywords: Keywords) -> dimod.Sampler:
    """Return the child, or a copy that forgets its idle chains if something would read them."""
    fixed = pipeline.embedder
    if fixed is None or not pipeline.embedder_traits.keeps_chains or fixed.embedding is None:
        return pipeline.child
    if not (
        any(traits.reverses for traits in pipeline.traits)
        or saves_warnings(fixed, keywords)
        or (given(keywords, "initial_state") and pipeline.wants_exact_state)
    ):
        return pipeline.child

    def chains_in_use(source_edges: list[tuple[Hashable, Hashable]], _: Any) -> Embedding:
        used = {v for edge in source_edges for v in edge}
        return {v: chain for v, chain in fixed.embedding.items() if v in used}

    narrow = copy.copy(fixed)
    narrow.find_embedding = chains_in_use
    return pipeline.replacing(fixed, narrow)


def freeze(pipeline: Pipeline, model: ModelArrays, keywords: Keywords, sizes: str) -> Pipeline:
    """Give a lazy stage an embedding of the unreduced graph, or return a pipeline without it.

    Left alone it would keep the first reduced graph, and other biases reduce to other graphs.
    As in its own first call, ``embedding_parameters`` is taken out of the keywords.
    """
    lazy = pipeline.structured
    assert lazy is not None
    with _FREEZING:
        if lazy.embedding is None:
            search = {**lazy.embedding_parameters, **(keywords.get("embedding_parameters") or {})}
            source = _source_edges(as_it_arrives(pipeline, model, keywords))
            if chains := lazy.find_embedding(source, lazy.target_structure.edgelist, **search):
                _keep_chains(lazy, chains)
    if lazy.embedding is not None:
        keywords.pop("embedding_parameters", None)
        return Pipeline(pipeline.child)

    problem = "LazyFixedEmbeddingComposite can keep only an embedding of the unreduced model"
    advice = "Use EmbeddingComposite to embed the reduced model alone"
    if lazy is not pipeline.child:
        raise ValueError(f"no embedding found: {problem}, and {sizes}. {advice}")
    warn(f"{problem}, and none was found, so every call searches again. {advice}")
    return Pipeline(_searching_always(lazy))


def setting(stage: dimod.Sampler | None, keywords: Keywords, name: str) -> Any:
    """The keyword ``return_embedding`` or ``warnings``, or else a stage's default for it.

    None is the composite's own embedding. Nobody can have changed its defaults without loading it.
    """
    if given(keywords, name):
        return keywords[name]
    if stage is None or not hasattr(stage, f"{name}_default"):
        stage = getattr(sys.modules.get("dwave.system"), "EmbeddingComposite", None)
    return getattr(stage, f"{name}_default", None)


def saves_warnings(stage: dimod.Sampler | None, keywords: Keywords) -> bool:
    """Whether a stage would put its warnings into ``info``."""
    action = setting(stage, keywords, "warnings")
    return str(getattr(action, "value", action)).lower() == "save"


def _searching_always(stage: dimod.Sampler) -> dimod.Sampler:
    """A plain ``EmbeddingComposite`` with the settings of one of its subclasses."""
    from dwave.system import EmbeddingComposite

    settings = stage.find_embedding, stage.embedding_parameters, stage.scale_aware
    plain = EmbeddingComposite(stage.child, *settings, lambda _: stage.target_structure)
    plain.return_embedding_default = stage.return_embedding_default
    plain.warnings_default = stage.warnings_default
    return plain


def _keep_chains(composite: dimod.Sampler, chains: Embedding) -> None:
    """Leave a lazy composite as its first call would, without submitting a problem."""
    from dwave.embedding import EmbeddedStructure

    embedding = EmbeddedStructure(composite.target_structure.edgelist, chains)
    composite.find_embedding = lambda *_: embedding
    composite.properties["embedding"] = embedding
    composite.embedding = embedding  # last: other threads take it to mean that all is set


def _source_edges(model: ModelArrays) -> list[tuple[Hashable, Hashable]]:
    # Zero couplers count, as they may not stay zero. Loops place the variables without couplers.
    couplers = zip(model.labels_at(model.rows), model.labels_at(model.columns), strict=True)
    return [*couplers, *zip(model.variables, model.variables, strict=True)]


def _refuse_ambiguous(pipeline: Pipeline, keywords: Keywords) -> None:
    """Raise for a keyword or a stage whose meaning an embedding above the child would change."""
    if pipeline.reverses and not pipeline.traits[0].reverses:
        raise ValueError(
            "the model does not fit the child's graph: put an EmbeddingComposite below the "
            "reverse-annealing composite"
        )
    names = [name for name in NAMING_KEYWORDS if name != "initial_states"]
    if pipeline.embedder is not None:
        names += ["chain_strength", "chain_break_method"]
    for name in names:
        if given(keywords, name):
            raise ValueError(
                f"{name!r} cannot be applied: the model does not fit the child's graph, so the "
                "child receives a minor-embedding of it, with other variables"
            )


def _spread_over_chains(states: Any, embedding: Embedding) -> tuple[np.ndarray, list[Hashable]]:
    values, variables = dimod.as_samples(states)
    chains = [embedding[v] for v in variables]
    qubits = [qubit for chain in chains for qubit in chain]
    return np.repeat(values, [len(chain) for chain in chains], axis=1), qubits
