"""What the caller gets besides the child's result: sorted columns, and the statistics."""

import math
from typing import Any

import dimod
import numpy as np

from fasthare_ocean._embedding.ranges import declares_ranges, divisor
from fasthare_ocean._messages import logger
from fasthare_ocean._pipeline.finder import Finder
from fasthare_ocean._pipeline.values import Job, Shrunk, Task
from fasthare_ocean._samplesets import label_order, with_columns

Stats = dict[str, Any]
SIZES = (
    "FastHare: {variables} -> {reduced_variables} variables, {couplers} -> {reduced_couplers} "
    "couplers in {seconds:.3g} s"
)


def present(task: Task, samples: dimod.SampleSet, stats: Stats) -> dimod.SampleSet:
    reverses = task.pipeline.reverses
    if task.fixed is not None:
        samples = task.fixed.restore(samples, reverses)
    order = label_order(samples.variables)
    if not task.is_untouched and (order[1:] < order[:-1]).any():
        labels = np.fromiter(samples.variables, object, len(order))[order].tolist()
        samples = with_columns(samples, lambda rows: np.take(rows, order, 1), labels, reverses)
    samples.info["fasthare"] = stats
    if "embedding_method" in stats:
        samples.info.get("embedding_context", {})["embedding_method"] = stats["embedding_method"]
    return samples


def cost(task: Task, job: Job | None, finder: Finder) -> Stats:
    """What the call took of a chip. Qubits are None for a child whose chains are not known."""
    lengths = [] if job is None else _chain_lengths(task, job, finder)
    stats = {
        "child_called": job is not None,
        "qubits": None if lengths is None else sum(lengths),
        "longest_chain": None if lengths is None else max(lengths, default=0),
        "embedding_seconds": finder.watch.seconds,
    }
    return stats | ({"embedding_method": job.chains.method} if job and job.chains else {})


def _chain_lengths(task: Task, job: Job, finder: Finder) -> list[int] | None:
    pipeline, variables = task.pipeline, job.problem.variables
    embedder, traits = pipeline.embedder, pipeline.embedder_traits
    above = job.chains.chains.values() if job.chains else ([v] for v in variables)
    if traits.keeps_chains and embedder.embedding is not None:
        return [sum(len(embedder.embedding.get(v, ())) for v in chain) for chain in above]
    if traits.embeds_cliques:
        return list(map(len, embedder.clique(len(variables)).values()))
    if job.chains:
        return list(map(len, above))
    if finder.found_below:  # There may have been several jobs.
        return max((list(map(len, each.values())) for each in finder.found_below), key=sum)
    is_native = embedder is None or (traits.embeds_misfits and not task.plan.is_misfit)
    return [1] * len(variables) if is_native and pipeline.structured is not None else None


def credit(stats: Stats, read: dimod.SampleSet, polished: dimod.SampleSet, seconds: float) -> Stats:
    """Who first reached the lowest energy that the call knows. A rounding is no improvement."""
    solved = stats["exact"] and not stats["reduced_variables"]
    energies = {
        "reduction": math.inf if stats["upper_bound"] is None else stats["upper_bound"],
        "child": read.record.energy.min(initial=math.inf),
        "polish": polished.record.energy.min(initial=math.inf),
    }
    best = min(energies.values())
    first = next(name for name, x in energies.items() if math.isclose(x, best, rel_tol=1e-13))
    best_from = None if best == math.inf else first if stats["reduced_variables"] else "reduction"
    logger.info("best energy %.15g, from %s; polishing took %.2f s", best, best_from, seconds)
    return {"solved": solved, "polishing_seconds": seconds, "best_from": best_from}


def range_growth(task: Task, shrunk: Shrunk) -> Stats:
    """How much further ``auto_scale`` shrinks the reduced model. Chains are not counted."""
    pipeline, plan = task.pipeline, task.plan
    declared = (getattr(sampler, "properties", None) or {} for sampler in pipeline.samplers[::-1])
    ranges = next(filter(declares_ranges, (p.get("qpu_properties", p) for p in declared)), None)
    if ranges is None or plan.obstacles:
        return {}
    graph, variables = pipeline.structured, task.model.variables
    is_native = not (graph is None or graph is pipeline.embedder or plan.is_misfit)
    by_qubit = is_native and set(graph.nodelist).issuperset(variables)  # A cut-off may drop some.
    before = divisor(task.model, ranges, by_qubit)
    after = divisor(shrunk.model, ranges, by_qubit)
    return {"range_growth": after / before if before else 1.0}
