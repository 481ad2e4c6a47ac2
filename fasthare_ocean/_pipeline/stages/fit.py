"""Fit a model that is still too large: to a number of variables, or to the child's chip."""

from bisect import bisect
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._embedding.choose import Chip, Choice
from fasthare_ocean._embedding.graphs import EdgeList, edges_with_loops
from fasthare_ocean._fitting import Fitting
from fasthare_ocean._pipeline.finder import Finder
from fasthare_ocean._pipeline.pipeline import chip_below, structure_graph
from fasthare_ocean._pipeline.stages.translate import surviving_chains
from fasthare_ocean._pipeline.stages.unpin import without_fields
from fasthare_ocean._pipeline.values import Shrunk, Task
from fasthare_ocean.reduction import Reduction

# minorminer finds chains for this load on a full chip, and seldom for one above 0.8.
_LOAD = 0.6
# The model's couplers times the chip's, at which it takes a few seconds to do so.
_WORK = 50_000_000
_SECONDS = 10.0  # For the search of a fitted model.
_SHRINKAGE = 0.6  # Of the variables, after a search that failed.


def fit(task: Task, pinned: Reduction, exact: Shrunk, finder: Finder) -> Shrunk:
    """Return ``exact`` if the child can take it. ``pinned`` is the same before ``unpin``."""
    pipeline, plan, limit = task.pipeline, task.plan, task.settings.max_variables
    if limit is None or plan.obstacles or not exact.reduction.bqm.num_variables:
        return exact
    fitting = cache(lambda: Fitting(pinned, task.settings.options))

    def at_most(limit: int, keeps_graph: bool = False) -> Shrunk:
        reduction, size = exact.reduction, limit
        while len(reduction.bqm) > limit:
            reduction = fitting().to(size, keeps_graph or plan.allowed_couplers is not None)
            if plan.field_free:
                reduction = without_fields(task.model, reduction)
            size = max(size - (len(reduction.bqm) - limit), 0)  # Pinned spins have come back.
        return exact if reduction is exact.reduction else Shrunk(reduction, exact)

    if limit != "auto":
        return at_most(int(limit))
    if pipeline.embedder_traits.embeds_cliques:
        return at_most(pipeline.embedder.largest_clique_size)
    if pipeline.structured is not None and not plan.is_misfit:
        return exact
    if plan.may_embed:
        chip = Chip(structure_graph(pipeline.structured))
        return _fit_to_chip(task, exact, at_most, chip, finder)
    if pipeline.searches:
        return _fit_to_chip(task, exact, at_most, chip_below(pipeline.embedder), finder)
    return exact


def _fit_to_chip(
    task: Task, exact: Shrunk, at_most: Callable[..., Shrunk], chip: Chip, finder: Finder
) -> Shrunk:
    """Try the exact model, then the largest that should embed quickly, then ever smaller ones.

    Beyond a clique, variables are only fixed. Merging would make hubs, which minorminer is bad at.
    """

    def is_hard(size: int) -> bool:
        model = at_most(size, keeps_graph=True).model
        return len(model.rows) * len(chip.graph.edges) > _WORK or chip.load(model) > _LOAD

    if (found := _chains(task, exact, chip, finder)).chains:
        return replace(exact, chains=found)
    most = min(len(exact.reduction.bqm) - 1, len(chip.graph))
    clique = min(chip.largest_clique, most)
    larger = range(clique + 1, clique + 1 if is_hard(clique + 1) else most + 1)
    size = clique + bisect(larger, False, key=is_hard)
    while size:
        fitted = at_most(size, keeps_graph=size > clique)
        if (found := _chains(task, fitted, chip, finder, timeout=_SECONDS)).chains:
            return replace(fitted, chains=found)
        size = max(int(_SHRINKAGE * size), clique if size > clique else 0)
    return replace(exact, chains=found)


def _chains(task: Task, shrunk: Shrunk, chip: Chip, finder: Finder, **usual: float) -> Choice:
    pipeline, model, embedder = task.pipeline, shrunk.model, task.pipeline.embedder
    search = task.keywords.get("embedding_parameters") or {}
    search = surviving_chains(search, task.model.variables, model.variables)
    if task.plan.may_embed:
        if found := finder.reuse(pipeline.structured, model, search):
            return found
    else:
        search = {**ocean.own_search(embedder), **search}
        if ocean.has_own_finder(embedder) and not chip.refuses(EdgeList.from_model(model)):
            source, target = edges_with_loops(model), embedder.target_structure.edgelist
            return Choice(finder.theirs(embedder, source, target, **search), "sampler")
    return finder.search(chip, model, usual | search)
