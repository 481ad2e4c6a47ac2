"""Make the child's problem, and expand its samples."""

from dataclasses import replace
from itertools import combinations, islice

import dimod
import numpy as np

from fasthare_ocean._pipeline.keywords import given
from fasthare_ocean._pipeline.values import Job, Task, WayBack
from fasthare_ocean._samplesets import build_sampleset, label_order, with_samples
from fasthare_ocean.reduction import Reduction


def expander(task: Task, reduction: Reduction, problem: dimod.BinaryQuadraticModel) -> WayBack:
    model = task.model
    start_labels = list(problem.variables) if task.pipeline.reverses else None

    def with_own_energies(samples: dimod.SampleSet) -> dimod.SampleSet:
        energies, values = model.to_bqm().energies(samples), samples.record.sample
        return with_samples(samples, values, samples.variables, samples.vartype, energies)

    def expand(samples: dimod.SampleSet) -> dimod.SampleSet:
        samples = reduction.expand(samples)
        vectors = samples.data_vectors
        shape = np.shape(vectors.get("initial_state"))[1:]
        if start_labels is None or shape != (len(start_labels),):
            return samples  # With another width, the vector is by qubit.
        # A composite below may have changed the vartype.
        starts = np.where(vectors["initial_state"] > 0, 1, min(model.vartype.value))
        vectors["initial_state"] = reduction.expand((starts, start_labels)).record.sample
        values = samples.record.sample
        return build_sampleset(values, samples.variables, samples.vartype, samples.info, vectors)

    return with_own_energies if task.is_untouched else expand


def relabel(job: Job) -> tuple[Job, list | None]:
    """Leap's solver takes any label in a large model, but in a small one only what JSON holds."""
    if not job.pipeline.traits[-1].uploads_labels or job.pipeline.structured is not None:
        return job, None
    labels = list(job.problem.variables)
    named = "components", "ignored_variables", "ignored_interactions", "initial_states"
    if {*map(type, labels)} <= {int, str} or any(given(job.keywords, name) for name in named):
        return job, None
    return replace(job, problem=job.problem.relabel_variables_as_integers(inplace=False)[0]), labels


def with_labels(samples: dimod.SampleSet, labels: list | None) -> dimod.SampleSet:
    """Undo :func:`relabel`."""
    if labels is None:
        return samples
    variables = [labels[i] for i in samples.variables]
    return dimod.SampleSet(samples.record, variables, samples.info, samples.vartype)


def child_problem(task: Task, reduction: Reduction) -> dimod.BinaryQuadraticModel:
    """The model that the child gets. It is empty if the child is not to be called."""
    pipeline, model, problem = task.pipeline, task.model, reduction.bqm
    is_whole = 0 < len(problem) == len(model.linear)
    if task.plan.obstacles or (is_whole and not pipeline.accepts(problem)):
        # Zero couplers stay in, as the caller gave them, unless a graph might refuse them.
        if pipeline.structured is None or pipeline.is_lazy:
            return model.to_bqm() if task.bqm is None else task.bqm.copy()
        return problem
    # An embedding that is still lazy, for want of variables, would keep the token's graph for good.
    if task.settings.always_sample and not problem.num_variables and not pipeline.is_lazy:
        problem = _token(task)
    if not pipeline.reverses:
        return problem
    # The reverse-annealing composites pair values now with sorted labels, now with the model's.
    labels, ordered = list(problem.variables), dimod.BinaryQuadraticModel(problem.vartype)
    ordered.add_linear_from((labels[i], 0.0) for i in label_order(problem.variables))
    ordered.update(problem)
    return ordered


def _token(task: Task) -> dimod.BinaryQuadraticModel:
    """The smallest problem that makes the child do all that it does. Its samples are ignored.

    It has the model's labels, so that it fits the child's graph and the keywords if the model does.
    The model itself serves a child that takes nothing smaller on its graph.
    """
    pipeline, model, field_free = task.pipeline, task.model, task.plan.field_free
    size = max(2 if field_free else 1, *(traits.fewest_variables for traits in pipeline.traits))
    graph = pipeline.structured
    pool = model.variables or getattr(graph, "nodelist", None) or range(size)
    labels = list(islice(pool, size))
    if graph is not None and size > 1:
        labels = next(([u, v] for u, v in graph.edgelist if u in pool and v in pool), labels[:1])
    fields = dict.fromkeys(labels, 0.0 if field_free else -1.0)
    problem = dimod.BinaryQuadraticModel(fields, {}, 0, dimod.SPIN)
    problem.add_quadratic_from((u, v, -1.0) for u, v in combinations(labels, 2))
    return problem.change_vartype(model.vartype) if pipeline.accepts(problem) else model.to_bqm()
