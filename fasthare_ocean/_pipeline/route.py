"""Decide how a model reaches the child, and which couplers its reduction may create."""

import warnings
from dataclasses import dataclass

import dimod

from fasthare_ocean._options import Options
from fasthare_ocean._pipeline.embedding import expects_chains, freeze, is_unfrozen, without_freezing
from fasthare_ocean._pipeline.keywords import Keywords, names_chains, needs_own_graph
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.structure import Couplers, couplers_if_fits, own_couplers
from fasthare_ocean.reduce import reduce_with
from fasthare_ocean.reduction import Reduction


@dataclass(frozen=True)
class Route:
    """The way from a model to a child.

    Attributes:
        pipeline: Where the model goes.
        embeds: Whether the composite puts an embedding in between.
        allowed_couplers: The only couplers that the reduced model may have, or None for any.
    """

    pipeline: Pipeline
    embeds: bool = False
    allowed_couplers: Couplers | None = None


def choose_route(pipeline: Pipeline, bqm: dimod.BinaryQuadraticModel, keywords: Keywords) -> Route:
    """Keep a model that fits the child's graph on it, and embed one that does not."""
    graph = pipeline.structured
    constrained = graph is not None and not is_unfrozen(graph)
    if graph is not None and constrained:
        asks_for_chains = expects_chains(pipeline, keywords)
        places_chains = asks_for_chains and names_chains(keywords.get("embedding_parameters"))
        available = couplers_if_fits(bqm, graph.nodelist, graph.edgelist)
        if available is not None and not places_chains:
            allowed = own_couplers(bqm) if needs_own_graph(keywords) else available
            return Route(pipeline, asks_for_chains, allowed)
    embeds = constrained and pipeline.needs_embedding_help
    return Route(pipeline, embeds, own_couplers(bqm) if needs_own_graph(keywords) else None)


def reduce_for(
    pipeline: Pipeline, bqm: dimod.BinaryQuadraticModel, options: Options, keywords: Keywords
) -> tuple[Reduction, Route]:
    """Reduce a model as far as its route allows."""
    if is_unfrozen(pipeline.structured):
        # An embedding takes far longer to find than a reduction, and a solved model needs none.
        reduction = reduce_with(bqm, options)
        if not reduction.bqm.num_variables:
            return reduction, Route(pipeline)
        if not freeze(pipeline.structured, bqm, keywords):
            pipeline = _bypass_lazy_embedding(pipeline, reduction)
    route = choose_route(pipeline, bqm, keywords)
    return reduce_with(bqm, options, route.allowed_couplers), route


def describe_sizes(stats: dict) -> str:
    """Say how large a model was before and after reduction, for error messages."""
    return (
        "the model has {variables} variables and {couplers} couplers before reduction, "
        "{reduced_variables} variables and {reduced_couplers} couplers after".format(**stats)
    )


def _bypass_lazy_embedding(pipeline: Pipeline, reduction: Reduction) -> Pipeline:
    problem = "LazyFixedEmbeddingComposite can keep only an embedding of the unreduced model"
    advice = "Use EmbeddingComposite to embed the reduced model alone"
    if pipeline.structured is not pipeline.child:
        sizes = describe_sizes(reduction.stats)
        raise ValueError(f"no embedding found: {problem}, and {sizes}. {advice}")
    warnings.warn(
        f"{problem}, and none was found, so every call searches again. {advice}", stacklevel=5
    )
    return Pipeline(without_freezing(pipeline.child))
