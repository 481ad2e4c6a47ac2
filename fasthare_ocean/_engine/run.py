"""One run of the engine: an Ising model's arrays in, a smaller model's arrays and a record out."""

from collections.abc import Callable, Set
from typing import NamedTuple

import numpy as np

from fasthare_ocean._engine.catalogue import ALWAYS, FIRST, RULES
from fasthare_ocean._engine.clock import Clock, TimeIsUp
from fasthare_ocean._engine.graph import Graph
from fasthare_ocean._engine.scheduler import Scheduler

# Fields, rows, columns and couplings.
Ising = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


class Outcome(NamedTuple):
    kept: np.ndarray
    ising: Ising
    record: np.ndarray
    removed: dict[str, int]
    timed_out: bool


def run(
    ising: Ising,
    *,
    names: Set[str],
    deep: bool,
    alpha: float,
    strict: bool,
    rounded: bool,
    allowed_couplers: np.ndarray | None,
    seconds: float,
    report: Callable[[int], None] | None,
) -> Outcome:
    """Apply the named rules. ``report`` hears the number of variables left now and then."""
    graph = Graph(*ising, strict, rounded, Clock(seconds, report))
    if allowed_couplers is not None:
        graph.allow_only(np.ascontiguousarray(allowed_couplers, np.int64).reshape(-1, 2))

    rules = {
        name: rule(graph, deep) for name, rule in RULES.items() if name in names or name in ALWAYS
    }
    first = [rule for name, rule in rules.items() if name in FIRST]
    later = [rule for name, rule in rules.items() if name not in FIRST]
    try:
        Scheduler(graph, first, later, alpha).run()
        timed_out = False
    except TimeIsUp:
        timed_out = True

    kept, fields, rows, columns, couplings = graph.remainder()
    removed = {name: rule.removed for name, rule in rules.items()}
    return Outcome(kept, (fields, rows, columns, couplings), graph.steps(), removed, timed_out)
