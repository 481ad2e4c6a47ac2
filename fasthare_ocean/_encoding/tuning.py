"""Find penalties that are just strong enough, and on the way the best state and a lower bound.

Penalties vanish on feasible states, so every round's lower bound holds for the model. Strong
penalties let the reduction see the constraints. Weak ones let it see the costs, and suit a sampler.
So both are tried, and it is mainly those of broken constraints that are raised.
"""

import math
import time
from dataclasses import replace

import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._encoding import highs
from fasthare_ocean._encoding.encoding import Encoding, shortened
from fasthare_ocean._encoding.matrices import NOISE
from fasthare_ocean._encoding.models import Model
from fasthare_ocean._encoding.presolve import presolved
from fasthare_ocean._messages import logger
from fasthare_ocean._options import Options
from fasthare_ocean.polishing import polish_values
from fasthare_ocean.reduce import reduce_arrays
from fasthare_ocean.reduction import Reduction

REDUCTIONS = 12  # in a row, while each is solved at a state that breaks constraints
SEARCHES, PATIENCE, SEARCH_EFFORT = 40, 10, 0.25
SEARCHED_COUPLERS = 3e7  # a large model gets fewer searches
# What a search does to the penalties: of broken constraints, of the others, and if none is broken.
RAISE, DRIFT, EASE = 2, 1.05, 0.7
ENUMERATED = 2**20  # states, times their variables and constraints
COARSE, FINE = 2.0**11, 2.0**18  # the largest coefficient of a rounded row, at first and if need be


