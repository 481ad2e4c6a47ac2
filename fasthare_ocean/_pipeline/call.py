"""One call of the composite: prepare, shrink and submit, and the way back for the samples."""

import time
from contextlib import nullcontext
from typing import Any

import dimod
from dimod.exceptions import SamplerUnknownArgWarning

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._messages import logger, warn
from fasthare_ocean._pipeline import solved
from fasthare_ocean._pipeline.caller import name_arguments
from fasthare_ocean._pipeline.failures import explain, keeping_incumbent
from fasthare_ocean._pipeline.finder import Finder
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.plan import make_plan
from fasthare_ocean._pipeline.samplers import Keywords
from fasthare_ocean._pipeline.settings import OPTION_NAMES, Settings
from fasthare_ocean._pipeline.stages import project, report
from fasthare_ocean._pipeline.stages.embed import embed
from fasthare_ocean._pipeline.stages.fit import fit
from fasthare_ocean._pipeline.stages.fix import fix
from fasthare_ocean._pipeline.stages.polish import polisher
from fasthare_ocean._pipeline.stages.shrink import freeze, reduce
from fasthare_ocean._pipeline.stages.translate import translate
from fasthare_ocean._pipeline.stages.unpin import unpin
from fasthare_ocean._pipeline.values import Job, Shrunk, Task
from fasthare_ocean.reduction import Reduction


def prepare(
    child: dimod.Sampler,
    method: str,
    bqm: dimod.BinaryQuadraticModel,
    arguments: tuple[Any, ...],
    keywords: Keywords,
    settings: Settings,
) -> Task:
    """Read the child, fix the variables that the caller fixes, and plan."""
    pipeline = Pipeline(child)
    arguments, keywords = name_arguments(pipeline, method, arguments, keywords)
    model = ModelArrays.from_bqm(bqm)
    for name in sorted(OPTION_NAMES.intersection(keywords)):
        if not pipeline.declares(name):
            warn(
                f"{name!r} goes to the child, which does not declare it. To set the composite's "
                f"option, pass it to FastHareComposite or assign sampler.{name}",
                SamplerUnknownArgWarning,
            )
    model, keywords, fixed = fix(pipeline, model, keywords)
    plan = make_plan(pipeline, model, keywords, settings.embed)
    if plan.obstacles:
        warn(f"sampling the model unreduced: {'; '.join(plan.obstacles)}")
    if plan.embeds and not plan.is_misfit and ocean.is_below_embedding():
        # It has handed `warnings` down, and fails if the vector that it adds is there already.
        keywords = keywords | {"chain_break_fraction": False}
    whole = bqm if fixed is None else None
    return Task(pipeline, method, arguments, keywords, settings, model, whole, fixed, plan)


def shrink(task: Task, finder: Finder, ready: Reduction | None = None) -> tuple[Task, Shrunk]:
    """Reduce for the child. The task changes if that gives a lazy embedding its graph.

    Args:
        ready: A reduction of the caller's model, which is used unless the task rules it out.
    """
    with keeping_incumbent(task, None):
        reduction = reduce(task, None if task.fixed else ready)
    with keeping_incumbent(task, reduction):
        if task.pipeline.is_lazy:
            task = freeze(task, reduction, finder)
            reduction = reduce(task, reduction)
        return task, fit(task, reduction, Shrunk(unpin(task, reduction)), finder)


def submit(task: Task, shrunk: Shrunk, finder: Finder) -> dimod.SampleSet:
    """Return the caller's samples, in the class of the child's, without waiting for them."""
    reduction = shrunk.reduction
    with keeping_incumbent(task, reduction):
        problem = project.child_problem(task, reduction)
        expand, polish = project.expander(task, reduction, problem), polisher(task, shrunk)
        stats = reduction.stats | report.range_growth(task, shrunk)
        job, labels = None, None
        if problem.num_variables:
            job = Job(task.pipeline, task.method, problem, translate(task, problem))
            job, labels = project.relabel(job)
            job = embed(task, shrunk, job, finder)
        result = solved.answer(task) if job is None else _send(task, reduction, job, finder)
        stats |= report.cost(task, job, finder)

    def finish(samples: dimod.SampleSet) -> dimod.SampleSet:
        with keeping_incumbent(task, reduction):
            read = samples = expand(project.with_labels(samples, labels))
            start = time.perf_counter()
            if polish is not None:
                samples = polish(read)
            seconds = 0.0 if polish is None else time.perf_counter() - start
        return report.present(task, samples, stats | report.credit(stats, read, samples, seconds))

    cls = type(result) if isinstance(result, dimod.SampleSet) else dimod.SampleSet
    if cls is dimod.SampleSet or not result.done():
        return ocean.resolving_once(cls.from_future(result, finish))
    return ocean.refilled(result, finish(result))


def _send(task: Task, reduction: Reduction, job: Job, finder: Finder) -> Any:
    problem, method, model = job.problem, job.method, [job.problem]
    if method != "sample":
        *model, _offset = problem.to_ising() if method == "sample_ising" else problem.to_qubo()
    # The filters are shared by all threads, so only a call that needs it changes them.
    has_ties = task.settings.options.strict and not problem.degrees(array=True).all()
    size, start = len(problem), time.perf_counter()
    logger.info("calling %s on %d variables", type(task.pipeline.child).__name__, size)
    try:
        with ocean.without_zero_bias_warning() if has_ties else nullcontext():
            result = getattr(job.pipeline.child, method)(*model, *task.arguments, **job.keywords)
    except ValueError as error:
        if job.pipeline.embedder is not None and "embed" in str(error).lower():
            explain(error, task, reduction, finder.refusal)
        raise
    logger.info("the child returned after %.2f s", time.perf_counter() - start)
    return result
