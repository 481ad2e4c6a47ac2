"""The composite's options: those of a reduction, and its own."""

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from fasthare_ocean._options import Options, checked_amount


@dataclass(frozen=True)
class Settings:
    """A field here or in ``Options`` becomes an attribute of the composite, checked when set."""

    options: Options = field(default_factory=Options)
    polish: float = False  # The effort, where True is 1.
    always_sample: bool = False
    embed: bool = True
    max_variables: int | str | None = None  # Not that of `options`: the composite fits by itself.

    def __post_init__(self) -> None:
        for name in "always_sample", "embed":
            if not isinstance(value := getattr(self, name), int | np.bool_):
                raise TypeError(f"{name} must be True or False, not {value!r}")
            object.__setattr__(self, name, bool(value))
        if isinstance(self.polish, bool | np.bool_):
            object.__setattr__(self, "polish", bool(self.polish))
        elif checked_amount("polish", self.polish) == math.inf:
            raise ValueError("polish must be a finite effort: polishing has no time limit")
        limit = self.max_variables
        if isinstance(limit, str) and limit != "auto":
            raise ValueError(f"max_variables must be an integer, 'auto' or None, not {limit!r}")
        replace(
            self.options, max_variables=1 if isinstance(limit, str) else limit
        )  # It checks the rest.

    def get(self, name: str) -> Any:
        return getattr(self if name in FIELDS else self.options, name)

    def updated(self, **values: Any) -> "Settings":
        own = {name: values.pop(name) for name in FIELDS if name in values}
        return replace(self, options=replace(self.options, **values), **own)


FIELDS = tuple(each.name for each in fields(Settings))
OPTION_NAMES = frozenset({*FIELDS, *(each.name for each in fields(Options))} - {"options"})
