"""The two bounds on a model's minimum, from what the engine knows up to a constant."""

from dataclasses import replace

import dimod
import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._engine.run import LowerBound, Standing
from fasthare_ocean.reduction import expand_values


class Bounds:
    """``upper`` is the energy of ``incumbent``, a row of values. Each is None until it is known.

    Args:
        last_place: That of the sum of the engine's absolute biases, or 0 if none of its sums round.
    """

    def __init__(self, model: ModelArrays, last_place: float) -> None:
        self.lower: float | None = None
        self.upper: float | None = None
        self.incumbent: np.ndarray | None = None
        self._model, self._last_place = model, last_place
        self._read = 0

    def update(self, standing: Standing) -> tuple[float | None, float | None]:
        # Only the last bound can have risen since it was read.
        for bound in standing.lower_bounds[max(self._read - 1, 0) :]:
            height = self._height(bound, standing.record[: bound.steps])
            self.lower = height if self.lower is None else max(self.lower, height)
        self._read = len(standing.lower_bounds)
        if standing.incumbent is not None:
            self.offer(*_expand(self._model, standing.record, standing.incumbent))
        return self.lower, self.upper

    def offer(self, state: np.ndarray, energy: float) -> None:
        if self.upper is None or energy <= self.upper:
            self.incumbent, self.upper = state, float(energy)

    def close(self, minimum: float) -> None:
        """Near ties may have given a little away, which matters unless the energy hides it."""
        doubt = 8 * self._last_place
        self.upper = minimum
        self.lower = minimum - doubt if doubt > 2.0**-42 * abs(minimum) else minimum

    def _height(self, bound: LowerBound, record: np.ndarray) -> float:
        # The offset comes last: in a larger sum it would be rounded even if no bias is.
        _, energy = _expand(replace(self._model, offset=0.0), record, bound.spins)
        doubt = self._last_place and 32 * (self._last_place + np.spacing(abs(energy)))
        return float(energy - bound.depth - doubt + self._model.offset)


def _expand(model: ModelArrays, record: np.ndarray, spins: np.ndarray) -> tuple[np.ndarray, float]:
    """The state that the spins of the variables left give, and its energy."""
    kept = np.delete(np.arange(len(spins), dtype=np.intc), record[:, 0])
    values = spins[kept] if model.vartype is dimod.SPIN else (spins[kept] + 1) // 2
    states, energies = expand_values(model, kept, record, values[None])
    return states, float(energies[0])
