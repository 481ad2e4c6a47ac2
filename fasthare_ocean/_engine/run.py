"""One run of the engine: an Ising model's arrays in, a smaller model's arrays and a record out."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from fasthare_ocean._engine import catalogue
from fasthare_ocean._engine.catalogue import GRANTS, HELPERS, RULES, SECOND_PARTS, WEIGHTS, Preset
from fasthare_ocean._engine.components.components import ComponentRule, IncumbentSearch, Ladder
from fasthare_ocean._engine.core.core import Clock, Graph, GraphRule, OutOfWork, Scheduler, TimeIsUp

HIGHEST_RUNG = 2.0**32  # a century of work

# Fields, rows, columns and couplings.
Ising = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


class LowerBound(NamedTuple):
    """No state is more than ``depth`` below the one that these spins give after ``steps`` steps."""

    steps: int
    spins: np.ndarray  # one for each variable; those of the removed ones mean nothing
    depth: float


class Standing(NamedTuple):
    """What is known of the minimum, once the steps of the record have been taken."""

    record: np.ndarray
    lower_bounds: list[LowerBound]
    incumbent: np.ndarray | None  # spins, as in a lower bound


class Outcome(NamedTuple):
    kept: np.ndarray
    ising: Ising
    removed: dict[str, int]
    seconds: dict[str, float]
    out_of_budget: dict[str, bool]


class Run:
    """Whenever and however `apply` ends, `outcome` is a valid reduction.

    `Graph` explains ``strict``, ``summed`` and ``rounded``.
    """

    def __init__(
        self, ising: Ising, clock: Clock, *, strict: bool, summed: bool, rounded: bool
    ) -> None:
        self.ising, self.graph = ising, Graph(*ising, strict, summed, rounded, clock)
        self.timed_out = False
        self._rules: dict = {}
        self._climbers: list[str] = []
        self._parts: list[tuple[str, type]] = []
        self._scheduler: Scheduler | None = None
        self._ladder: Ladder | None = None

    def apply(self, preset: Preset, alpha: float, starts: np.ndarray | None = None) -> None:
        """``starts`` has rows of spins, from which the search for an incumbent begins."""
        graph = self.graph
        sparse, funded, self._climbers = _by_kind(preset.names)
        self._rules = {name: RULES[name](graph) for name in sparse}
        self._scheduler = scheduler = Scheduler(graph, list(self._rules.values()), alpha)
        variables, biases = graph.left, graph.edges
        try:
            for rung in _rungs(preset.effort):
                for name in funded:
                    if rung > 1 or name not in preset.held_back:
                        first, further = (
                            GRANTS[name](variables, biases) if name in GRANTS else (0, 0)
                        )
                        work = first if rung == 1 else further * rung / 2
                        cast(GraphRule, self._rules[name]).fund(work, rung > 1)
                scheduler.run()
                if graph.left and self._climbers and self._ladder is None:
                    self._parts = _parts(self._climbers)
                    kinds = {kind: WEIGHTS.get(kind, 1) for _, kind in self._parts}
                    limits, size = catalogue.LIMITS._asdict(), (variables, biases)
                    self._ladder = Ladder(graph, size, kinds, limits, preset.effort, starts)
                while graph.left and self._ladder is not None and self._ladder.climb(rung):
                    scheduler.run()
                if not graph.left:
                    break
        except OutOfWork:
            pass
        except TimeIsUp:
            self.timed_out = True

    def standing(self) -> Standing:
        if self._ladder is None or not self.graph.left:
            return Standing(self.graph.steps(), [], None)
        components = self._ladder.components
        bounds = [LowerBound(*bound) for bound in components.lower_bounds()]
        return Standing(self.graph.steps(), bounds, components.incumbent())

    def outcome(self) -> Outcome:
        if self._scheduler is not None:
            self._scheduler.share_time()
            self._scheduler = None
        removed: dict[str, int] = {}
        times: dict[str, float] = {}
        stopped: dict[str, bool] = {}
        for name, rule in self._rules.items():
            removed[name], times[name], stopped[name] = rule.account()
        for name in self._climbers:
            removed[name], times[name] = 0, 0.0
            stopped[name] = self._ladder is None and self.graph.left > 0
        for number, (name, _) in enumerate(self._parts):
            if name and self._ladder is not None:
                count, taken, has_more = self._ladder.account(number)
                removed[name] += count
                times[name] += taken
                stopped[name] |= has_more
        kept, ising = remainder(self.graph, self.ising)
        return Outcome(kept, ising, removed, times, stopped)


def remainder(graph: Graph, whole: Ising) -> tuple[np.ndarray, Ising]:
    """The positions of the variables that are left, and their model."""
    if graph.left == len(whole[0]):
        return np.arange(graph.left, dtype=np.intc), whole
    kept, fields, rows, columns, couplings = graph.remainder()
    return kept, (fields, rows, columns, couplings)


@lru_cache
def _by_kind(names: tuple[str, ...]) -> tuple[list[str], list[str], list[str]]:
    """The scheduler's rules, those of them that have a budget, and the ladder's."""
    climbers = [name for name in names if issubclass(RULES[name], ComponentRule)]
    funded = [name for name in names if issubclass(RULES[name], GraphRule)]
    return [name for name in names if name not in climbers], funded, climbers


def _parts(names: list[str]) -> list[tuple[str, type]]:
    """The classes that take turns for these rules, each with the name that it is credited to."""
    parts: list[tuple[str, type]] = []
    for kind, name in {RULES[name]: name for name in names}.items():
        if name in HELPERS and not any(issubclass(other, HELPERS[name]) for _, other in parts):
            parts.append((name, HELPERS[name]))
        parts.append((name, kind))
    parts += [(name, SECOND_PARTS[name]) for name in names if name in SECOND_PARTS]
    return [("", IncumbentSearch)] * (catalogue.LIMITS.incumbent_reads > 0) + parts


def _rungs(effort: float) -> Iterator[float]:
    """Efforts that double, up to the first that reaches this one."""
    rung = 1.0
    yield rung
    while rung < min(effort, HIGHEST_RUNG):
        rung *= 2
        yield rung
