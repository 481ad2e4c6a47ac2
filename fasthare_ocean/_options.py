"""The options of a reduction, checked once."""

import math
import time
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np

from fasthare_ocean._cores import usable_cores
from fasthare_ocean._engine.catalogue import PRESETS, RULES, Preset, in_running_order
from fasthare_ocean._engine.core.core import Clock

MOST_THREADS = 1024


@dataclass(frozen=True)
class Options:
    """See :func:`fasthare_ocean.reduce_bqm` for what each one means."""

    rules: str | Collection[str] = "default"
    alpha: float = 2
    strict: bool = False
    time_limit: float | None = None
    progress: bool = False
    # Older pickles lack these, and read the defaults.
    effort: float = 1
    max_variables: int | None = None
    threads: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "rules", _checked_rules(self.rules))
        object.__setattr__(self, "alpha", checked_amount("alpha", self.alpha))
        object.__setattr__(self, "effort", checked_amount("effort", self.effort, "> 0"))
        if self.time_limit is not None:
            object.__setattr__(self, "time_limit", checked_amount("time_limit", self.time_limit))
        for name in ("strict", "progress"):
            value = getattr(self, name)
            if not isinstance(value, (int, np.bool_)):
                raise TypeError(f"{name} must be True or False, not {value!r}")
            object.__setattr__(self, name, bool(value))
        if self.threads is not None:
            object.__setattr__(self, "threads", checked_count("threads", self.threads))
        if self.max_variables is not None:
            count = checked_count("max_variables", self.max_variables, 0)
            object.__setattr__(self, "max_variables", count)
            if self.strict:
                raise ValueError("max_variables may lose ground states, which strict forbids")

    @property
    def preset(self) -> Preset:
        """The rules to run, with their effort."""
        rules = self.rules
        preset = PRESETS[rules] if isinstance(rules, str) else Preset(in_running_order(rules))
        return preset if self.effort == 1 else preset._replace(effort=preset.effort * self.effort)

    def clock(self, start: float, report: Callable[[int], None] | None = None) -> Clock:
        """With the time limit counted from this ``time.perf_counter()``."""
        limit = math.inf if self.time_limit is None else self.time_limit
        return Clock(limit - (time.perf_counter() - start), report, self._count_threads)

    def _count_threads(self) -> int:
        return min(self.threads or usable_cores(), MOST_THREADS)

    @property
    def rule_names(self) -> tuple[str, ...]:
        return self.preset.names


def _checked_rules(rules: object) -> str | tuple[str, ...]:
    """The name of a set, or a tuple of rule names."""
    if isinstance(rules, str):
        if rules in PRESETS:
            return rules
        rules = [rules]
    if not isinstance(rules, Iterable) or isinstance(rules, Mapping | bytes):
        raise TypeError(f"rules must be {_choices()}, not {rules!r}")
    names = tuple(rules)
    for name in names:
        if not isinstance(name, str) or name not in RULES:
            raise ValueError(f"unknown rule {name!r}: rules must be {_choices()}")
    return tuple(name for name in RULES if name in names)


def _choices() -> str:
    return f"one of {', '.join(map(repr, PRESETS))}, or a collection of {', '.join(RULES)}"


def checked_count(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer >= {least}, not {value!r}")
    if int(value) < least:
        raise ValueError(f"{name} must be an integer >= {least}, not {value!r}")
    return int(value)


def checked_amount(name: str, value: object, allowed: str = ">= 0") -> float:
    if isinstance(value, bool) or not isinstance(value, (int, float, Real)):
        raise TypeError(f"{name} must be a number {allowed}, not {value!r}")
    if value < 0 or value != value or (value == 0 and allowed == "> 0"):
        raise ValueError(f"{name} must be a number {allowed}, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        return math.inf