class Tuning:
    """``best`` is one row of the model's values: the least violating, and then the lowest."""

    def __init__(self, model: Model, options: Options) -> None:
        self.model, self.start = model, time.perf_counter()
        self.options = replace(options, strict=False, max_variables=None)
        self.program = presolved(model.program, model.labels)
        self.encoding = Encoding(model, self.program, COARSE)
        self.penalties: np.ndarray | None = None  # for a sampler, once they are tuned
        self.prover = "reduction"  # of the lower bound
        self._step, self._tie = model.program.resolution()
        self._bound = math.inf if self.encoding.is_infeasible else -math.inf
        self.timed_out = False
        self._is_misled = False  # whether a state has kept a rounded row, but not the true one
        self.best = self.encoding.values(np.zeros((1, self.encoding.size)))
        self.rank = model.judge(self.best).rank(0)

    @property
    def upper(self) -> float:
        return math.inf if self.rank[0] else self.rank[1]

    @property
    def lower(self) -> float:
        """The bound, raised to the next energy that a state can have. Infinite if there is none."""
        gap, noise = self.upper - self._bound, NOISE * abs(self.upper)
        if not math.isfinite(gap):
            return self._bound
        if not self._step or gap <= 0:
            return self.upper if gap <= self._tie + noise else self._bound
        steps = math.floor((gap + noise) / self._step + 1e-6)
        return max(self.upper - steps * self._step, self._bound)

    @property
    def is_settled(self) -> bool:
        """Whether ``best`` is proved optimal, or the model infeasible."""
        return bool(self.lower >= self.upper)

    @property
    def seconds(self) -> float:
        """For the next step: half of those that are left."""
        limit = math.inf if self.options.time_limit is None else self.options.time_limit
        return max(limit - (time.perf_counter() - self.start), 0) / 2

    def offer(self, values: np.ndarray) -> bool:
        """Returns whether one of these states is the new best."""
        verdict = self.model.judge(values)
        if is_better := len(values) > 0 and verdict.rank(verdict.best()) < self.rank:
            self.rank, self.best = verdict.rank(verdict.best()), values[[verdict.best()]]
        if self.upper + NOISE * abs(self.upper) < self._bound - max(self._step / 2, self._tie):
            self._bound = -math.inf  # a checked state outranks a proof in floats
        return is_better

    def learn(self, reduction: Reduction, penalties: np.ndarray, with_costs: bool = True) -> None:
        """Take the lower bound and the incumbent of a reduction of the BQM."""
        self.timed_out |= reduction.stats["timed_out"]
        if (bound := reduction.stats["lower_bound"]) is not None:
            bound -= self.encoding.rounding(penalties, with_costs)
            if not with_costs:  # A feasible state then has the energy 0, and any other at least 1.
                bound = math.inf if bound > 0.5 else -math.inf
            if bound > self._bound and not self.is_settled:
                self._bound, self.prover = bound, "reduction"
        if (found := reduction.incumbent) is not None:
            self.offer(self.encoding.values(found.record.sample))

    def run(self) -> None:
        is_thorough = self.options.rules in ("default", "deep")
        if is_thorough and not self.is_settled:
            limits = self.options.preset.effort, self.seconds
            point, self._bound = highs.solve(self.program, self._step, self._tie, *limits)
            self.prover = "highs"
            self.offer(self.best if point is None else self.model.values(point[None]))
        if self.lower == math.inf:
            self._reduce(1.0 * self.encoding.is_hard, with_costs=False)  # for the least violation
        if not self.is_settled:
            self._tune()
        if not self.is_settled and self._is_misled:
            self.encoding = Encoding(self.model, self.program, FINE)
            self._tune()
        if not self.is_settled and is_thorough:
            self._enumerate()

    def _enumerate(self) -> None:
        """Rounding can leave even a tiny model unproved, but then its states can be listed."""
        count, program = self.encoding.own_bits, self.model.program
        if 2**count * (program.matrix.shape[0] + len(program.low)) <= ENUMERATED:
            self.offer(self.encoding.values(np.arange(2**count)[:, None] >> np.arange(count) & 1))
            self._bound, self.prover = self.upper, "reduction"

    def _tune(self) -> None:
        encoding, ones = self.encoding, 1.0 * self.encoding.is_hard
        self._bound = max(self._bound, encoding.least_cost())
        strong = shortened(ones * (2 * encoding.gains().max(initial=0) or 1))
        self.penalties = self._reduce(strong)
        if self.upper == math.inf and not self.is_settled:
            self._reduce(ones, with_costs=False)
        if not self.is_settled and ones.any():
            weak, holds = self._search(encoding.weak_penalties())
            # A sampler's states are not the lowest, so they need a margin.
            self.penalties = np.maximum(2 * self._reduce(weak), 0 if holds else self.penalties)

    def _reduce(self, penalties: np.ndarray, with_costs: bool = True) -> np.ndarray:
        """Returns the penalties, raised where the best state of the BQM broke a constraint."""
        for _ in range(REDUCTIONS):
            if self.is_settled and with_costs:
                break
            arrays = self.encoding.arrays(penalties, with_costs)
            state = self.encoding.bits(self.best)
            options, start = replace(self.options, time_limit=self.seconds), time.perf_counter()
            reduction = reduce_arrays(arrays, options, start=start, states=state)
            self.learn(reduction, penalties, with_costs)
            if (found := reduction.incumbent) is not None:
                state = found.record.sample
            if reduction.bqm.variables:
                state = self._polished(arrays, state)
            is_broken = self._take(state)
            penalties = np.where(is_broken, 4 * penalties, penalties)
            if reduction.bqm.variables or not (with_costs and is_broken.any()):
                break
        return penalties

    def _search(self, penalties: np.ndarray) -> tuple[np.ndarray, bool]:
        """Strategic oscillation about the least penalties that hold. Returns those, if any did."""
        state, enough, last_gain = self.encoding.bits(self.best), None, 0
        couplers = 1 + self.encoding.most_couplers().sum() + self.encoding.costs.nnz
        effort = SEARCH_EFFORT * min(self.options.preset.effort, 16)
        for seed in range(int(np.clip(SEARCHED_COUPLERS / couplers, 4, SEARCHES))):
            arrays, before = self.encoding.arrays(penalties), self.rank
            state = self._polished(arrays, state, effort, seed)
            is_broken = self._take(state)
            enough = enough if is_broken.any() else penalties
            last_gain = seed if self.rank < before else last_gain
            is_stale = enough is not None and seed - last_gain >= PATIENCE
            if self.is_settled or is_stale or not self.seconds:
                break
            factors = np.where(is_broken, RAISE, DRIFT) if is_broken.any() else EASE
            penalties = shortened(penalties * factors)
        return (penalties, False) if enough is None else (enough, True)

    def _polished(
        self, arrays: ModelArrays, state: np.ndarray, effort: float = 1, seed: int = 0
    ) -> np.ndarray:
        options = replace(self.options, time_limit=self.seconds, progress=False)
        return polish_values(arrays, state, None, options, effort, seed)

    def _take(self, state: np.ndarray) -> np.ndarray:
        """Offer a state of the BQM, and return which ranges it breaks."""
        values, is_broken = self.encoding.values(state), self.encoding.broken(state[0])
        self.offer(values)
        self._is_misled |= not is_broken.any() and self.model.judge(values).violation[0] > 0
        logger.info("tuning penalties: the minimum is between %g and %g", self.lower, self.upper)
        return is_broken
