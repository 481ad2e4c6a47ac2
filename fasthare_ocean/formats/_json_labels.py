"""Variable labels as dimod writes them to JSON, where a tuple is a list."""

import json
from collections import Counter
from collections.abc import Hashable
from contextlib import suppress
from typing import Any

from dimod.variables import Variables, deserialize_variable, serialize_variable


def labels_to_json(variables: Variables) -> list[Any]:
    """Serialise labels, refusing any that would not come back equal."""
    labels = list(variables)
    if set(map(type, labels)) <= {int, str}:
        return labels
    return list(map(_label_to_json, labels))


def _label_to_json(label: Hashable) -> Any:
    # dimod would turn a set or bytes into a tuple without a word.
    with suppress(TypeError, ValueError):
        serialized = json.loads(json.dumps(serialize_variable(label)))
        if deserialize_variable(serialized) == label:
            return serialized
    raise ValueError(
        f"the label {label!r} cannot be saved: labels must be strings, real numbers or tuples of "
        "them, so relabel the model first"
    )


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
