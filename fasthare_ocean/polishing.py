"""``polish``: improve each row by a short local search, and the best by recombining them all."""

import math
import os
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from numbers import Integral

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays, as_spins
from fasthare_ocean._engine.core import core
from fasthare_ocean._engine.core.core import Clock, TimeIsUp
from fasthare_ocean._engine.search.search import ArraySearch, RowSearch
from fasthare_ocean._options import Options, checked_amount
from fasthare_ocean._samplesets import read_columns, with_samples

# The work at effort 1. A pass reads the model once, and a read is one of simulated annealing.
ROW_PASSES = 20
SEARCH_READS = 12
# On a large model the search gets no more than this, which is some seconds, and these passes.
SEARCH_WORK, SEARCH_PASSES = 1.2e9, 40

LEAST_WORK_FOR_THREADS = 1e6
PARENT_ROWS = 64


def polish(
    bqm: dimod.BinaryQuadraticModel,
    samples: dimod.SampleSet | dimod.typing.SamplesLike,
    *,
    effort: float = 1,
    seed: int = 0,
    time_limit: float | None = None,
    progress: bool = False,
) -> dimod.SampleSet:
    """Improve samples of any model. No row gets worse, and nothing is proved.

    Each row gets a short local search, which repairs broken constraints. The best row is then
    replaced by the best state that recombining and reheating all the rows finds. Row order,
    ``num_occurrences``, other vectors and ``info`` are kept. Columns may come in any order, and
    those of other variables are ignored.

    Args:
        bqm: The model. It is not changed.
        samples: A sample set, or samples in any form that dimod takes. They are not changed.
        effort: A factor on the work. At 0, rows only descend and exchange clusters. It may be
            infinite if there is a ``time_limit``.
        seed: The same seed gives the same rows, whatever the processor and its number of cores.
        time_limit: Seconds after which to return the rows as they then are.
        progress: Show a bar on standard error.

    Raises:
        TypeError: If ``bqm`` is not a binary quadratic model, or an option has the wrong type.
        ValueError: If a variable is missing, a value is outside the vartype, a bias is not finite,
            or an option is out of range.
        KeyboardInterrupt: On Ctrl-C. Its attribute ``sampleset`` has the rows as they then were.

    Examples:
        >>> bqm = dimod.generators.combinations("abc", 1, strength=10)  # choose one
        >>> bqm.add_linear_from({"a": 3, "b": 1, "c": 2})
        >>> best = polish(bqm, {"a": 1, "b": 0, "c": 1}).first
        >>> [v for v in "abc" if best.sample[v]], float(best.energy)
        (['b'], 1.0)
    """
    start = time.perf_counter()
    options = Options(time_limit=time_limit, progress=progress)
    seconds = math.inf if options.time_limit is None else options.time_limit
    effort = checked_amount("effort", effort)
    if effort == seconds == math.inf:
        raise ValueError("an infinite effort needs a time_limit")
    if isinstance(seed, bool) or not isinstance(seed, Integral):
        raise TypeError(f"seed must be an integer, not {seed!r}")
    model = ModelArrays.from_bqm(bqm)
    values = read_columns(samples, list(model.variables), model.vartype)
    rows = Rows(model, values)
    try:
        seconds -= time.perf_counter() - start
        rows.polish(effort=effort, seed=int(seed), seconds=seconds, progress=options.progress)
    except KeyboardInterrupt as interrupt:
        interrupt.sampleset = rows.like(samples)
        raise
    return rows.like(samples)


def polish_values(
    model: ModelArrays,
    values: np.ndarray,
    parents: np.ndarray | None = None,
    *,
    effort: float = 1,
    seed: int = 0,
    seconds: float = math.inf,
    progress: bool = False,
) -> tuple[np.ndarray, np.ndarray]:
    """:func:`polish` on checked arrays: new int8 values and their energies.

    Args:
        values: One row a sample and one column a variable, in the model's order and vartype.
        parents: More states in that form, such as the incumbent. If there is any row, the best one
            ends no higher than they are, even when there is no time.
    """
    rows = Rows(model, values)
    rows.polish(parents, effort=effort, seed=seed, seconds=seconds, progress=progress)
    return rows.values, rows.energies


def good_states(
    model: ModelArrays, starts: np.ndarray, *, effort: float, seconds: float
) -> np.ndarray:
    """Rows of spins from a search, in rising order of energy. It descends even without time."""
    clock = Clock(math.inf, None)
    search = ArraySearch(clock)
    search.load_ising(*model.ising(), 0)
    search.offer_rows(as_spins(starts))
    clock.limit_to(seconds)
    one_pass, one_read = search.amounts_of_work()
    with suppress(TimeIsUp):
        search.search_for(
            effort * min(SEARCH_READS * one_read, SEARCH_WORK + SEARCH_PASSES * one_pass)
        )
    return search.population()


