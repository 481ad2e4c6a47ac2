"""What the caller gets besides the child's result: sorted columns, and the statistics."""

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.ranges import declares_ranges, divisor
from fasthare_ocean._pipeline.request import Request, WayBack
from fasthare_ocean._samplesets import label_order


def present(request: Request) -> WayBack:
    def way_back(samples: dimod.SampleSet) -> dimod.SampleSet:
        order = label_order(samples.variables)
        if not request.is_untouched and (order[1:] < order[:-1]).any():
            labels = np.fromiter(samples.variables, object, len(order))[order].tolist()
            samples = request.with_columns(samples, lambda rows: np.take(rows, order, 1), labels)
        samples.info["fasthare"] = request.reduction.stats
        return samples

    return way_back


def range_growth(request: Request) -> None:
    """How much further ``auto_scale`` shrinks the reduced model. Chains are not counted."""
    pipeline, plan = request.pipeline, request.plan
    declared = (getattr(sampler, "properties", None) or {} for sampler in pipeline.samplers[::-1])
    ranges = next(filter(declares_ranges, (p.get("qpu_properties", p) for p in declared)), None)
    if ranges is None or plan.obstacles:
        return
    graph, variables = pipeline.structured, request.model.variables
    is_native = not (graph is None or graph is pipeline.embedder or plan.is_misfit)
    by_qubit = is_native and set(graph.nodelist).issuperset(variables)  # A cut-off may drop some.
    before = divisor(request.model, ranges, by_qubit)
    after = divisor(ModelArrays.from_bqm(request.reduction.bqm), ranges, by_qubit)
    request.reduction.stats["range_growth"] = after / before if before else 1.0
