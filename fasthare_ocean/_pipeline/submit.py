"""One call of the composite, from the caller's model to a future of its samples."""

import warnings
from collections.abc import Callable
from typing import Any

import dimod

from fasthare_ocean._options import Options
from fasthare_ocean._pipeline import reverse
from fasthare_ocean._pipeline.embedding import sample_embedded
from fasthare_ocean._pipeline.fixed_variables import FixedVariables
from fasthare_ocean._pipeline.keywords import Keywords, given, translate
from fasthare_ocean._pipeline.obstacles import find_obstacles
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.route import Route, choose_route, describe_sizes, reduce_for
from fasthare_ocean._pipeline.solved import sample_empty_model
from fasthare_ocean._pipeline.unreduced import Unreduced
from fasthare_ocean.reduction import Reduction

Stats = dict[str, Any]
Step = Callable[[Any], dimod.SampleSet]


def submit(
    pipeline: Pipeline, bqm: dimod.BinaryQuadraticModel, options: Options, keywords: Keywords
) -> tuple[dimod.SampleSet, Stats]:
    """Hand a model to the child, and return the unresolved samples and the reduction's stats."""
    obstacles = list(find_obstacles(pipeline, keywords))

    # The steps run when the samples are first read. By then a parent may have changed the model,
    # so none of them refers to it.
    steps: list[Step] = []
    if given(keywords, "fixed_variables") and not pipeline.reads_by_qubit("fixed_variables"):
        fixed = FixedVariables(bqm, keywords.pop("fixed_variables"))
        bqm = fixed.bqm
        steps.append(fixed.restore)
        if "fixed_variables" in pipeline.child.parameters:
            keywords["fixed_variables"] = {}  # FixVariablesComposite warns if it is left out.

    reduction: Reduction | Unreduced
    if obstacles and len(bqm):
        reduction, route = Unreduced(bqm), choose_route(pipeline, bqm, keywords)
        warnings.warn(f"sampling the model unreduced: {'; '.join(obstacles)}", stacklevel=3)
        model = reduction.bqm
    else:
        reduction, route = reduce_for(pipeline, bqm, options, keywords)
        model = reverse.in_label_order(reduction.bqm) if pipeline.reverses else reduction.bqm
        if model.num_variables:
            keywords = translate(pipeline, keywords, bqm, model)
            if reverse.reverses_over_fixed_chains(route.pipeline) and not route.embeds:
                route = Route(reverse.narrowed(pipeline, model))
    steps.insert(0, reduction.expand)
    stats = reduction.stats
    result = _sample(route, model, keywords, stats)

    def undo(samples: Any) -> dimod.SampleSet:
        for step in steps:
            samples = step(samples)
        return samples

    def finish(child_samples: dimod.SampleSet) -> dimod.SampleSet:
        sampleset = undo(child_samples)
        if pipeline.reverses and (starts := reverse.recorded_starts(child_samples, model)):
            sampleset = reverse.with_starts(sampleset, undo(starts))
        info = {**sampleset.info, "fasthare": stats}
        return dimod.SampleSet(sampleset.record, sampleset.variables, info, sampleset.vartype)

    return dimod.SampleSet.from_future(result, finish), stats


def _sample(
    route: Route, model: dimod.BinaryQuadraticModel, keywords: Keywords, stats: Stats
) -> dimod.SampleSet:
    if not model.num_variables:
        return sample_empty_model(route.pipeline, model, keywords, route.embeds)
    if route.embeds:
        return sample_embedded(route.pipeline, model, keywords, describe_sizes(stats))
    try:
        return route.pipeline.child.sample(model, **keywords)
    except ValueError as error:
        if route.pipeline.embedder is not None and "embed" in str(error):
            error.add_note(f"FastHareComposite: {describe_sizes(stats)}")
        raise
