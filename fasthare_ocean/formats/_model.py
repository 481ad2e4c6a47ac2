"""From the arrays that a reader found to a dimod model."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import dimod
import numpy as np
from dimod.variables import iter_deserialize_variables
from numpy.typing import NDArray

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
    rows, columns = np.divmod(pairs[nonzero], size)
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        linear, (rows, columns, quadratic[nonzero]), offset, vartype, variable_order=labels
    )


def read_labels(source: Source, serialized: Any, count: int) -> list[Hashable]:
    """Check and convert labels as dimod writes them to JSON, where tuples are lists."""
    if not isinstance(serialized, list) or len(serialized) != count:
        raise source.error(f"expected a list of {count:,} variable labels")
    try:
        labels = list(iter_deserialize_variables(serialized))
    except RecursionError:
        raise source.error("a variable label is nested too deeply") from None
    check_distinct(source, labels)
    return labels


def check_distinct(source: Source, labels: Sequence[Hashable], line: int | None = None) -> None:
    """Refuse labels among which one occurs twice."""
    if len(set(labels)) < len(labels):
        label = Counter(labels).most_common(1)[0][0]
        raise source.error(f"the label {label!r} occurs more than once", line)
