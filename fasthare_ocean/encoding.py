"""``encode``: a CQM, a DQM or a polynomial as a BQM, and the way back."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import dimod
import numpy as np
from dimod.variables import Variables

from fasthare_ocean._messages import warn
from fasthare_ocean._options import checked_amount
from fasthare_ocean._samplesets import read_columns

if TYPE_CHECKING:  # SciPy is slow to load, so it waits for a model that needs it
    from fasthare_ocean._encoding.encoding import Encoding

FINEST = 2.0**16  # the largest coefficient of a constraint that has to be rounded


def encode(
    model: dimod.ConstrainedQuadraticModel | dimod.DiscreteQuadraticModel | dimod.BinaryPolynomial,
    penalty: float | Mapping[Hashable, float] | None = None,
) -> tuple[dimod.BinaryQuadraticModel, Decoder]:
    """Write a model as a BINARY BQM of few variables, and return that with its decoder.

    Args:
        model: A CQM with linear constraints, a DQM or a ``BinaryPolynomial``. It is not changed.
        penalty: What the least violation of a hard constraint costs: a number, or a mapping by
            constraint, in a DQM by variable. The default, also of those that a mapping leaves out,
            is so large that the BQM's optimum is the model's. A warning says where it cannot be.

    Raises:
        TypeError: If the model is of another type, or a penalty is not a number.
        ValueError: Naming a continuous variable, a quadratic constraint, an integer for which no
            bound can be inferred, or a penalty that is out of range or has no constraint.

    Examples:
        >>> x, y = dimod.Integer("x", upper_bound=7), dimod.Binary("y")
        >>> cqm = dimod.CQM.from_quadratic_model(-x - 3 * y)
        >>> _ = cqm.add_constraint(x + 2 * y <= 5)
        >>> bqm, decode = encode(cqm)
        >>> decode(dimod.ExactSolver().sample(bqm).first.sample)
        {'x': 3, 'y': 1}
    """
    from fasthare_ocean._encoding.encoding import Encoding
    from fasthare_ocean._encoding.models import read
    from fasthare_ocean._encoding.presolve import presolved

    snapshot = read(model)
    encoding = Encoding(snapshot, presolved(snapshot.program, snapshot.labels), FINEST)
    penalties = _penalties(encoding, penalty)
    step, tie = snapshot.program.resolution()
    is_sure = snapshot.program.is_whole.all() and encoding.rounding(penalties) < (step / 2 or tie)
    if encoding.is_infeasible:
        warn("the model is infeasible: every state breaks a constraint")
    elif penalty is None and not is_sure:
        warn(
            "coefficients had to be rounded, so the BQM's optimum may not be the model's: check "
            "decoded states against the model, as FastHareComposite.sample_cqm does"
        )
    arrays = replace(encoding.arrays(penalties), variables=Variables(encoding.labels))
    return arrays.to_bqm(), Decoder(encoding)


class Decoder:
    """Call it on one sample of the BQM, for a dict of the model's own variables."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding

    def __call__(self, sample: Mapping[Hashable, int]) -> dict[Hashable, int]:
        encoding = self._encoding
        bits = read_columns(sample, encoding.labels[: encoding.own_bits], dimod.BINARY)
        [values] = encoding.values(bits).tolist()
        return dict(zip(encoding.model.variables, values, strict=True))


def _penalties(encoding: Encoding, penalty: Any) -> np.ndarray:
    """Constraints that share a range give it the largest of their penalties."""
    sure = encoding.sure_penalties()
    if penalty is None:
        return sure
    places = dict(zip(encoding.model.penalty_keys(), encoding.range_of.tolist(), strict=True))
    if not isinstance(penalty, Mapping):
        penalty = dict.fromkeys(places, checked_amount("penalty", penalty))
    given = np.full(len(sure) + 1, -1.0)  # the last takes those that need no penalty
    for label, amount in penalty.items():
        if (place := places.get(label, places.get(str(label)))) is None:
            raise ValueError(f"penalty names {label!r}, which is no constraint of the model")
        if checked_amount(f"the penalty of {label!r}", amount) == math.inf:
            raise ValueError(f"the penalty of {label!r} must be finite")
        given[place] = max(given[place], amount)
    return np.where(given[:-1] < 0, sure, given[:-1])
