"""Put chains above a child whose graph the problem is off, or adapt those that the child makes."""

from collections.abc import Hashable
from typing import Any

import dimod
import numpy as np

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.choose import Chip, Choice, names_chains
from fasthare_ocean._pipeline.keywords import NAMING_KEYWORDS, given, saves_warnings
from fasthare_ocean._pipeline.pipeline import structure_graph
from fasthare_ocean._pipeline.plan import couplers_on_graph
from fasthare_ocean._pipeline.request import Request, WayBack


def embed(request: Request) -> WayBack | None:
    if not request.problem.num_variables:
        return None
    found = _choose(request)
    _adapt_embedder(request)
    if found is None:
        return None
    _put_above(request, found.chains)
    if not request.plan.obstacles:
        request.reduction.stats["embedding_method"] = found.method

    def name_method(samples: dimod.SampleSet) -> dimod.SampleSet:
        samples.info.get("embedding_context", {})["embedding_method"] = found.method
        return samples

    return name_method


def _choose(request: Request) -> Choice | None:
    pipeline, plan, keywords = request.pipeline, request.plan, request.keywords
    # A cut-off below a scaling may let a coupler of the reduced model through.
    if not (plan.embeds or (plan.may_embed and pipeline.cuts_couplers)):
        return None
    model = ModelArrays.from_bqm(request.problem)
    search = keywords.get("embedding_parameters") or {}
    if couplers_on_graph(pipeline, model, keywords) is not None:
        if pipeline.embedder is not None or not plan.embeds:
            return None
        if not names_chains(search):
            return Choice.in_place(model)  # The chip knows nothing of a cut-off.

    _refuse_ambiguous(request)
    chip = Chip(structure_graph(pipeline.structured))
    found = chip.embed(model, search)
    if not found.chains:
        proof = "" if found.method else f"; {chip.explain_refusal(model)}"
        error = ValueError(f"no embedding found: {request.sizes}{proof}\n{way_on(request)}")
        error.incumbent = request.incumbent  # type: ignore[attr-defined]
        raise error
    return found


def way_on(request: Request) -> str:
    """What is left to do with a model that is too large for the chip."""
    energy = request.reduction.stats["upper_bound"]
    at_hand = (
        "There is no incumbent, since the rules made no search. The default rules make one, on "
        "larger models with more effort, and polish(bqm, samples) finds a good state at any size."
        if energy is None
        else f"The best state that the reduction came across has energy {energy:.15g}: it is this "
        "error's attribute 'incumbent', and reduce_bqm(bqm).incumbent gives one without a sampler."
    )
    return (
        f"{at_hand} To go on, raise the effort, or use polish=True over a child that takes any "
        "size, such as dwave-hybrid's KerberosSampler, LeapHybridSampler or a classical sampler."
    )


def _adapt_embedder(request: Request) -> None:
    pipeline, keywords = request.pipeline, request.keywords
    embedder, traits = pipeline.embedder, pipeline.embedder_traits
    if traits.embeds_misfits and request.plan.is_misfit:
        # It would pass on a problem that happens to fit, and then report no chains.
        if couplers_on_graph(pipeline, ModelArrays.from_bqm(request.problem), keywords) is not None:
            request.pipeline = pipeline.replacing(embedder, ocean.searching_always(embedder))
    elif (traits.keeps_chains and embedder.embedding is not None) and (
        # Each of these would look up the chains of removed variables.
        any(each.reverses for each in pipeline.traits)
        or saves_warnings(embedder, keywords)
        or (given(keywords, "initial_state") and pipeline.wants_exact_state)
    ):
        request.pipeline = pipeline.replacing(embedder, ocean.without_idle_chains(embedder))


def _put_above(request: Request, chains: ocean.Chains) -> None:
    from dwave.system import EmbeddingComposite

    pipeline, keywords = request.pipeline, request.keywords
    if request.arguments:  # EmbeddingComposite would take them for its own.
        raise TypeError("the model needs an embedding, so pass the child's arguments by name")
    if pipeline.embedder is not None:
        keywords["chain_break_fraction"] = False  # The child reports its own.
    below = pipeline.child
    if pipeline.traits[0].reverses:
        # It stays on top, so that the states it makes and records are of variables, not qubits.
        below = pipeline.samplers[1]
    elif given(keywords, "initial_states") and not pipeline.reads_by_qubit("initial_states"):
        keywords["initial_states"] = _spread_over_chains(keywords["initial_states"], chains)
    request.pipeline = pipeline.replacing(below, EmbeddingComposite(below, lambda *_, **__: chains))
    request.method = "sample"


def _refuse_ambiguous(request: Request) -> None:
    """Raise for a keyword or a sampler whose meaning an embedding above the child would change."""
    pipeline = request.pipeline
    if pipeline.reverses and not pipeline.traits[0].reverses:
        raise ValueError(
            "the model does not fit the child's graph: put an EmbeddingComposite below the "
            "reverse-annealing composite"
        )
    names = [name for name in NAMING_KEYWORDS if name != "initial_states"]
    if pipeline.embedder is not None:
        names += ["chain_strength", "chain_break_method"]
    for name in names:
        if given(request.keywords, name):
            raise ValueError(
                f"{name!r} cannot be applied: the model does not fit the child's graph, so the "
                "child receives a minor-embedding of it, with other variables"
            )


def _spread_over_chains(states: Any, embedding: ocean.Chains) -> tuple[np.ndarray, list[Hashable]]:
    values, variables = dimod.as_samples(states)
    chains = [embedding[v] for v in variables]
    qubits = [qubit for chain in chains for qubit in chain]
    return np.repeat(values, [len(chain) for chain in chains], axis=1), qubits
