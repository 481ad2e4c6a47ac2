"""Minor-embedding on behalf of a structured child.

dwave.system and minorminer are imported on use: they are slow to load, and the first brings in
the cloud client.
"""

import threading
from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any

import dimod
import numpy as np

from fasthare_ocean._pipeline.keywords import NAMING_KEYWORDS, Keywords, given, names_chains
from fasthare_ocean._pipeline.pipeline import REVERSE_COMPOSITES, Pipeline, is_a
from fasthare_ocean._pipeline.reverse import with_child
from fasthare_ocean._pipeline.structure import couplers_if_fits

Embedding = Mapping[Hashable, Sequence[Hashable]]

EMBEDDING_KEYWORDS = (
    "chain_strength",
    "chain_break_method",
    "chain_break_fraction",
    "embedding_parameters",
    "return_embedding",
    "warnings",
)

# Not an attribute of the composite, which has to pickle and may share its child with another.
_FREEZING = threading.Lock()


def expects_chains(pipeline: Pipeline, keywords: Keywords) -> bool:
    """Whether the caller passed embedding keywords that no stage of the pipeline would take."""
    return (
        pipeline.needs_embedding_help
        and pipeline.embedder is None
        and any(
            name in keywords and name not in pipeline.child.parameters
            for name in EMBEDDING_KEYWORDS
        )
    )


def sample_embedded(
    pipeline: Pipeline, model: dimod.BinaryQuadraticModel, keywords: Keywords, sizes: str
) -> dimod.SampleSet:
    """Sample through dwave-system's embedding composite, with one qubit a chain if that fits."""
    import minorminer
    from dwave.system import EmbeddingComposite

    graph = pipeline.structured
    assert graph is not None
    keywords = dict(keywords)
    fits = couplers_if_fits(model, graph.nodelist, graph.edgelist) is not None
    if fits and pipeline.embedder is not None:
        return pipeline.child.sample(model, **keywords)

    embedding: Embedding
    if fits and not names_chains(keywords.get("embedding_parameters")):
        embedding = {v: (v,) for v in model.variables}
    else:
        _refuse_ambiguous(pipeline, keywords)
        search = keywords.get("embedding_parameters") or {}
        embedding = minorminer.find_embedding(_source_edges(model), graph.edgelist, **search)
        if not embedding:
            raise ValueError(f"no embedding found: {sizes}")
        if pipeline.embedder is not None:
            keywords["chain_break_fraction"] = False  # The child reports its own.

    embed = partial(EmbeddingComposite, find_embedding=lambda *_, **__: embedding)
    if is_a(pipeline.child, *REVERSE_COMPOSITES):
        # It stays on top, so that the states it makes and records are of variables, not qubits.
        return with_child(pipeline.child, embed(pipeline.child.child)).sample(model, **keywords)
    if given(keywords, "initial_states") and not pipeline.reads_by_qubit("initial_states"):
        keywords["initial_states"] = _spread_over_chains(keywords["initial_states"], embedding)
    return embed(pipeline.child).sample(model, **keywords)


def is_unfrozen(sampler: dimod.Sampler) -> bool:
    """Whether a sampler is a LazyFixedEmbeddingComposite that has yet to see a model."""
    return is_a(sampler, "LazyFixedEmbeddingComposite") and sampler.embedding is None


def freeze(lazy: dimod.Sampler, bqm: dimod.BinaryQuadraticModel, keywords: Keywords) -> bool:
    """Give a lazy composite an embedding of the unreduced graph, and say whether one was found.

    Left alone it would keep the first reduced graph, and other biases reduce to other graphs.
    As in the composite's own first call, ``embedding_parameters`` is taken out of the keywords.
    """
    with _FREEZING:
        if lazy.embedding is None:
            search = {**lazy.embedding_parameters, **(keywords.get("embedding_parameters") or {})}
            target_edges = lazy.target_structure.edgelist
            embedding = lazy.find_embedding(_source_edges(bqm), target_edges, **search)
            if not embedding:
                return False
            lazy._fix_embedding(embedding)  # The only public way is to submit a problem.
    keywords.pop("embedding_parameters", None)
    return True


def without_freezing(lazy: dimod.Sampler) -> dimod.Sampler:
    """Return a composite like the lazy one that embeds every model afresh."""
    from dwave.system import EmbeddingComposite

    return EmbeddingComposite(
        lazy.child,
        find_embedding=lazy.find_embedding,
        embedding_parameters=lazy.embedding_parameters,
        scale_aware=lazy.scale_aware,
    )


def _source_edges(bqm: dimod.BinaryQuadraticModel) -> list[tuple[Hashable, Hashable]]:
    # Loops make minorminer place the variables that have no couplers.
    return [*bqm.quadratic, *zip(bqm.variables, bqm.variables, strict=True)]


def _refuse_ambiguous(pipeline: Pipeline, keywords: Keywords) -> None:
    """Raise for a keyword or a stage whose meaning an embedding above the child would change."""
    if pipeline.reverses and not is_a(pipeline.child, *REVERSE_COMPOSITES):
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
