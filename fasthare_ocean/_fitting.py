"""Fitting: merge on the evidence of good states, without proof, until a model is small enough.

The paper merges a pair whose non-separability index is provably positive. That index is the energy
that it costs to separate the pair, so good states estimate it: take the lowest known state that
disagrees with the incumbent on the pair. Pairs are merged as the incumbent has them, in falling
order of that estimate, as in Kruskal's algorithm. So the result holds the incumbent, and as many of
the next best states as its size allows.
"""

import copy
import math
import time

import numpy as np

from fasthare_ocean._arrays import ModelArrays, as_spins
from fasthare_ocean._engine.core import core
from fasthare_ocean._engine.run import remainder
from fasthare_ocean._messages import logger
from fasthare_ocean._options import Options
from fasthare_ocean.polishing import good_states
from fasthare_ocean.reduction import Reduction, expand_values, reduced_bqm


class Fitting:
    """Searches an exact reduction's model and ranks its pairs once, for any number of sizes."""

    def __init__(self, reduction: Reduction, options: Options) -> None:
        start = time.perf_counter()
        model = ModelArrays.from_bqm(reduction.bqm)
        states = _search(reduction, model, options)
        self.exact = _with_state(reduction, model, states[0])
        self._ising, self._spins = model.ising(), np.append(states[0], np.int8(1))
        self._pairs = _ranked_pairs(self._ising, states)
        self._seconds = time.perf_counter() - start

    def to(self, max_variables: int, keeps_graph: bool = False) -> Reduction:
        """The reduction with exactly so many variables, or the exact one if that has no more.

        With ``keeps_graph`` it only fixes variables, which creates no coupler.
        """
        exact, start = self.exact, time.perf_counter()
        if len(exact._kept) <= max_variables:
            return exact
        graph = core.Graph(*self._ising, False, False, False, core.Clock(math.inf, None))
        first, second = self._pairs
        if keeps_graph:
            first, second = (ends[first == len(exact._kept)] for ends in self._pairs)
        graph.impose(first, second, self._spins[first] * self._spins[second], max_variables)
        inner, ising = remainder(graph, self._ising)
        model, steps = exact._original, graph.steps()
        steps[:, :4] = np.append(exact._kept, len(model.linear))[steps[:, :4]]
        kept, record = exact._kept[inner], np.concatenate([exact._record, steps])
        seconds = self._seconds + time.perf_counter() - start
        stats = copy.deepcopy(exact.stats)
        for key, own in (
            ("removed", len(steps)),
            ("rule_seconds", seconds),
            ("out_of_budget", False),
        ):
            stats[key]["fitting"] = own
        growth = core.largest_bias(*ising[::3]) / (core.largest_bias(*self._ising[::3]) or 1)
        stats |= {
            "reduced_variables": len(kept),
            "reduced_couplers": len(ising[3]),
            "exact": False,
            "bias_growth": stats["bias_growth"] * growth,
            "seconds": stats["seconds"] + seconds,
        }
        logger.info("fitted %d variables to %d in %.3g s", len(exact._kept), len(kept), seconds)
        bqm = reduced_bqm(model, kept, record, ising)
        return Reduction(model, bqm, kept, record, stats, exact._incumbent)


def with_incumbent(reduction: Reduction, options: Options) -> Reduction:
    """The same reduction, after a search if it has no incumbent."""
    if reduction._incumbent is not None or not len(reduction._kept):
        return reduction
    model = ModelArrays.from_bqm(reduction.bqm)
    return _with_state(reduction, model, _search(reduction, model, options)[0])


def _search(reduction: Reduction, model: ModelArrays, options: Options) -> np.ndarray:
    """Rows of spins of the reduced model, in rising order of energy."""
    known, start = reduction._incumbent, time.perf_counter() - reduction.stats["seconds"]
    first = np.ones((1, len(model.linear)), np.int8) if known is None else known[:, reduction._kept]
    effort = 1 if options.effort == math.inf else options.effort
    return good_states(model, first, options.clock(start), effort)


def _with_state(reduction: Reduction, model: ModelArrays, spins: np.ndarray) -> Reduction:
    values = np.maximum(spins, min(model.vartype.value))[None]
    state, energy = expand_values(reduction._original, reduction._kept, reduction._record, values)
    changed = copy.copy(reduction)
    changed._incumbent, changed.stats = state, reduction.stats | {"upper_bound": float(energy[0])}
    return changed


def _ranked_pairs(ising: tuple, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The couplers, and each variable with the anchor. Ties go by the cost of the cheaper flip.

    So a variable is fixed before it is merged with one like it, which keeps the model sparse.
    """
    fields, rows, columns, couplings = ising
    size, best = len(fields), as_spins(states[0])
    terms = couplings * best[rows] * best[columns]
    flips = -fields * best - np.bincount(rows, terms, size) - np.bincount(columns, terms, size)
    flips = np.append(flips, np.inf)
    unlike = np.zeros(size + 1, np.uint64)  # bit k is set if state k differs from the best
    for k, state in enumerate(states[1:64]):
        unlike[:size] |= (state != best).astype(np.uint64) << np.uint64(k)
    variables = np.arange(size, dtype=np.intc)
    first, second = np.r_[np.full_like(variables, size), rows], np.r_[variables, columns]
    parted = unlike[first] ^ unlike[second]
    agreeing = np.bitwise_count(~parted & (parted - np.uint64(1)))  # states, before the first not
    order = np.lexsort([-np.minimum(flips[first], flips[second]), 64 - agreeing])
    return first[order], second[order]
