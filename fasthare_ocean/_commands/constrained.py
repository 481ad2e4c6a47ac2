"""What ``reduce`` and ``solve`` do differently for a model with constraints."""

import os
from typing import Any

import dimod

from fasthare_ocean.composite import FastHareComposite


def sample(sampler: FastHareComposite, model: Any, **parameters: Any) -> dimod.SampleSet:
    """Sample a BQM or a CQM. HiGHS can print stray lines, which would spoil ``--json``."""
    if not isinstance(model, dimod.CQM):
        return sampler.sample(model, **parameters)
    output = os.dup(1)
    os.dup2(2, 1)
    try:
        return sampler.sample_cqm(model, **parameters)
    finally:
        os.dup2(output, 1)
        os.close(output)


def reduced(cqm: dimod.CQM, options: dict[str, Any]) -> tuple[dimod.BQM, dict[str, Any]]:
    """The BQM that ``solve`` would sample, and the statistics."""
    child = dimod.TrackingComposite(dimod.NullSampler())
    stats = sample(FastHareComposite(child, **options), cqm).info["fasthare"]
    nothing = dimod.BQM({}, {}, stats["upper_bound"] or 0, dimod.BINARY)
    return child.input["bqm"] if child.inputs else nothing, stats
