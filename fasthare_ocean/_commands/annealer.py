"""Simulated annealing for someone who waits at a terminal."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import dimod
from dwave.samplers import SimulatedAnnealingSampler
from tqdm import tqdm


class WatchedAnnealer(SimulatedAnnealingSampler):
    """Counts its reads on a bar, and obeys Ctrl-C after the current read."""

    def __init__(self, progress: bool) -> None:
        super().__init__()
        self._progress = progress

    def sample(
        self, bqm: dimod.BinaryQuadraticModel, *, num_reads: int, **parameters: Any
    ) -> dimod.SampleSet:
        bar = tqdm(desc="annealing", total=num_reads, unit="read", disable=not self._progress)
        with bar, _deferred_interrupt() as interrupted:

            def should_stop() -> bool:
                bar.update()
                return interrupted.is_set()

            return super().sample(
                bqm, num_reads=num_reads, interrupt_function=should_stop, **parameters
            )


@contextmanager
def _deferred_interrupt() -> Iterator[threading.Event]:
    """Raise KeyboardInterrupt only at the end: the annealer ignores one raised in a callback."""
    interrupted = threading.Event()
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield interrupted
        return
    signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if interrupted.is_set():
        raise KeyboardInterrupt