class Rows:
    """A copy of some states with their true energies. A row changes only to get lower."""

    def __init__(self, model: ModelArrays, values: np.ndarray) -> None:
        self.model = model
        self.low = min(model.vartype.value)
        self.values, self.energies = self.evaluate(values)

    def like(self, samples: object) -> dimod.SampleSet:
        model = self.model
        return with_samples(samples, self.values, model.variables, model.vartype, self.energies)

    def evaluate(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Values in the model's vartype and their energies, for states in either vartype."""
        model = self.model
        biases = model.linear, model.rows, model.columns, model.quadratic
        kept, no_steps = np.arange(len(model.linear), dtype=np.intc), np.empty((0, 5), np.intc)
        states = np.ascontiguousarray(states, np.int8)
        return core.expand(states, kept, no_steps, *biases, self.low, model.offset)

    def replace(self, first: int, states: np.ndarray) -> None:
        """The search rounds the biases, so it is the true energies that decide."""
        values, energies = self.evaluate(states)
        lower = np.flatnonzero(energies < self.energies[first : first + len(energies)])
        self.values[first + lower], self.energies[first + lower] = values[lower], energies[lower]

    def replace_best(self, state: np.ndarray) -> None:
        self.replace(int(self.energies.argmin()), state[None])

    def polish(
        self,
        parents: np.ndarray | None = None,
        *,
        effort: float,
        seed: int,
        seconds: float,
        progress: bool,
    ) -> None:
        if self.values.size == 0:
            return
        parents = self.values[:0] if parents is None else parents
        with _Progress(len(self.values), progress) as bar:
            deadline = time.perf_counter() + seconds
            search = ArraySearch(Clock(seconds, bar.refresh))
            search.load_ising(*self.model.ising(), seed % 2**64)
            one_pass, one_read = search.amounts_of_work()
            row_work = (effort if effort < math.inf else 1) * ROW_PASSES * one_pass
            work = effort * min(SEARCH_READS * one_read, SEARCH_WORK + SEARCH_PASSES * one_pass)
            try:
                with suppress(TimeIsUp):
                    children = self._improve_each(search, row_work, seed, deadline, bar)
                    bar.begin_search()
                    lowest = np.argsort(self.energies, kind="stable")[:PARENT_ROWS]
                    try:
                        for states in (parents, self.values[lowest], children):
                            search.offer_rows(as_spins(states))
                        search.search_for(work)
                    finally:
                        self.replace_best(search.lowest()[0])
            finally:
                for parent in parents:
                    self.replace_best(parent)

    def _improve_each(
        self, search: ArraySearch, work: float, seed: int, deadline: float, bar: "_Progress"
    ) -> np.ndarray:
        """Share batches of rows among the cores. Returns one child of each batch of several."""
        count, size = self.values.shape
        batch = min(max(count // 16, 1), 64)  # by the rows alone, so cores change no result
        firsts = range(0, count, batch)
        children = np.empty((len(firsts), size), np.int8)
        waiting, stopped = iter(firsts), threading.Event()

        def check(_: int = 0) -> None:
            if stopped.is_set() or time.perf_counter() >= deadline:
                raise TimeIsUp

        def work_through(tools: RowSearch) -> None:
            for first in waiting:
                check()
                spins = as_spins(self.values[first : first + batch])
                try:
                    tools.improve(spins, children[first // batch], work, (seed + first) % 2**64)
                finally:
                    self.replace(first, spins)
                bar.add(len(spins))

        threads = min(_cores(), len(firsts)) if count * work >= LEAST_WORK_FOR_THREADS else 1
        seconds = deadline - time.perf_counter()
        own, *others = [RowSearch(search, Clock(seconds, check)) for _ in range(threads)]
        with ThreadPoolExecutor(threads) as pool:
            try:
                helpers: list[Future] = []
                with suppress(RuntimeError):  # a thread cannot start, so fewer do the work
                    helpers.extend(pool.submit(work_through, tools) for tools in others)
                work_through(own)
                for helper in helpers:
                    helper.result()
            finally:
                stopped.set()
        return children if batch > 1 else children[:0]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Progress:
    """A bar of the rows done, whose clock runs on during the search."""

    def __init__(self, rows: int, shown: bool) -> None:
        self._bar, self._lock = None, threading.Lock()
        if shown:
            from tqdm import tqdm

            layout = "{desc}: {n_fmt} of {total_fmt} rows |{bar}| {elapsed}"
            self._bar = tqdm(desc="polishing", total=rows, bar_format=layout)

    def __enter__(self) -> "_Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def add(self, rows: int) -> None:
        if self._bar is not None:
            with self._lock:
                self._bar.update(rows)

    def begin_search(self) -> None:
        if self._bar is not None:
            self._bar.set_description_str("recombining")

    def refresh(self, _: int) -> None:
        if self._bar is not None:
            self._bar.refresh()
