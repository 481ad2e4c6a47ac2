"""One call of the composite, from the caller's model to a future of its samples."""

from typing import Any

import dimod

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._options import Options
from fasthare_ocean._pipeline import chains, results, solved
from fasthare_ocean._pipeline.caller import is_below_embedding, warn
from fasthare_ocean._pipeline.fixed_variables import FixedVariables
from fasthare_ocean._pipeline.keywords import NAMING_KEYWORDS, given, translate
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.plan import Plan, make_plan
from fasthare_ocean._pipeline.samplers import Keywords
from fasthare_ocean._pipeline.shrink import shrink
from fasthare_ocean._samplesets import label_order
from fasthare_ocean.reduction import Reduction


def call(
    child: dimod.Sampler,
    method: str,
    bqm: dimod.BinaryQuadraticModel,
    keywords: Keywords,
    options: Options,
    *,
    always_sample: bool,
    embed: bool,
) -> tuple[dimod.SampleSet, dict[str, Any]]:
    """Hand a model to a method of the child, and return the unresolved samples and the stats."""
    # Read the pipeline and the model.
    pipeline = Pipeline(child)
    model = ModelArrays.from_bqm(bqm)
    fixed = _fix_variables(pipeline, model, keywords)
    if fixed is not None:
        model, bqm = fixed.rest, None

    # Plan and reduce. A lazy embedding takes far longer than that, and a solved model needs none.
    plan = make_plan(pipeline, model, keywords, embed)
    reduction = shrink(plan, model, bqm, options)
    if plan.obstacles:
        warn(f"sampling the model unreduced: {'; '.join(plan.obstacles)}")
    elif pipeline.is_lazy and len(model.linear) and (len(reduction.bqm) or always_sample):
        pipeline = chains.freeze(pipeline, model, keywords, _sizes(reduction))
        plan = make_plan(pipeline, model, keywords, embed)
        reduction = shrink(plan, model, bqm, options)
    stats = reduction.stats

    # Translate and sample.
    if plan.embeds and not plan.is_misfit and is_below_embedding():
        # It has handed `warnings` down, and fails if the vector that it adds is there already.
        keywords["chain_break_fraction"] = False
    problem = _problem(plan, model, bqm, reduction, always_sample)
    start_labels = list(problem.variables) if pipeline.reverses else None
    if problem.num_variables:
        keywords = _keywords_for(plan, keywords, model, problem)
        result, embedding_method = _sample(plan, method, problem, keywords, _sizes(reduction))
    else:
        result, embedding_method = solved.answer_for_child(plan, model.vartype, keywords), None
    is_reduced = not plan.obstacles
    if embedding_method and is_reduced:
        stats["embedding_method"] = embedding_method

    # Expand.
    def finish(samples: dimod.SampleSet) -> dimod.SampleSet:
        if is_reduced or fixed is not None:
            sampleset = results.expand(samples, reduction, fixed, start_labels)
        else:
            sampleset = results.with_own_energies(samples, model)
        info = sampleset.info
        info["fasthare"] = stats
        if embedding_method and "embedding_context" in info:
            info["embedding_context"]["embedding_method"] = embedding_method
        return sampleset

    return results.when_read(result, finish), stats


def _fix_variables(
    pipeline: Pipeline, model: ModelArrays, keywords: Keywords
) -> FixedVariables | None:
    """Take ``fixed_variables`` out of the keywords, unless it names qubits."""
    if not given(keywords, "fixed_variables") or pipeline.reads_by_qubit("fixed_variables"):
        return None
    fixed = FixedVariables(model, keywords.pop("fixed_variables"))
    if "fixed_variables" in pipeline.child.parameters:
        keywords["fixed_variables"] = {}  # FixVariablesComposite warns if it is left out.
    return fixed


def _problem(
    plan: Plan,
    model: ModelArrays,
    bqm: dimod.BinaryQuadraticModel | None,
    reduction: Reduction,
    always_sample: bool,
) -> dimod.BinaryQuadraticModel:
    """The model that the child gets. It is empty if the child is not to be called."""
    pipeline, problem = plan.pipeline, reduction.bqm
    is_whole = 0 < len(problem) == len(model.linear)
    if plan.obstacles or (is_whole and not pipeline.accepts(problem)):
        # Zero couplers stay in, as the caller gave them, unless a graph might refuse them.
        if pipeline.structured is None or pipeline.is_lazy:
            return model.to_bqm() if bqm is None else bqm.copy()
        return problem
    # A stage that is still lazy, for want of variables, would keep the token's graph for good.
    if always_sample and not problem.num_variables and not pipeline.is_lazy:
        problem = solved.token_problem(plan, model)
    return _in_label_order(problem) if pipeline.reverses else problem


def _in_label_order(problem: dimod.BinaryQuadraticModel) -> dimod.BinaryQuadraticModel:
    """The reverse-annealing composites pair values now with this order, now with the model's."""
    labels = list(problem.variables)
    ordered = dimod.BinaryQuadraticModel(problem.vartype)
    ordered.add_linear_from((labels[i], 0.0) for i in label_order(problem.variables))
    ordered.update(problem)
    return ordered


def _keywords_for(
    plan: Plan, keywords: Keywords, model: ModelArrays, problem: dimod.BinaryQuadraticModel
) -> Keywords:
    if plan.obstacles:
        return keywords
    if not len(model.linear):  # These say nothing about a token problem with labels of its own.
        return {name: value for name, value in keywords.items() if name not in NAMING_KEYWORDS}
    return translate(
        plan.pipeline,
        keywords,
        model,
        problem,
        may_be_pinned=not plan.field_free,
        embeds=plan.embeds,
    )


def _sample(
    plan: Plan, method: str, problem: dimod.BinaryQuadraticModel, keywords: Keywords, sizes: str
) -> tuple[dimod.SampleSet, str | None]:
    """Return the child's result, and how the composite embedded the problem, if it did."""
    pipeline = plan.pipeline
    if found := chains.choose_chains(plan, problem, keywords, sizes):
        sampler, keywords = chains.through_chains(pipeline, found.chains, keywords)
        return sampler.sample(problem, **keywords), found.method

    sampler = chains.without_idle_chains(chains.without_shortcut(plan, problem, keywords), keywords)
    try:
        if method == "sample_ising":
            return sampler.sample_ising(*problem.to_ising()[:2], **keywords), None
        if method == "sample_qubo":
            return sampler.sample_qubo(problem.to_qubo()[0], **keywords), None
        return sampler.sample(problem, **keywords), None
    except ValueError as error:
        if pipeline.embedder is not None and "embed" in str(error).lower():
            error.add_note(f"FastHareComposite: {sizes}")
        raise


def _sizes(reduction: Reduction) -> str:
    return (
        "the model has {variables} variables and {couplers} couplers before reduction, "
        "{reduced_variables} variables and {reduced_couplers} couplers after"
    ).format(**reduction.stats)
