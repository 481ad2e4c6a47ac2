"""Reduce a model as far as its plan allows."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import dimod

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.hardware import Couplers, own_couplers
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
    revise = partial(unpin, model) if plan.field_free else None
    for attempt, names, allowed in () if plan.obstacles else _attempts(plan, model, options):
        reduction = reduce(attempt, allowed, names=names, revise=revise)
        if _suits(plan, model, reduction.bqm):
            if unpinned := len(reduction.bqm) - reduction.stats["reduced_variables"]:
                reduction.stats["unpinned"] = unpinned
            return reduction
    return reduce(Options(), names=())


def _attempts(
    plan: Plan, model: ModelArrays, options: Options
) -> Iterator[tuple[Options, Sequence[str], Couplers | None]]:
    """The first serves unless the child needs both a given graph and a model without fields."""
    yield options, options.rule_names, plan.allowed_couplers
    allowed = own_couplers(model) if plan.allowed_couplers is None else plan.allowed_couplers
    yield options, [name for name in options.rule_names if name != "pin"], allowed
    # Other rules fix spins too, but none may if every mirror image has to stay.
    yield replace(options, strict=True), options.rule_names, allowed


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
