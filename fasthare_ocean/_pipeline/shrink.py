"""Reduce a model as far as its plan allows."""

import time
from dataclasses import replace
from functools import partial

import dimod

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.hardware import own_couplers
from fasthare_ocean._options import Options
from fasthare_ocean._pipeline.plan import Plan
from fasthare_ocean._pipeline.unpin import unpin
from fasthare_ocean.reduce import reduce_arrays
from fasthare_ocean.reduction import Reduction


def shrink(
    plan: Plan, model: ModelArrays, bqm: dimod.BinaryQuadraticModel | None, options: Options
) -> Reduction:
    """Return the strongest reduction that the child takes. ``bqm`` is the model, if at hand."""
    reduce = partial(reduce_arrays, model, start=time.perf_counter(), bqm=bqm)
    if not plan.obstacles:
        revise = partial(unpin, model) if plan.field_free else None
        reduction = reduce(options, plan.allowed_couplers, revise=revise)
        if _suits(plan, model, reduction.bqm):
            if unpinned := len(reduction.bqm) - reduction.stats["reduced_variables"]:
                reduction.stats["unpinned"] = unpinned
            return reduction
        # Keeping every ground state keeps mirror images, so it fixes no spin. What is left is then
        # a part of the model's own graph.
        reduction = reduce(replace(options, strict=True), own_couplers(model))
        if _suits(plan, model, reduction.bqm):
            return reduction
    return reduce(Options(), names=())


def _suits(plan: Plan, model: ModelArrays, reduced: dimod.BinaryQuadraticModel) -> bool:
    if not reduced.num_variables:
        return True
    if plan.field_free and plan.allowed_couplers is not None:
        # The engine allows any field, and those have become couplers since.
        ends = map(model.labels_at, plan.allowed_couplers.T)
        allowed = set(map(frozenset, zip(*ends, strict=True)))
        if not allowed.issuperset(map(frozenset, reduced.quadratic)):
            return False
    return plan.pipeline.accepts(reduced)
