"""From the arrays and labels that a reader found to a dimod model."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import dimod
import numpy as np
from dimod.variables import Variables, deserialize_variable
from numpy.typing import NDArray

from fasthare_ocean._ocean import build_bqm

from ._source import Source

Indices = NDArray[np.int64]
Numbers = NDArray[np.float64]
Entries = tuple[Sequence[Any], Indices, Indices, Numbers]  # labels, positions i and j, and values
LARGEST_INDEX = 2**53 - 1  # indices are parsed as floats, which skip integers beyond it


def are_counts(values: Numbers) -> NDArray[np.bool_]:
    """Which values are whole numbers from 0 up."""
    return (values >= 0) & (values == np.floor(values))


def build_model(
    source: Source, vartype: str, entries: Entries, offset: float = 0.0
) -> dimod.BinaryQuadraticModel:
    """Add up biases by position: linear where i equals j, quadratic elsewhere.

    The positions must have been checked. Couplers that come to zero are left out.
    """
    labels, i, j, biases = entries
    size, diagonal = len(labels), i == j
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
    arrays = linear, rows, columns, quadratic[nonzero]
    return build_bqm(*arrays, offset, dimod.as_vartype(vartype), labels)


def numbered(source: Source, i: Indices, j: Indices, values: Numbers) -> Entries:
    """Entries whose labels are the indices that occur, in order."""
    labels, positions = np.unique(np.concatenate([i, j]), return_inverse=True)
    source.check_size(len(labels), len(i))
    return labels.tolist(), positions[: len(i)], positions[len(i) :], values


def lower_triangle(matrix: Numbers) -> tuple[Indices, Indices, Numbers]:
    """The entries that are not zero, once the upper triangle is added to the lower."""
    lower = np.tril(matrix) + np.triu(matrix, 1).T
    i, j = np.nonzero(lower)
    return i, j, lower[i, j]


def settle_diagonal(
    source: Source, i: Indices, j: Indices, values: Numbers, vartype: str
) -> tuple[Numbers, float]:
    """The biases and the offset. In s'Js the diagonal is a constant, yet some put h there."""
    diagonal = i == j
    if vartype == "BINARY" or source.format == "ising" or not values[diagonal].any():
        return values, 0.0
    if source.format != "matrix":
        raise source.error(
            "the diagonal of an Ising matrix can mean two things: pass --format ising (it holds "
            "linear biases), or --format matrix (the energy is s'Js, so it is a constant)"
        )
    source.notes.append("The diagonal went into the offset.")
    return np.where(diagonal, 0.0, values), float(values[diagonal].sum())


def read_labels(source: Source, serialized: Any, count: int) -> Variables:
    """The labels of a JSON or binary model."""
    try:
        return labels_from_json(serialized, count)
    except ValueError as error:
        raise source.error(str(error)) from None


def labels_from_json(serialized: Any, count: int) -> Variables:
    """Check that there are `count` different labels, and convert them."""
    if not isinstance(serialized, list) or len(serialized) != count:
        raise ValueError(f"expected a list of {count:,} variable labels")
    if not set(map(type, serialized)) <= {str, int, float, list}:
        raise ValueError("a variable's label is not a string, a number or a list")
    try:
        labels = list(map(deserialize_variable, serialized))
        variables = Variables(labels)
    except (RecursionError, OverflowError, ValueError) as error:
        raise ValueError(f"dimod cannot hold one of the labels ({error})") from None
    if len(variables) < count:
        ((label, _),) = Counter(labels).most_common(1)
        raise ValueError(f"the label {label!r} occurs more than once")
    return variables
