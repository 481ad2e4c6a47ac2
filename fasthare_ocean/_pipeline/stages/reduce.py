"""Reduce the model as far as the pipeline and the keywords allow."""

import threading
import time

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.hardware import couplers_if_fits
from fasthare_ocean._options import Options
from fasthare_ocean._pipeline.caller import warn
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.plan import as_it_arrives, make_plan
from fasthare_ocean._pipeline.request import Request
from fasthare_ocean.reduce import reduce_arrays

# Not an attribute of the composite, which has to pickle and may share its child with another.
_FREEZING = threading.Lock()
_PROBLEM = "LazyFixedEmbeddingComposite can keep only an embedding of the unreduced model"
_ADVICE = "Use EmbeddingComposite to embed the reduced model alone"


def reduce(request: Request) -> None:
    model, options, names = request.model, request.options, None
    request.plan = plan = make_plan(request.pipeline, model, request.keywords, request.embed)
    if plan.obstacles:
        warn(f"sampling the model unreduced: {'; '.join(plan.obstacles)}")
        options, names = Options(), ()
    start = time.perf_counter()
    request.reduction = reduce_arrays(
        model, options, plan.allowed_couplers, start=start, bqm=request.bqm, names=names
    )


def freeze(request: Request) -> None:
    """Give a lazy embedding the unreduced graph, since other biases reduce to other graphs.

    This comes after the reduction because it takes far longer, and a solved model needs none.
    """
    pipeline, keywords, lazy = request.pipeline, request.keywords, request.pipeline.embedder
    sampled = request.model if request.always_sample else request.reduction.bqm
    if not pipeline.is_lazy or request.plan.obstacles or not sampled.variables:
        return
    with _FREEZING:
        if lazy.embedding is None:
            source = _source_edges(as_it_arrives(pipeline, request.model, keywords))
            ocean.keep_embedding(lazy, source, keywords.get("embedding_parameters") or {})
    if lazy.embedding is not None:
        keywords.pop("embedding_parameters", None)  # as in its own first call
        request.pipeline = Pipeline(pipeline.child)
        reduced = ModelArrays.from_bqm(request.reduction.bqm)
        if couplers_if_fits(reduced, lazy.nodelist, lazy.edgelist) is None:
            reduce(request)  # It has a coupler that the chains cannot carry.
    elif lazy is pipeline.child:
        warn(f"{_PROBLEM}, and none was found, so every call searches again. {_ADVICE}")
        request.pipeline = Pipeline(ocean.searching_always(lazy))
    else:
        raise ValueError(f"no embedding found: {_PROBLEM}, and {request.sizes}. {_ADVICE}")


def _source_edges(model: ModelArrays) -> list[tuple]:
    # Zero couplers count, as they may not stay zero. Loops place the variables without couplers.
    couplers = zip(model.labels_at(model.rows), model.labels_at(model.columns), strict=True)
    return [*couplers, *zip(model.variables, model.variables, strict=True)]
