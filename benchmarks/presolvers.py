"""The three presolvers that the paper's studies compare, behind one interface."""

import json
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import dimod
from dwave.preprocessing import roof_duality

from fasthare_ocean import reduce_bqm

METHODS = ("paper", "quick", "roof_duality")


def _numbered(bqm: dimod.BQM) -> dimod.BQM:
    """roof_duality answers by position, so it needs the labels 0..n-1 in order."""
    vectors = bqm.to_numpy_vectors(sort_labels=False)
    return dimod.BQM.from_numpy_vectors(*vectors, bqm.vartype)


def reduced(bqm: dimod.BQM, method: str) -> dimod.BQM:
    """What a method leaves of a model."""
    if method != "roof_duality":
        return reduce_bqm(bqm, method).bqm
    model = _numbered(bqm)
    _, fixed = roof_duality(model, strict=True)  # strict=False can lose the optimum
    model.fix_variables(fixed)
    return model


def measure(bqm: dimod.BQM, method: str, rounds: int = 3) -> tuple[float, float]:
    """The share of variables removed, and the best CPU time of up to a second's rounds.

    roof_duality is timed finding its values only; reduce_bqm also builds the reduced model.
    """
    roof = method == "roof_duality"
    call = partial(roof_duality, _numbered(bqm)) if roof else partial(reduce_bqm, bqm, method)
    times: list[float] = []
    while len(times) < rounds and sum(times) < 1:
        start = time.process_time()
        result = call()
        times.append(time.process_time() - start)
    removed = len(result[1]) if roof else bqm.num_variables - result.bqm.num_variables
    return removed / max(bqm.num_variables, 1), min(times)


def reducible(share: float, variables: int) -> bool:
    """More than one variable went. Any model without fields can lose one, by symmetry."""
    return round(share * variables) > 1


class Cache:
    """Measurements by key, appended to a file if there is one, so that a run can resume."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        lines = path.read_text().splitlines() if path and path.exists() else []
        self.values = dict(map(json.loads, lines))

    def get(self, key: str, compute: Callable[[], Any]) -> Any:
        if key not in self.values:
            self.values[key] = compute()
            if self.path:
                with self.path.open("a") as file:
                    print(json.dumps([key, self.values[key]]), file=file)
        return self.values[key]
