"""LANL's bqpjson: the energy is scale * (offset + the linear terms + the quadratic terms)."""

from typing import Any

import dimod
import numpy as np
from numpy.typing import NDArray

from ._json import read_numbers
from ._model import build_model, read_labels
from ._source import Source

DESCRIPTION = (
    "bqpjson: {vartype} variables with the file's ids, whose energy is scale * (offset + terms)"
)

_VARTYPES = {"spin": "SPIN", "boolean": "BINARY"}


def matches(source: Source) -> bool:
    """Whether the JSON has a key that is bqpjson's own."""
    document = source.json
    return isinstance(document, dict) and bool({"variable_ids", "variable_domain"} & set(document))


def read(source: Source) -> dimod.BinaryQuadraticModel:
    """The metadata and any solutions are not needed."""
    if not matches(source):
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

    def places(key: str) -> NDArray[np.int64]:
        named = column("linear_terms", "id") + column("quadratic_terms", key)
        try:
            return np.array([place_of[label] for label in named], np.int64)
        except (KeyError, TypeError) as error:
            raise source.error(f"a term's id is not among 'variable_ids' ({error})") from None

    i, j = places("id_tail"), places("id_head")
    linear = column("linear_terms", "coeff")
    if (i == j)[len(linear) :].any():
        raise source.error("a quadratic term joins a variable to itself")
    biases = read_numbers(source, "coeff", linear + column("quadratic_terms", "coeff"))
    (scale,), (offset,) = (read_numbers(source, k, [document.get(k)]) for k in ("scale", "offset"))
    return build_model(source, _VARTYPES[domain], labels, i, j, scale * biases, scale * offset)
