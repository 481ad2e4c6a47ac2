"""dimod's JSON, from ``bqm.to_serializable()``, and LANL's bqpjson.

dimod's own reader is not used, as it hands indices to compiled code unchecked.
"""

from typing import Any

import dimod
import numpy as np

from .._model import Indices, Numbers, are_counts, build_model, read_labels
from .._source import Source

_VARTYPES = {"spin": "SPIN", "boolean": "BINARY"}


def read_dimod(source: Source) -> dimod.BinaryQuadraticModel:
    """Schemas 2 and 3 have the same keys."""
    document = source.json
    if not isinstance(document, dict) or "linear_biases" not in document:
        problem = "this JSON is not a model written by dimod's bqm.to_serializable(), nor bqpjson"
        raise source.error(problem + ", but a list or several values" * isinstance(document, list))
    version = document.get("version")
    schema = str(version.get("bqm_schema")) if isinstance(version, dict) else None
    if schema is None or not schema.startswith(("2.", "3.")):
        raise source.error(f"dimod's JSON schemas 2 and 3 can be read, but this has {schema}")
    vartype = document.get("variable_type")
    if vartype not in ("SPIN", "BINARY"):
        raise source.error(f"'variable_type' must be SPIN or BINARY, not {vartype!r}")

    linear, quadratic, heads, tails = (
        _numbers(source, key, document.get(key))
        for key in ("linear_biases", "quadratic_biases", "quadratic_head", "quadratic_tail")
    )
    (offset,) = _numbers(source, "offset", [document.get("offset")])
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
    return build_model(source, vartype, (labels, i, j, np.r_[linear, quadratic]), offset)


def is_bqpjson(source: Source) -> bool:
    """Whether the JSON has a key that is bqpjson's own."""
    document = source.json
    return isinstance(document, dict) and bool({"variable_ids", "variable_domain"} & set(document))


def read_bqpjson(source: Source) -> dimod.BinaryQuadraticModel:
    """The energy is scale * (offset + the terms). Metadata and solutions are not needed."""
    if not is_bqpjson(source):
        raise source.error("this JSON is not bqpjson: it has no 'variable_ids'")
    document = source.json
    domain, ids = document.get("variable_domain"), document.get("variable_ids")
    if not isinstance(domain, str) or domain not in _VARTYPES:
        raise source.error(f"'variable_domain' must be spin or boolean, not {domain!r}")
    if not isinstance(ids, list) or not set(map(type, ids)) <= {int}:
        raise source.error("'variable_ids' is missing or holds something other than integers")
    source.check_size(len(ids), 0)
    labels = read_labels(source, sorted(ids), len(ids))
    place_of = {label: place for place, label in enumerate(labels)}

    def column(terms: str, key: str) -> list[Any]:
        try:
            return [term[key] for term in document[terms]]
        except (KeyError, TypeError):
            raise source.error(f"{terms!r} must be a list of objects that have {key!r}") from None

    def places(key: str) -> Indices:
        named = column("linear_terms", "id") + column("quadratic_terms", key)
        try:
            return np.array([place_of[label] for label in named], np.int64)
        except (KeyError, TypeError) as error:
            raise source.error(f"a term's id is not among 'variable_ids' ({error})") from None

    i, j = places("id_tail"), places("id_head")
    linear = column("linear_terms", "coeff")
    if (i == j)[len(linear) :].any():
        raise source.error("a quadratic term joins a variable to itself")
    biases = _numbers(source, "coeff", linear + column("quadratic_terms", "coeff"))
    (scale,), (offset,) = (_numbers(source, k, [document.get(k)]) for k in ("scale", "offset"))
    return build_model(source, _VARTYPES[domain], (labels, i, j, scale * biases), scale * offset)


def _numbers(source: Source, key: str, values: Any) -> Numbers:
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
