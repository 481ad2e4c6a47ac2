"""Decide, before reducing, what the child may be given and how it gets there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import dimod
from dimod.exceptions import BinaryQuadraticModelStructureError

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.choose import names_chains
from fasthare_ocean._embedding.graphs import Couplers, couplers_if_fits, own_couplers
from fasthare_ocean._pipeline.keywords import keyword_obstacles, needs_own_graph
from fasthare_ocean._pipeline.pipeline import EMBEDDING_KEYWORDS, Pipeline
from fasthare_ocean._pipeline.samplers import Keywords


@dataclass(frozen=True)
class Plan:
    """The way from a model to a child."""

    obstacles: list[str]  # The reasons to sample it unreduced.
    is_misfit: bool  # The child has a graph, and the model is off it.
    may_embed: bool  # It is for the composite to embed what is off that graph.
    embeds: bool  # It may, and the model is off that graph or the caller asked for chains.
    allowed_couplers: Couplers | None  # The only ones that the reduction may create, if not any.
    field_free: bool  # The model has no fields, and the child must get none either.

    def allows(self, model: ModelArrays, reduced: dimod.BinaryQuadraticModel) -> bool:
        """Whether a reduction of the model has created no coupler that it may not."""
        if self.allowed_couplers is None:
            return True
        edges = zip(*map(model.labels_at, self.allowed_couplers.T), strict=True)
        return couplers_if_fits(ModelArrays.from_bqm(reduced), reduced.variables, edges) is not None


def make_plan(pipeline: Pipeline, model: ModelArrays, keywords: Keywords, embed: bool) -> Plan:
    """Keep a model that fits the child's graph on it, and embed one that does not."""
    obstacles = list(obstacles_to_reducing(pipeline, keywords)) if len(model.linear) else []
    may_embed = embed and pipeline.refuses_misfits and not pipeline.is_lazy
    is_misfit, embeds, allowed = False, False, None
    if pipeline.structured is not None and not pipeline.is_lazy:
        allowed = couplers_on_graph(pipeline, model, keywords)
        is_misfit = allowed is None
        if is_misfit and pipeline.refuses_misfits and not embed:
            raise BinaryQuadraticModelStructureError(
                "the model does not fit the child's graph, and the composite has embed=False"
            )
        asks_for_chains = may_embed and _asks_for_chains(pipeline, keywords)
        if asks_for_chains and names_chains(keywords.get("embedding_parameters")):
            allowed = None
        embeds = may_embed and (is_misfit or asks_for_chains)
    if needs_own_graph(keywords):
        allowed = own_couplers(model)
    field_free = not _keeps_pin(pipeline, keywords, embeds) and not model.ising()[0].any()
    return Plan(obstacles, is_misfit, may_embed, embeds, allowed, field_free)


def couplers_on_graph(
    pipeline: Pipeline, model: ModelArrays, keywords: Keywords
) -> Couplers | None:
    """The structured sampler's couplers among the model's variables, or None if it is off them."""
    graph = pipeline.structured
    available = couplers_if_fits(model, graph.nodelist, graph.edgelist)
    if available is None and pipeline.cuts_couplers:
        arriving = as_it_arrives(pipeline, model, keywords)
        if couplers_if_fits(arriving, graph.nodelist, graph.edgelist) is not None:
            # The couplers that are cut off stay out of this, so the reduction never adds to them.
            uncoupled = replace(model, quadratic=0 * model.quadratic)
            return couplers_if_fits(uncoupled, model.variables, graph.edgelist)
    return available


def as_it_arrives(pipeline: Pipeline, model: ModelArrays, keywords: Keywords) -> ModelArrays:
    """What the structured sampler would get. A cut-off does not tell its threshold, so try it."""
    if pipeline.cuts_couplers:
        child = pipeline.replacing(pipeline.structured, _Interceptor(pipeline.structured)).child
        try:
            child.sample(model.to_bqm(), **keywords)
        except _Intercepted as arrival:
            return ModelArrays.from_bqm(arrival.args[0])
    return model


class _Intercepted(Exception):
    """Carries a model back up through the samplers, before any of them records a result."""


class _Interceptor:
    def __init__(self, sampler: dimod.Sampler) -> None:
        self.parameters, self.properties = sampler.parameters, sampler.properties

    def sample(self, bqm: dimod.BinaryQuadraticModel, **_: Any) -> NoReturn:
        raise _Intercepted(bqm)


def _asks_for_chains(pipeline: Pipeline, keywords: Keywords) -> bool:
    """Whether the caller passed embedding keywords that no sampler below would take."""
    return pipeline.embedder is None and any(
        name in keywords and name not in pipeline.child.parameters for name in EMBEDDING_KEYWORDS
    )


def _keeps_pin(pipeline: Pipeline, keywords: Keywords, embeds: bool) -> bool:
    """Whether the variables become qubits, so that a pinned spin saves a chain."""
    if any(traits.needs_no_fields for traits in pipeline.traits):
        return False
    state = keywords.get("initial_state")
    starts_by_qubit = isinstance(state, Sequence) and not pipeline.wants_exact_state
    return embeds or starts_by_qubit or any(t.is_qpu or t.makes_chains for t in pipeline.traits)


def obstacles_to_reducing(pipeline: Pipeline, keywords: Keywords) -> Iterator[str]:
    """Yield every reason to sample unreduced, each naming its keyword or composite."""
    yield from keyword_obstacles(pipeline, keywords)
    yield from filter(None, (traits.obstacle(keywords) for traits in pipeline.traits))
    if names_chains(ocean.own_search(pipeline.embedder)):
        yield "the child was built with 'embedding_parameters' that name variables"
    can_drop_chains = len(pipeline.logical) == 1 and pipeline.embedder_traits.keeps_chains
    is_fixed = isinstance(pipeline.embedder, dimod.Structured)
    if pipeline.reverses and is_fixed and not can_drop_chains:
        yield "the fixed embedding needs an 'initial_state' for the variables that would be removed"
