"""One run of the engine: an Ising model's arrays in, a smaller model's arrays and a record out."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fasthare_ocean._engine.catalogue import RULES
from fasthare_ocean._engine.core.clock import Clock, TimeIsUp
from fasthare_ocean._engine.core.graph import Graph
from fasthare_ocean._engine.rules.bounds.survey import PieceRule, Survey
from fasthare_ocean._engine.scheduler import Scheduler

# Fields, rows, columns and couplings.
Ising = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


class Floor(NamedTuple):
    """No state is more than ``depth`` below the one that these spins give after ``steps`` steps."""

    steps: int
    spins: np.ndarray  # one for each variable; those of the removed ones mean nothing
    depth: float
    rounding: float  # to allow beyond that, as a share of the absolute biases


class Outcome(NamedTuple):
    kept: np.ndarray
    ising: Ising
    record: np.ndarray
    removed: dict[str, int]
    seconds: dict[str, float]
    out_of_budget: dict[str, bool]
    timed_out: bool
    floors: list[Floor]


def run(
    ising: Ising,
    *,
    names: Sequence[str],
    deep: bool,
    alpha: float,
    strict: bool,
    rounded: bool,
    allowed_couplers: np.ndarray | None,
    seconds: float,
    report: Callable[[int], None] | None,
) -> Outcome:
    """Apply the named rules, in order. ``report`` is told how many variables are left."""
    graph = Graph(*ising, strict, rounded, Clock(seconds, report))
    if allowed_couplers is not None:
        graph.allow_only(np.ascontiguousarray(allowed_couplers, np.int64).reshape(-1, 2))

    rules = {name: RULES[name](graph, deep) for name in names}
    survey = Survey(graph, deep)
    for rule in rules.values():
        if isinstance(rule, PieceRule):
            rule.join(survey)
    try:
        Scheduler(graph, list(rules.values()), alpha).run()
        timed_out = False
    except TimeIsUp:
        timed_out = True

    kept = np.arange(graph.left, dtype=np.intc)
    if graph.left < len(ising[0]):
        kept, fields, rows, columns, couplings = graph.remainder()
        ising = fields, rows, columns, couplings
    return Outcome(
        kept,
        ising,
        graph.steps(),
        {name: rule.removed for name, rule in rules.items()},
        {name: rule.seconds for name, rule in rules.items()},
        {name: rule.out_of_budget for name, rule in rules.items()},
        timed_out,
        [Floor(*floor) for floor in survey.lower_bounds()] if graph.left else [],
    )
