"""From the arrays that a reader found to a dimod model."""

from collections.abc import Hashable, Sequence
from typing import Any

import dimod
import numpy as np
from dimod.variables import Variables
from numpy.typing import NDArray

from fasthare_ocean._arrays import build_bqm
from fasthare_ocean.formats._json_labels import labels_from_json

from ._source import Source


def build_model(
    source: Source,
    vartype: str,
    labels: Sequence[Hashable],
    i: NDArray[np.integer],
    j: NDArray[np.integer],
    biases: NDArray[np.floating],
    offset: float = 0.0,
) -> dimod.BinaryQuadraticModel:
    """Add up biases by position: linear where i equals j, quadratic elsewhere.

    The positions must have been checked. Couplers that come to zero are left out.
    """
    size = len(labels)
    diagonal = i == j
    linear = np.bincount(i[diagonal], biases[diagonal], minlength=size).astype(np.float64)

    # dimod inserts into sorted lists, and so is many times faster on a sorted lower triangle.
    keys = np.maximum(i, j).astype(np.int64) * size + np.minimum(i, j)
    pairs, pair_of_entry = np.unique(keys[~diagonal], return_inverse=True)
    quadratic = np.bincount(pair_of_entry, biases[~diagonal]).astype(np.float64)
    if repeats := len(pair_of_entry) - len(pairs):
        source.notes.append(f"Entries that repeat a pair ({repeats:,}) were added to it.")
    if not (np.isfinite(linear).all() and np.isfinite(quadratic).all() and np.isfinite(offset)):
        raise source.error("a bias is NaN or infinite, or a sum of biases overflows")

    nonzero = quadratic != 0
    rows, columns = np.array(np.divmod(pairs[nonzero], size), np.intc)
    return build_bqm(
        linear, rows, columns, quadratic[nonzero], offset, dimod.as_vartype(vartype), labels
    )


def number_variables(
    source: Source, i: NDArray[np.int64], j: NDArray[np.int64]
) -> tuple[Sequence[int], NDArray[np.int64], NDArray[np.int64]]:
    """The indices that occur, in order, and each entry's positions among them."""
    labels, positions = np.unique(np.concatenate([i, j]), return_inverse=True)
    source.check_size(len(labels), len(i))
    return labels.tolist(), positions[: len(i)], positions[len(i) :]


def read_labels(source: Source, serialized: Any, count: int) -> Variables:
    """The labels of a JSON or binary model."""
    try:
        return labels_from_json(serialized, count)
    except ValueError as error:
        raise source.error(str(error)) from None
