"""The exact reduction: convert a model to spins, run the engine, and convert back."""

import time
from dataclasses import replace
from typing import cast

import dimod
import numpy as np

from fasthare_ocean import _resolution
from fasthare_ocean._arrays import ModelArrays, as_spins
from fasthare_ocean._bounds import Bounds
from fasthare_ocean._engine.catalogue import Preset
from fasthare_ocean._engine.core import core
from fasthare_ocean._engine.progress import Show
from fasthare_ocean._engine.run import Run, Standing
from fasthare_ocean._options import Options
from fasthare_ocean.reduction import Reduction, energies_of, reduced_bqm

MOST_STARTS = 64
NO_VALUES = np.empty(0, np.int8)


class ExactRun:
    """Whenever and however `apply` ends, `reduction` is a valid one.

    Args:
        bqm: The same model, if it is at hand: copying it is quicker than building it.
        start: The ``time.perf_counter()`` from which the time and its limit count.
    """

    def __init__(
        self,
        model: ModelArrays,
        bqm: dimod.BinaryQuadraticModel | None,
        options: Options,
        preset: Preset,
        start: float,
        show: Show | None,
    ) -> None:
        self.model, self.bqm, self.options, self.preset = model, bqm, options, preset
        self.start = start
        self.show, self.clock = show, options.clock(start, show and self._report)
        self.values = NO_VALUES  # decided in the 0/1 form, as in `_resolution`
        self.rest, self.is_blurred = model, False
        self._load(model, options.strict)
        self.largest = core.largest_bias(*self.run.ising[::3])
        if model.vartype is dimod.BINARY and self.run.graph.epsilon:
            self._keep_small_biases()
        self.fixed = len(model.linear) - self.run.graph.left
        epsilon, biases = self.run.graph.epsilon, (self.loaded.linear, self.loaded.quadratic)
        self.bounds: Bounds = Bounds(model, epsilon and epsilon * core.absolute_sum(*biases))

    def _load(self, model: ModelArrays, strict: bool) -> None:
        ising, rounded = model.ising_with_rounding()
        summed, self.loaded = model.vartype is dimod.BINARY, model
        self.run = Run(ising, self.clock, strict=strict, summed=summed, rounded=rounded)
        if len(self.values):
            fixed = np.flatnonzero(self.values != _resolution.OPEN).astype(np.intc)
            anchor = np.full_like(fixed, len(self.values))
            self.run.graph.impose(anchor, fixed, as_spins(self.values[fixed]), 0)

    def _report(self, left: int) -> None:
        cast(Show, self.show)(left, *self.bounds.update(self._standing()))

    def _standing(self) -> Standing:
        standing = self.run.standing()
        return standing if self.loaded is self.rest else standing._replace(lower_bounds=[])

    def _keep_small_biases(self) -> None:
        is_wide = _resolution.spans_many_digits(self.model, self.run.ising[0])
        if not (is_wide or _resolution.has_large_sums(self.model, self.run.ising[0])):
            return
        if is_wide and "fast" in self.preset.names:  # it is that rule, in the 0/1 form
            values = _resolution.persistencies(self.model, self.options.strict)
            if (values != _resolution.OPEN).any():
                self.values, self.rest = values, _resolution.with_values(self.model, values)
                self._load(self.rest, self.options.strict)
        self.is_blurred = bool(self.run.graph.epsilon) and _resolution.blurs_a_cost(self.rest)
        if self.is_blurred:
            lowered = _resolution.with_lower_penalty(self.rest)
            self._load(lowered, self.options.strict or _resolution.blurs_a_cost(lowered))

    def apply(self, allowed_couplers: np.ndarray | None, states: np.ndarray | None) -> None:
        """``states`` has rows of values to start from."""
        if allowed_couplers is not None:
            pairs = np.ascontiguousarray(allowed_couplers, np.int64).reshape(-1, 2)
            self.run.graph.allow_only(pairs)
        starts = None
        if states is not None and len(states):
            energies = energies_of(self.model, states)
            lowest = np.argsort(energies, kind="stable")[:MOST_STARTS]
            self.bounds.offer(states[lowest[:1]], energies[lowest[0]])
            starts = as_spins(states[lowest])
        self.run.apply(self.preset, self.options.alpha, starts)

    def reduction(self) -> Reduction:
        model, bounds = self.model, self.bounds
        kept, ising, removed, seconds, out_of_budget = self.run.outcome()
        standing = self._standing()
        record, biases = standing.record, None
        bounds.update(standing)
        if self.is_blurred and len(kept):
            # The way back from spins would lose the costs too, so the steps are of no use.
            record, removed = record[: self.fixed], dict.fromkeys(removed, 0)
            kept = np.delete(np.arange(len(model.linear), dtype=np.intc), record[:, 0])
            biases = self.rest.restricted_to(kept)
            ising = biases.ising()
        if self.fixed:
            removed["fast"] = removed.get("fast", 0) + self.fixed
        if not len(record):
            reduced = self._same_bqm()
        elif biases is None:
            reduced = reduced_bqm(model, kept, record, ising)
        else:
            all_off = np.maximum(self.values, 0)[None]
            reduced = replace(biases, offset=energies_of(model, all_off)[0]).to_bqm()
        if not len(kept):
            bounds.close(float(reduced.offset))
        stats = {
            "variables": len(model.linear),
            "couplers": int(np.count_nonzero(model.quadratic)),
            "reduced_variables": len(kept),
            "reduced_couplers": int(np.count_nonzero(ising[3])),
            "exact": True,
            "removed": removed,
            "rule_seconds": seconds,
            "out_of_budget": out_of_budget,
            "lower_bound": bounds.lower,
            "upper_bound": bounds.upper,
            "bias_growth": core.largest_bias(*ising[::3]) / self.largest if self.largest else 1.0,
            "timed_out": self.run.timed_out,
            "seconds": time.perf_counter() - self.start,
        }
        return Reduction(model, reduced, kept, record, stats, bounds.incumbent)

    def _same_bqm(self) -> dimod.BinaryQuadraticModel:
        """With nothing removed, keep the caller's biases bit for bit."""
        if self.bqm is not None and self.bqm.dtype == np.float64 and self.model.quadratic.all():
            return self.bqm.copy()
        return self.model.without_zero_couplers().to_bqm()
