"""Make the child's problem, and expand its samples."""

from itertools import combinations, islice

import dimod
import numpy as np

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._pipeline.keywords import given
from fasthare_ocean._pipeline.request import Request, WayBack
from fasthare_ocean._samplesets import build_sampleset, label_order, with_samples


def project(request: Request) -> WayBack:
    model, reduction, plan = request.model, request.reduction, request.plan
    request.problem = _problem(request)
    if plan.embeds and not plan.is_misfit and ocean.is_below_embedding():
        # It has handed `warnings` down, and fails if the vector that it adds is there already.
        request.keywords["chain_break_fraction"] = False
    start_labels = list(request.problem.variables) if request.pipeline.reverses else None

    def with_own_energies(samples: dimod.SampleSet) -> dimod.SampleSet:
        energies, values = model.to_bqm().energies(samples), samples.record.sample
        return with_samples(samples, values, samples.variables, samples.vartype, energies)

    def expand(samples: dimod.SampleSet) -> dimod.SampleSet:
        samples = reduction.expand(samples)
        vectors = samples.data_vectors
        # With another width, the vector is by qubit.
        if start_labels is None or np.shape(vectors.get("initial_state"))[1:] != (
            len(start_labels),
        ):
            return samples
        # A composite below may have changed the vartype.
        starts = np.where(vectors["initial_state"] > 0, 1, min(model.vartype.value))
        vectors["initial_state"] = reduction.expand((starts, start_labels)).record.sample
        values = samples.record.sample
        return build_sampleset(values, samples.variables, samples.vartype, samples.info, vectors)

    return with_own_energies if request.is_untouched else expand


def relabel(request: Request) -> WayBack | None:
    """Leap's solver takes any label in a large model, but in a small one only what JSON holds."""
    pipeline = request.pipeline
    if not pipeline.traits[-1].uploads_labels or pipeline.structured is not None:
        return None
    labels = list(request.problem.variables)
    named = "components", "ignored_variables", "ignored_interactions", "initial_states"
    if {*map(type, labels)} <= {int, str} or any(given(request.keywords, name) for name in named):
        return None
    request.problem = request.problem.relabel_variables_as_integers(inplace=False)[0]

    def way_back(samples: dimod.SampleSet) -> dimod.SampleSet:
        variables = [labels[i] for i in samples.variables]
        return dimod.SampleSet(samples.record, variables, samples.info, samples.vartype)

    return way_back


def _problem(request: Request) -> dimod.BinaryQuadraticModel:
    """The model that the child gets. It is empty if the child is not to be called."""
    pipeline, model, problem = request.pipeline, request.model, request.reduction.bqm
    is_whole = 0 < len(problem) == len(model.linear)
    if request.plan.obstacles or (is_whole and not pipeline.accepts(problem)):
        # Zero couplers stay in, as the caller gave them, unless a graph might refuse them.
        if pipeline.structured is None or pipeline.is_lazy:
            return model.to_bqm() if request.bqm is None else request.bqm.copy()
        return problem
    # An embedding that is still lazy, for want of variables, would keep the token's graph for good.
    if request.always_sample and not problem.num_variables and not pipeline.is_lazy:
        problem = _token(request)
    if not pipeline.reverses:
        return problem
    # The reverse-annealing composites pair values now with sorted labels, now with the model's.
    labels, ordered = list(problem.variables), dimod.BinaryQuadraticModel(problem.vartype)
    ordered.add_linear_from((labels[i], 0.0) for i in label_order(problem.variables))
    ordered.update(problem)
    return ordered


def _token(request: Request) -> dimod.BinaryQuadraticModel:
    """The smallest problem that makes the child do all that it does. Its samples are ignored.

    It has the model's labels, so that it fits the child's graph and the keywords if the model does.
    The model itself serves a child that takes nothing smaller on its graph.
    """
    pipeline, model, field_free = request.pipeline, request.model, request.plan.field_free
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
