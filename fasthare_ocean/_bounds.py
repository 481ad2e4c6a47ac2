"""The two bounds on a model's minimum, from what the engine knows up to a constant."""

from dataclasses import replace

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._engine.core import core
from fasthare_ocean._engine.run import Floor, Standing
from fasthare_ocean.reduction import expand_values


class Bounds:
    """``upper`` is the energy of ``incumbent``, a row of values. Each is None until it is known."""

    def __init__(self, model: ModelArrays) -> None:
        self.lower: float | None = None
        self.upper: float | None = None
        self.incumbent: np.ndarray | None = None
        self._model = model
        self._floors_read = 0

    def update(self, standing: Standing) -> tuple[float | None, float | None]:
        # Only the last floor can have risen since it was read.
        for floor in standing.floors[max(self._floors_read - 1, 0) :]:
            height = self._height(floor, standing.record[: floor.steps])
            self.lower = height if self.lower is None else max(self.lower, height)
        self._floors_read = len(standing.floors)
        if standing.incumbent is not None:
            self.incumbent, self.upper = _expand(self._model, standing.record, standing.incumbent)
        return self.lower, self.upper

    def _height(self, floor: Floor, record: np.ndarray) -> float:
        # The offset comes last: in a larger sum it would be rounded even if no bias is.
        model = self._model
        _, energy = _expand(replace(model, offset=0.0), record, floor.spins)
        total = core.absolute_sum(model.linear, model.quadratic) + abs(model.offset)
        return energy - floor.depth - floor.rounding * total + model.offset


def _expand(model: ModelArrays, record: np.ndarray, spins: np.ndarray) -> tuple[np.ndarray, float]:
    """The state that the spins of the variables left give, and its energy."""
    kept = np.delete(np.arange(len(spins), dtype=np.intc), record[:, 0])
    values = spins[kept] if model.vartype is dimod.SPIN else (spins[kept] + 1) // 2
    states, energies = expand_values(model, kept, record, values[None])
    return states, float(energies[0])
