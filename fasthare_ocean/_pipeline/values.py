"""What the steps of a call hand on to each other. None of them changes what it is given."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import dimod

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._embedding.choose import Choice
from fasthare_ocean._pipeline.pipeline import Pipeline
from fasthare_ocean._pipeline.plan import Plan
from fasthare_ocean._pipeline.samplers import Keywords
from fasthare_ocean._pipeline.settings import Settings
from fasthare_ocean._pipeline.stages.fix import Fixed
from fasthare_ocean.reduction import Reduction

WayBack = Callable[[dimod.SampleSet], dimod.SampleSet]
"""It runs when the samples are first read. By then a parent may have changed the caller's model,
and the child its problem, so it must read neither."""


@dataclass(frozen=True)
class Task:
    """A call as it is prepared. ``method`` is the child's that it ends in."""

    pipeline: Pipeline
    method: str
    arguments: tuple[Any, ...]  # Those of the child's positional arguments that have no name.
    keywords: Keywords
    settings: Settings
    model: ModelArrays  # Without the variables that the caller fixed.
    bqm: dimod.BinaryQuadraticModel | None  # The same model, or None if there are any.
    fixed: Fixed | None
    plan: Plan

    @property
    def is_untouched(self) -> bool:
        """Whether the child gets the caller's own model, so that its columns and values stay."""
        return bool(self.plan.obstacles) and self.fixed is None


@dataclass(frozen=True)
class Shrunk:
    """The reduction whose model the child gets."""

    reduction: Reduction
    exact: "Shrunk | None" = None  # What it was fitted from, if it was.
    chains: Choice | None = None  # Those that fitting found for it, if it looked for any.

    @cached_property
    def model(self) -> ModelArrays:
        return ModelArrays.from_bqm(self.reduction.bqm)


@dataclass(frozen=True)
class Job:
    """A call of the child, with the chains that the composite chose for it, if any."""

    pipeline: Pipeline
    method: str
    problem: dimod.BinaryQuadraticModel
    keywords: Keywords
    chains: Choice | None = None
