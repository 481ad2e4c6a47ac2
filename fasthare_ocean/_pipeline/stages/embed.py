"""Put chains above a child whose graph the problem is off, or adapt those that the child makes."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import dimod
import numpy as np

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.choose import Chip, Choice, names_chains
from fasthare_ocean._pipeline.failures import explain
from fasthare_ocean._pipeline.finder import Finder
from fasthare_ocean._pipeline.keywords import NAMING_KEYWORDS, given, saves_warnings
from fasthare_ocean._pipeline.pipeline import structure_graph
from fasthare_ocean._pipeline.plan import couplers_on_graph
from fasthare_ocean._pipeline.values import Job, Shrunk, Task


def embed(task: Task, shrunk: Shrunk, job: Job, finder: Finder) -> Job:
    pipeline, plan, found = task.pipeline, task.plan, None
    # A cut-off below a scaling may let a coupler of the reduced model through.
    if plan.embeds or (plan.may_embed and pipeline.cuts_couplers):
        found = _choose(task, job, shrunk, finder)
    if (chosen := found or shrunk.chains) and not chosen.chains:
        raise explain(ValueError("no embedding found"), task, shrunk.reduction, finder.refusal)
    if (embedder := _adapted_embedder(task, shrunk, job, finder)) is not pipeline.embedder:
        job = replace(job, pipeline=pipeline.replacing(pipeline.embedder, embedder))
    return replace(job, chains=chosen) if found is None else _put_above(job, found)


def _arrays(shrunk: Shrunk, job: Job) -> ModelArrays:
    is_reduced = job.problem is shrunk.reduction.bqm
    return shrunk.model if is_reduced else ModelArrays.from_bqm(job.problem)


def _choose(task: Task, job: Job, shrunk: Shrunk, finder: Finder) -> Choice | None:
    model = _arrays(shrunk, job)
    pipeline, search = task.pipeline, job.keywords.get("embedding_parameters") or {}
    is_on_graph = couplers_on_graph(pipeline, model, job.keywords) is not None
    if is_on_graph and (pipeline.embedder is not None or not task.plan.embeds):
        return None
    if task.arguments:  # EmbeddingComposite would take them for its own.
        raise TypeError("the model needs an embedding, so pass the child's arguments by name")
    if is_on_graph and not names_chains(search):
        return Choice.in_place(model)  # The chip knows nothing of a cut-off.
    _refuse_ambiguous(task)
    found = shrunk.chains or finder.reuse(pipeline.structured, model, search)
    found = found or finder.search(Chip(structure_graph(pipeline.structured)), model, search)
    finder.remember(found, model)
    return found


def _adapted_embedder(task: Task, shrunk: Shrunk, job: Job, finder: Finder) -> dimod.Sampler:
    pipeline, keywords = task.pipeline, job.keywords
    embedder, traits = pipeline.embedder, pipeline.embedder_traits
    if (traits.keeps_chains and embedder.embedding is not None) and (
        # Each of these would look up the chains of removed variables.
        any(each.reverses for each in pipeline.traits)
        or saves_warnings(embedder, keywords)
        or (given(keywords, "initial_state") and pipeline.wants_exact_state)
    ):
        return ocean.with_chains(embedder, embedder.embedding)
    if (traits.embeds_misfits and task.plan.is_misfit) and (
        # It would pass on a problem that happens to fit, and then report no chains.
        couplers_on_graph(pipeline, _arrays(shrunk, job), keywords) is not None
    ):
        embedder = ocean.searching_always(embedder)
    if pipeline.searches and shrunk.chains and not task.plan.may_embed:
        return ocean.with_chains(embedder, shrunk.chains.chains)
    if pipeline.searches and pipeline.may_copy_embedder:
        embedder = ocean.with_finder(embedder, partial(finder.theirs, embedder))
    return embedder


def _put_above(job: Job, found: Choice) -> Job:
    from dwave.system import EmbeddingComposite

    pipeline, keywords, chains = job.pipeline, dict(job.keywords), found.chains
    if pipeline.embedder is not None:
        keywords["chain_break_fraction"] = False  # The child reports its own.
    below = pipeline.child
    if pipeline.traits[0].reverses:
        # It stays on top, so that the states it makes and records are of variables, not qubits.
        below = pipeline.samplers[1]
    elif given(keywords, "initial_states") and not pipeline.reads_by_qubit("initial_states"):
        keywords["initial_states"] = _spread_over_chains(keywords["initial_states"], chains)
    pipeline = pipeline.replacing(below, EmbeddingComposite(below, lambda *_, **__: chains))
    return Job(pipeline, "sample", job.problem, keywords, found)


def _refuse_ambiguous(task: Task) -> None:
    """Raise for a keyword or a sampler whose meaning an embedding above the child would change."""
    pipeline = task.pipeline
    if pipeline.reverses and not pipeline.traits[0].reverses:
        raise ValueError(
            "the model does not fit the child's graph: put an EmbeddingComposite below the "
            "reverse-annealing composite"
        )
    names = [name for name in NAMING_KEYWORDS if name != "initial_states"]
    if pipeline.embedder is not None:
        names += ["chain_strength", "chain_break_method"]
    for name in names:
        if given(task.keywords, name):
            raise ValueError(
                f"{name!r} cannot be applied: the model does not fit the child's graph, so the "
                "child receives a minor-embedding of it, with other variables"
            )


def _spread_over_chains(states: Any, embedding: ocean.Chains) -> tuple[np.ndarray, list[Hashable]]:
    values, variables = dimod.as_samples(states)
    chains = [embedding[v] for v in variables]
    qubits = [qubit for chain in chains for qubit in chain]
    return np.repeat(values, [len(chain) for chain in chains], axis=1), qubits
