"""Whether a BINARY model's costs survive its conversion to spins.

That adds each variable's quadratic biases to its linear one. Costs in the last places of such a
sum would be taken for ties, and the model solved at an arbitrary feasible state.
"""

import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._engine.core import core

# Relative to a linear bias or a penalty: what building the model may have rounded.
NOISE = 2.0**-49
# Relative to the sum: a spread of a few dozen ties, and a gap that shows that nothing else is near.
NARROW, ISOLATED = 2.0**-45, 2.0**-30


def loses_costs(model: ModelArrays, fields: np.ndarray, rounded: bool) -> bool:
    """Whether over a quarter of the linear biases, or of their differences, are all but lost."""
    if not rounded:
        return False
    lost = core.count_swallowed(model.linear, fields)
    penalty = core.largest_bias(model.linear[:0], model.quadratic)
    if core.largest_bias(fields, fields[:0]) > 2 * penalty:
        lost = max(lost, _count_crowded(model.linear, np.abs(fields), penalty))
    return 4 * lost > len(fields)


def _count_crowded(linear: np.ndarray, sums: np.ndarray, penalty: float) -> int:
    """The biases whose near neighbours differ, but span only a few ties in all."""
    ordered = np.sort(linear)
    lowest = ordered[ordered.searchsorted(linear - ISOLATED * sums)]
    highest = ordered[ordered.searchsorted(linear + ISOLATED * sums, "right") - 1]
    spread, noise = highest - lowest, NOISE * np.maximum(np.abs(linear), penalty)
    return int(np.count_nonzero((noise < spread) & (spread <= NARROW * sums)))
