"""What the stages of a call hand on to each other."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._options import Options
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.plan import Plan
from fasthare_ocean._pipeline.samplers import Keywords
from fasthare_ocean._samplesets import build_sampleset
from fasthare_ocean.reduction import Reduction

WayBack = Callable[[dimod.SampleSet], dimod.SampleSet]
"""It runs when the samples are first read. By then a parent may have changed the caller's model,
and the child its problem, so it must read neither."""
Stage = Callable[["Request"], WayBack | None]


@dataclass
class Request:
    """A call on its way to the child. ``method`` is the child's that it ends in."""

    pipeline: Pipeline
    method: str
    model: ModelArrays
    bqm: dimod.BinaryQuadraticModel | None  # The same model, or None once variables are fixed.
    arguments: tuple[Any, ...]  # Those of the child's positional arguments that have no name.
    keywords: Keywords
    options: Options
    always_sample: bool
    embed: bool
    polish: bool

    fixed: dict[Any, int] = field(default_factory=dict)  # What `fix` took out of the model.
    plan: Plan = field(init=False)  # Set by `reduce`, as is the reduction.
    reduction: Reduction = field(init=False)
    problem: dimod.BinaryQuadraticModel = field(init=False)  # For the child. Set by `project`.

    @property
    def is_untouched(self) -> bool:
        """Whether the child gets the caller's own model, so that its columns and values stay."""
        return bool(self.plan.obstacles) and self.bqm is not None

    @property
    def sizes(self) -> str:
        """What an error says of a model that could not be embedded."""
        return (
            "the model has {variables} variables and {couplers} couplers before reduction, "
            "{reduced_variables} variables and {reduced_couplers} couplers after"
        ).format(**self.reduction.stats)

    @property
    def incumbent(self) -> dimod.SampleSet | None:
        """The reduction's, with the variables that the caller fixed."""
        best = self.reduction.incumbent
        return dimod.append_variables(best, self.fixed) if best and self.fixed else best

    def with_columns(
        self, samples: dimod.SampleSet, convert: Callable[[Any], Any], labels: Any
    ) -> dimod.SampleSet:
        """Convert the rows of a result, and the starts that a reverse anneal recorded for them."""
        values, vectors = samples.record.sample, samples.data_vectors
        if self.pipeline.reverses and np.shape(vectors.get("initial_state")) == values.shape:
            vectors["initial_state"] = convert(vectors["initial_state"])
        return build_sampleset(convert(values), labels, samples.vartype, samples.info, vectors)
