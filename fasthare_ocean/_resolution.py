"""Keeps a BINARY model's small biases from being lost in spins.

A spin's field is the sum of its variable's biases, so a huge coupler rounds the small ones away,
though it costs nothing while a variable is 0. So variables that the 0/1 form decides are fixed
before the conversion, and their couplers never enter a sum. If what is left still blurs a cost, its
penalty is lowered where that changes no comparison. Failing that, no near tie can be trusted.
"""

import math
from dataclasses import replace

import numpy as np

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._engine.core import core

EPSILON = 2.0**-52
OPEN = -1  # beside the values 0 and 1
MOST_ROUNDS = 8  # each reads the whole model


def spans_many_digits(model: ModelArrays, fields: np.ndarray) -> bool:
    """Whether the sums leave some linear bias less than half of its digits."""
    linear = np.abs(model.linear)
    lightest = linear.min(initial=np.inf, where=linear > 0)
    return bool(core.largest_bias(fields, model.quadratic) > 2.0**26 * lightest)


def has_large_sums(model: ModelArrays, fields: np.ndarray) -> bool:
    """Whether they are much coarser than the biases, as in a large group under one penalty."""
    return core.largest_bias(fields, fields[:0]) > 2 * core.largest_bias(
        model.linear, model.quadratic
    )


def persistencies(model: ModelArrays, strict: bool) -> np.ndarray:
    """The value of each variable that has the same best one whatever its neighbours do, or OPEN.

    Proof. Turning a variable on adds its linear bias and some of its couplers: at least the
    negative ones, and at most the positive ones. If that cannot gain, a ground state has it off,
    and if it cannot lose, on. Under ``strict`` it must lose or gain.
    """
    values = np.full(len(model.linear), OPEN, np.int8)
    for _ in range(MOST_ROUNDS):
        rest = with_values(model, values)
        gain, loss = (_at_ends(rest, np.maximum(sign * rest.quadratic, 0)) for sign in (-1, 1))
        # Sums of one sign are right to a last place for each term.
        safe = 1 + 2 * EPSILON * (_at_ends(rest, None) + 1)
        exceeds = np.greater if strict else np.greater_equal
        off, on = exceeds(rest.linear, gain * safe), exceeds(-rest.linear, loss * safe)
        decided = (off | on) & (values == OPEN)
        if not decided.any():
            break
        values[decided] = ~off[decided]
    return values


def with_values(model: ModelArrays, values: np.ndarray) -> ModelArrays:
    """The same variables, with no biases left on those that have a value, up to a constant."""
    at_rows, at_columns = values[model.rows], values[model.columns]
    onto = np.where(at_rows == 1, model.columns, model.rows)
    passed = (at_rows == 1) | (at_columns == 1)
    linear = core.add_at(model.linear, onto[passed], model.quadratic[passed]) * (values == OPEN)
    quadratic = model.quadratic * ((at_rows == OPEN) & (at_columns == OPEN))
    return replace(model, linear=linear, quadratic=quadratic).without_zero_couplers()


def blurs_a_cost(model: ModelArrays) -> bool:
    """Whether, at any variable, the last place of its sums is not far below what its bias means."""
    linear, quadratic = np.abs(model.linear), np.abs(model.quadratic)
    blur = EPSILON * (linear + _at_ends(model, quadratic)) / 2
    biases = np.r_[linear[linear > 0], quadratic[quadratic > 0]]
    if (np.rint(biases) == biases).all() and biases.min(initial=0.5 / EPSILON) < 0.5 / EPSILON:
        return bool(blur.max() > 1 / 32)  # among whole numbers, a cost can be 1
    # What 0.1 + 0.2 - 0.3 leaves is no cost.
    is_cost = linear > 16 * np.minimum(2 * blur, EPSILON * linear.max())
    return bool((is_cost & (blur > np.minimum(linear / 1024, _spread(model.linear) / 64))).any())


def with_lower_penalty(model: ModelArrays) -> ModelArrays:
    """A model that ranks all states alike. It has smaller biases if the couplers are all penalties.

    Proof. Write each bias as a multiple of P plus a remainder, which for a coupler is 0. If the
    remainders add up to less than P, states rank by their multiples first, and by their remainders
    only in a tie. So they do under any other P above that sum.
    """
    rest, penalty = np.unique(np.abs(model.quadratic)) / 2, 0.0
    while len(rest) and rest[-1] < 2.0**48 * rest[0]:  # Euclid's algorithm; `fmod` is exact
        penalty, rest = rest[0], np.unique(np.r_[np.fmod(rest, rest[0]), rest[0]])[1:]
        rest = rest[: len(rest) * (len(rest) > 1)]
    if len(rest) or not core.largest_bias(model.linear, model.quadratic) < 2.0**48 * penalty:
        return model
    costs = np.fmod(model.linear, penalty)
    costs -= penalty * np.rint(costs / penalty)
    lower = math.ldexp(1, math.frexp(np.abs(costs).sum())[1] + 1)
    if lower >= penalty:
        return model
    linear = np.rint((model.linear - costs) / penalty) * lower + costs
    return replace(model, linear=linear, quadratic=model.quadratic / penalty * lower)


def _spread(linear: np.ndarray) -> np.ndarray:
    """Where three or more biases are one penalty plus small costs, the range of those costs."""
    ordered, near = np.sort(linear), 2.0**-30 * np.abs(linear)
    first, end = ordered.searchsorted(linear - near), ordered.searchsorted(linear + near, "right")
    spread = ordered[end - 1] - ordered[first]
    return np.where((end - first > 2) & (spread > 32 * EPSILON * np.abs(linear)), spread, np.inf)


def _at_ends(model: ModelArrays, weights: np.ndarray | None) -> np.ndarray:
    size = len(model.linear)
    return np.bincount(model.rows, weights, size) + np.bincount(model.columns, weights, size)
