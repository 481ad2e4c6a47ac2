"""``polish``: improve each row by a short local search, and the best by recombining them all."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from numbers import Integral

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays, as_spins
from fasthare_ocean._engine.catalogue import PRESETS
from fasthare_ocean._engine.core.core import Clock, TimeIsUp
from fasthare_ocean._engine.run import Run, remainder
from fasthare_ocean._engine.search.search import ArraySearch, RowSearch
from fasthare_ocean._options import Options, checked_amount
from fasthare_ocean._samplesets import read_columns, with_samples
from fasthare_ocean.reduction import energies_of, expand_values

# The work at effort 1. A pass reads the model once, and a read is one of simulated annealing.
ROW_PASSES = 20
SEARCH_READS = 12
# On a large model the search gets no more than this, which is some seconds, and these passes.
SEARCH_WORK, SEARCH_PASSES = 1.2e9, 40

LEAST_PASSES_TO_REDUCE = 1000
PARENT_ROWS = 64


def polish(
    bqm: dimod.BinaryQuadraticModel,
    samples: dimod.SampleSet | dimod.typing.SamplesLike,
    *,
    effort: float = 1,
    seed: int = 0,
    time_limit: float | None = None,
    progress: bool = False,
    threads: int | None = None,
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
        seed: The same seed gives the same rows, whatever the processor and the threads.
        time_limit: Seconds after which to return the rows as they then are.
        progress: Show a bar on standard error.
        threads: The most to use, or None for the cores that the process may use.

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
    options = Options(time_limit=time_limit, progress=progress, threads=threads)
    effort = checked_amount("effort", effort)
    if effort == math.inf and options.time_limit in (None, math.inf):
        raise ValueError("an infinite effort needs a time_limit")
    if isinstance(seed, bool) or not isinstance(seed, Integral):
        raise TypeError(f"seed must be an integer, not {seed!r}")

    def read() -> Rows:
        model = ModelArrays.from_bqm(bqm)
        return Rows(model, read_columns(samples, list(model.variables), model.vartype))

    rows = None
    try:
        rows = read()
        rows.polish(None, options, start, effort, int(seed) % 2**64)
        return rows.like(samples)
    except KeyboardInterrupt as interrupt:
        # Energies that are still missing are worked out only if the rows are wanted.
        interrupt.sampleset = dimod.SampleSet.from_future(
            rows or read(), lambda rows: rows.like(samples)
        )
        raise


def polish_values(
    model: ModelArrays,
    values: np.ndarray,
    parents: np.ndarray | None,
    options: Options,
    effort: float = 1,
    seed: int = 0,
) -> np.ndarray:
    """:func:`polish` on checked arrays, with the time limit, progress and threads of the options.

    Args:
        values: One row a sample and one column a variable, in the model's order and vartype.
        parents: More states in that form, such as the incumbent. If there is any row, the best one
            ends no higher than they are, even when there is no time.
    """
    rows = Rows(model, values)
    rows.polish(parents, options, time.perf_counter(), effort, seed)
    return rows.values


def good_states(model: ModelArrays, starts: np.ndarray, clock: Clock, effort: float) -> np.ndarray:
    """Rows of spins from a search, in rising order of energy. It descends even without time."""
    search, deadline = ArraySearch(clock), clock.swap_deadline(math.inf)
    search.load_ising(*model.ising(), 0)
    search.offer_rows(as_spins(starts))
    clock.swap_deadline(deadline)
    with suppress(TimeIsUp):
        search.search_for(effort * _search_work(search))
    return search.population()


def _search_work(search: ArraySearch) -> float:
    one_pass, one_read = search.amounts_of_work()
    return min(SEARCH_READS * one_read, SEARCH_WORK + SEARCH_PASSES * one_pass)


class Rows:
    """A copy of some states, each of which changes only to get lower."""

    def __init__(self, model: ModelArrays, values: np.ndarray) -> None:
        # A large offset would hide differences, so it is added last.
        self.model, self.offset = replace(model, offset=0.0), model.offset
        self.values = np.array(values, np.int8)

    @cached_property
    def energies(self) -> np.ndarray:
        return energies_of(self.model, self.values)

    def like(self, samples: object) -> dimod.SampleSet:
        model, energies = self.model, self.energies + self.offset
        return with_samples(samples, self.values, model.variables, model.vartype, energies)

    def replace(self, places: np.ndarray, states: np.ndarray) -> None:
        """The search rounds the biases, so it is the true energies that decide."""
        values = np.maximum(as_spins(states), min(self.model.vartype.value))
        changed = (values != self.values[places]).any(axis=1)
        places, values = places[changed], values[changed]
        energies = energies_of(self.model, values)
        lower = energies < self.energies[places]
        self.values[places[lower]], self.energies[places[lower]] = values[lower], energies[lower]

    def replace_best(self, state: np.ndarray) -> None:
        self.replace(np.array([self.energies.argmin()]), state[None])

    def polish(
        self, parents: np.ndarray | None, options: Options, start: float, effort: float, seed: int
    ) -> None:
        if self.values.size == 0:
            return
        parents = self.values[:0] if parents is None else parents
        with _rows_bar(len(self.energies), options.progress) as show, suppress(TimeIsUp):
            clock = options.clock(start, show)
            search, spins = ArraySearch(clock), as_spins(self.values)
            try:
                search.load_ising(*self.model.ising(), seed)
                passes = (effort if effort < math.inf else 1) * ROW_PASSES
                try:
                    children = RowSearch(search, clock, spins, passes, seed).run()
                finally:
                    self.replace(np.arange(len(spins)), spins)
                if show is not None:
                    show(len(spins))
                lowest = self.values[np.argsort(self.energies, kind="stable")[:PARENT_ROWS]]
                starts = as_spins(np.concatenate([parents, lowest, children]))
                self._search(search, clock, starts, effort * _search_work(search), seed)
            finally:
                for parent in parents:
                    self.replace_best(parent)

    def _search(
        self, search: ArraySearch, clock: Clock, starts: np.ndarray, work: float, seed: int
    ) -> None:
        """Search what the sparse rules leave, if there is enough work to repay them."""
        run = Run(self.model.ising(), Clock(parent=clock), strict=False, summed=True, rounded=False)
        if work >= LEAST_PASSES_TO_REDUCE * search.amounts_of_work()[0]:
            run.apply(PRESETS["quick"], alpha=2)
        kept, ising = remainder(run.graph, run.ising)
        if len(kept) < len(starts[0]):
            search = ArraySearch(clock)
            search.load_ising(*ising, seed)
        try:
            if len(kept):
                search.offer_rows(np.ascontiguousarray(starts[:, kept]))
                search.search_for(work)
        finally:
            best = search.lowest()[0][None]
            self.replace_best(expand_values(self.model, kept, run.graph.steps(), best)[0][0])


@contextmanager
def _rows_bar(rows: int, shown: bool) -> Iterator[Callable[[int], None] | None]:
    """Yield the function that takes the rows done, or None if no bar is wanted."""
    if not shown:
        yield None
        return

    from tqdm import tqdm

    layout = "{desc}: {n_fmt} of {total_fmt} rows |{bar}| {elapsed}"
    with tqdm(desc="polishing", total=rows, bar_format=layout) as bar:

        def show(done: int) -> None:
            bar.n = min(done, rows)
            bar.set_description_str("polishing" if done < rows else "recombining")

        yield show
