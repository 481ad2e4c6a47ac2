"""One run of the engine: an Ising model's arrays in, a smaller model's arrays and a record out."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from fasthare_ocean._engine import catalogue
from fasthare_ocean._engine.catalogue import GRANTS, RULES, SECOND_PARTS, WEIGHTS, Preset
from fasthare_ocean._engine.components.components import ComponentRule, Ladder
from fasthare_ocean._engine.core.core import (
    Clock,
    Graph,
    GraphRule,
    OutOfWork,
    Scheduler,
    TimeIsUp,
)

HIGHEST_RUNG = 2.0**32  # a century of work

# Fields, rows, columns and couplings.
Ising = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


class Floor(NamedTuple):
    """No state is more than ``depth`` below the one that these spins give after ``steps`` steps."""

    steps: int
    spins: np.ndarray  # one for each variable; those of the removed ones mean nothing
    depth: float
    rounding: float  # to allow beyond that, as a share of the absolute biases


class Standing(NamedTuple):
    """What is known of the minimum, once the steps of the record have been taken."""

    record: np.ndarray
    floors: list[Floor]
    incumbent: np.ndarray | None  # spins, as in a floor


class Outcome(NamedTuple):
    kept: np.ndarray
    ising: Ising
    record: np.ndarray
    removed: dict[str, int]
    seconds: dict[str, float]
    out_of_budget: dict[str, bool]
    timed_out: bool
    floors: list[Floor]
    incumbent: np.ndarray | None = None


def run(
    ising: Ising,
    preset: Preset,
    *,
    alpha: float = 2,
    strict: bool = False,
    summed: bool = False,
    rounded: bool = False,
    allowed_couplers: np.ndarray | None = None,
    seconds: float = np.inf,
    report: Callable[[int, Callable[[], Standing]], None] | None = None,
) -> Outcome:
    """Apply the preset's rules. `Graph` explains ``summed`` and ``rounded``.

    ``report`` is told how many variables are left, and how to get the standing.
    """
    ladder = None

    def standing() -> Standing:
        if ladder is None:
            return Standing(graph.steps(), [], None)
        floors = [Floor(*floor) for floor in ladder.components.lower_bounds()]
        return Standing(graph.steps(), floors, ladder.components.incumbent())

    clock = Clock(seconds, None if report is None else lambda left: report(left, standing))
    graph = Graph(*ising, strict, summed, rounded, clock)
    if allowed_couplers is not None:
        graph.allow_only(np.ascontiguousarray(allowed_couplers, np.int64).reshape(-1, 2))

    sparse, funded, climbers = _by_kind(preset.names)
    rules = {name: RULES[name](graph) for name in sparse}
    scheduler = Scheduler(graph, list(rules.values()), alpha)
    if climbers:
        ladder = _ladder(graph, climbers, preset.effort)
    variables, biases, timed_out = graph.left, graph.edges, False
    try:
        for rung in _rungs(preset.effort):
            for name in funded:
                if rung > 1 or name not in preset.held_back:
                    first, further = GRANTS[name](variables, biases) if name in GRANTS else (0, 0)
                    work = first if rung == 1 else further * rung / 2
                    cast(GraphRule, rules[name]).fund(work, rung > 1)
            scheduler.run()
            while graph.left and ladder is not None and ladder.climb(rung):
                scheduler.run()
            if not graph.left:
                break
    except TimeIsUp:
        timed_out = True
    except OutOfWork:
        pass

    scheduler.share_time()
    removed: dict[str, int] = {}
    times: dict[str, float] = {}
    stopped: dict[str, bool] = {}
    for name, rule in rules.items():
        removed[name], times[name], stopped[name] = rule.account()
    for number, name in enumerate(climbers):  # a rule may have two parts
        count, taken, has_more = cast(Ladder, ladder).account(number)
        removed[name], times[name] = removed.get(name, 0) + count, times.get(name, 0) + taken
        stopped[name] = stopped.get(name, False) or has_more
    kept = np.arange(graph.left, dtype=np.intc)
    if graph.left < variables:
        kept, fields, rows, columns, couplings = graph.remainder()
        ising = fields, rows, columns, couplings
    record, floors, incumbent = standing() if graph.left else (graph.steps(), [], None)
    return Outcome(kept, ising, record, removed, times, stopped, timed_out, floors, incumbent)


@lru_cache
def _by_kind(names: tuple[str, ...]) -> tuple[list[str], list[str], list[str]]:
    """The scheduler's rules, those of them that have a budget, and the ladder's."""
    climbers = [name for name in names if issubclass(RULES[name], ComponentRule)]
    climbers += [name for name in climbers if name in SECOND_PARTS]
    funded = [name for name in names if issubclass(RULES[name], GraphRule)]
    return [name for name in names if name not in climbers], funded, climbers


def _rungs(effort: float) -> Iterator[float]:
    """Efforts that double, up to the first that reaches this one."""
    rung = 1.0
    yield rung
    while rung < min(effort, HIGHEST_RUNG):
        rung *= 2
        yield rung


def _ladder(graph: Graph, names: Sequence[str], effort: float) -> Ladder:
    kinds = [(SECOND_PARTS if name in names[:i] else RULES)[name] for i, name in enumerate(names)]
    weights = [WEIGHTS.get(name, 1) for name in names]
    return Ladder(graph, kinds, weights, catalogue.LIMITS._asdict(), effort)
