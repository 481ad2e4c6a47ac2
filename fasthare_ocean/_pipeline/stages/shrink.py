"""Reduce the model as far as the pipeline and the keywords allow."""

import threading
import time
from dataclasses import replace
from functools import partial

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._embedding.graphs import edges_with_loops
from fasthare_ocean._messages import warn
from fasthare_ocean._options import Options
from fasthare_ocean._pipeline.failures import explain
from fasthare_ocean._pipeline.finder import Finder
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.plan import as_it_arrives, make_plan
from fasthare_ocean._pipeline.values import Task
from fasthare_ocean.reduce import reduce_arrays
from fasthare_ocean.reduction import Reduction

# Not an attribute of the composite, which has to pickle and may share its child with another.
_FREEZING = threading.Lock()
_PROBLEM = "LazyFixedEmbeddingComposite can keep only an embedding of the unreduced model"
_ADVICE = "Use EmbeddingComposite to embed the reduced model alone"


def reduce(task: Task, ready: Reduction | None = None) -> Reduction:
    """Return the reduction of the task's model that is at hand if it serves, or else a new one."""
    model, plan = task.model, task.plan
    if ready is not None and not plan.obstacles and plan.allows(model, ready.bqm):
        return ready
    options, names = (Options(), ()) if plan.obstacles else (task.settings.options, None)
    allowed, start = plan.allowed_couplers, time.perf_counter()
    return reduce_arrays(model, options, allowed, start=start, bqm=task.bqm, names=names)


def freeze(task: Task, reduction: Reduction, finder: Finder) -> Task:
    """Give a lazy embedding the unreduced graph, since other biases reduce to other graphs.

    This comes after the reduction because it takes far longer, and a solved model needs none.
    """
    pipeline, keywords, lazy = task.pipeline, task.keywords, task.pipeline.embedder
    if not (task.model if task.settings.always_sample else reduction.bqm).variables:
        return task
    search = {**ocean.own_search(lazy), **(keywords.get("embedding_parameters") or {})}
    with _FREEZING:
        find = partial(finder.theirs if ocean.has_own_finder(lazy) else finder.ours, lazy)
        if lazy.embedding is None:
            source = edges_with_loops(as_it_arrives(pipeline, task.model, keywords))
            if chains := find(source, lazy.target_structure.edgelist, **search):
                ocean.keep_embedding(lazy, chains)
    if lazy.embedding is not None:
        # Its own first call takes this keyword out too.
        keywords = {name: x for name, x in keywords.items() if name != "embedding_parameters"}
        pipeline = Pipeline(pipeline.child)
    elif (lazy is pipeline.child or task.settings.max_variables) and not task.plan.obstacles:
        warn(f"{_PROBLEM}, and none was found, so every call searches again. {_ADVICE}")
        plain = ocean.searching_always(lazy)
        is_auto = task.settings.max_variables == "auto"  # Fitting brings its own chains.
        pipeline = pipeline.replacing(lazy, plain if is_auto else ocean.with_finder(plain, find))
    else:
        raise explain(ValueError("no embedding found"), task, reduction, f"{_PROBLEM}. {_ADVICE}")
    plan = make_plan(pipeline, task.model, keywords, task.settings.embed)
    return replace(task, pipeline=pipeline, keywords=keywords, plan=plan)
