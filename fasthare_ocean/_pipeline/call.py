"""One call of the composite: forward through the stages to the child, and back."""

from contextlib import nullcontext
from typing import Any

import dimod

from fasthare_ocean import _ocean as ocean
from fasthare_ocean._pipeline import solved
from fasthare_ocean._pipeline.request import Request, Stage
from fasthare_ocean._pipeline.stages import (
    embed,
    fix,
    polish,
    project,
    reduce,
    report,
    translate,
    unpin,
)

STAGES: tuple[Stage, ...] = (
    report.present,
    fix.fix,
    reduce.reduce,
    reduce.freeze,
    unpin.unpin,
    report.range_growth,
    polish.polish,
    project.project,
    translate.translate,
    project.relabel,
    embed.embed,
)


def call(request: Request) -> dimod.SampleSet:
    """Return the caller's samples, in the class of the child's, without waiting for them."""
    ways_back = [way_back for stage in STAGES if (way_back := stage(request))]
    result = _submit(request) if request.problem.num_variables else solved.answer(request)

    def finish(samples: dimod.SampleSet) -> dimod.SampleSet:
        for way_back in reversed(ways_back):
            samples = way_back(samples)
        return samples

    cls = type(result) if isinstance(result, dimod.SampleSet) else dimod.SampleSet
    if cls is dimod.SampleSet or not result.done():
        return cls.from_future(result, finish)
    return ocean.refilled(result, finish(result))


def _submit(request: Request) -> Any:
    pipeline, method, model = request.pipeline, request.method, [request.problem]
    if method != "sample":
        *model, _offset = model[0].to_ising() if method == "sample_ising" else model[0].to_qubo()
    # The filters are shared by all threads, so only a call that needs it changes them.
    has_ties = request.options.strict and not request.problem.degrees(array=True).all()
    try:
        with ocean.without_zero_bias_warning() if has_ties else nullcontext():
            return getattr(pipeline.child, method)(*model, *request.arguments, **request.keywords)
    except ValueError as error:
        if pipeline.embedder is not None and "embed" in str(error).lower():
            error.add_note(f"FastHareComposite: {request.sizes}\n{embed.way_on(request)}")
            error.incumbent = request.incumbent  # type: ignore[attr-defined]
        raise
