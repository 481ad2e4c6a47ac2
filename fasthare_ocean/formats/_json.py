"""dimod's JSON, from ``bqm.to_serializable()``.

dimod's own reader is not used, as it hands indices to compiled code unchecked.
"""

from typing import Any

import dimod
import numpy as np
from numpy.typing import NDArray

from ._entries import are_counts
from ._model import build_model, read_labels
from ._source import Source

DESCRIPTION = "dimod's JSON: {vartype} variables with the file's labels and biases"


def read(source: Source) -> dimod.BinaryQuadraticModel:
    """Schemas 2 and 3 have the same keys."""
    document = source.json
    if not isinstance(document, dict) or "linear_biases" not in document:
        problem = "this JSON is not a model written by dimod's bqm.to_serializable()"
        raise source.error(f"{problem}, nor bqpjson")
    version = document.get("version")
    schema = str(version.get("bqm_schema")) if isinstance(version, dict) else None
    if schema is None or not schema.startswith(("2.", "3.")):
        raise source.error(f"dimod's JSON schemas 2 and 3 can be read, but this has {schema}")
    vartype = document.get("variable_type")
    if vartype not in ("SPIN", "BINARY"):
        raise source.error(f"'variable_type' must be SPIN or BINARY, not {vartype!r}")

    linear, quadratic, heads, tails = (
        read_numbers(source, key, document.get(key))
        for key in ("linear_biases", "quadratic_biases", "quadratic_head", "quadratic_tail")
    )
    (offset,) = read_numbers(source, "offset", [document.get("offset")])
    size = len(linear)
    source.check_size(size, len(quadratic))
    labels = read_labels(source, document.get("variable_labels"), size)
    if not len(quadratic) == len(heads) == len(tails):
        raise source.error("the three 'quadratic_' lists differ in length")
    valid = are_counts(heads) & are_counts(tails) & (np.maximum(heads, tails) < size)
    valid &= heads != tails
    if not valid.all():
        problem = f"does not join two different variables from 0 to {size - 1:,}"
        raise source.error(f"an index is out of range: coupler {np.argmin(valid):,} {problem}")

    i, j = (np.concatenate([np.arange(size), ends]).astype(np.int64) for ends in (heads, tails))
    return build_model(source, vartype, labels, i, j, np.concatenate([linear, quadratic]), offset)


def read_numbers(source: Source, key: str, values: Any) -> NDArray[np.float64]:
    """A list of finite numbers, which stood under `key`."""
    if not isinstance(values, list) or not set(map(type, values)) <= {int, float}:
        raise source.error(f"{key!r} is missing or holds something other than numbers")
    try:
        numbers = np.array(values, np.float64)
    except OverflowError:
        numbers = np.array([np.inf])
    if not np.isfinite(numbers).all():
        raise source.error(f"{key!r} holds NaN or an infinite number")
    return numbers
