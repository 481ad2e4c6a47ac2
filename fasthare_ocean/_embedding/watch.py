"""The time that a search for chains has, and what the caller sees of it meanwhile."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fasthare_ocean._messages import logger, warn

SECONDS_TO_WARNING = 30.0
_LONGEST_LIMIT = 1e6  # Beyond this, minorminer's clock overflows.


class Watch:
    """Shows the searches of one call on a bar and in the log.

    Args:
        way_out: What to advise, once, when they have taken long.
    """

    def __init__(self, progress: bool = False, way_out: str | None = None) -> None:
        self.seconds = 0.0  # Of the searches that have ended.
        self._progress, self._way_out = progress, way_out
        self._bar: Any = None
        self._step = ""
        self._start: float | None = None

    @contextmanager
    def searching(self) -> Iterator["Watch"]:
        """Count the time, and keep a bar open. A search within another is part of that."""
        if self._start is not None:
            yield self
            return
        if self._progress:
            from tqdm import tqdm

            self._bar = tqdm(bar_format="embedding: {desc} | {elapsed}", miniters=0)
        start = self._start = time.monotonic()
        try:
            yield self
        finally:
            self.seconds += time.monotonic() - start
            self._step, self._start = "", None
            if self._bar is not None:
                self._bar.close()

    def show(self, step: str, detail: str = "") -> None:
        """Say what is going on. A long step calls this several times a second."""
        seconds = self.seconds + (0 if self._start is None else time.monotonic() - self._start)
        is_new, self._step = step != self._step, step
        if is_new:
            logger.info("embedding, at %.2f s: %s", seconds, step)
        if self._bar is not None:
            self._bar.set_description_str(step + detail, refresh=is_new)
            self._bar.update(0)
        if self._way_out is not None and seconds >= SECONDS_TO_WARNING:
            way_out, self._way_out = self._way_out, None
            warn(f"the search for an embedding has taken {seconds:.0f} s so far. {way_out}")


class Deadline:
    """The end of the time that an embedding may take. With None, searches keep their defaults."""

    def __init__(self, seconds: float | None, watch: Watch | None = None) -> None:
        self.watch = watch or Watch()
        self._end = math.inf if seconds is None else time.monotonic() + min(seconds, _LONGEST_LIMIT)

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0.0)
