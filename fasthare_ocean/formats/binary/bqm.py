"""dimod's binary files, versions 1 and 2, from ``bqm.to_file()``.

dimod's own reader is not used, as it hands indices to compiled code unchecked.
"""

import json
import re
from typing import Any

import dimod
import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._model import build_model, read_labels
from .._source import Source

MAGIC = b"DIMODBQM"
_SHAPE = re.compile(rb'"shape": ?\[(\d{1,99}), ?(\d{1,99})\]')
_INDEX_TYPES = ("int32", "int64", "uint32", "uint64")


class _Stream:
    """Reads on through the bytes, never past their end."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._at = 0

    def array(self, dtype: DTypeLike, count: int) -> NDArray[Any]:
        start, self._at = self._at, self._at + np.dtype(dtype).itemsize * count
        if self._at > len(self._source.data):
            raise self._source.error(f"the file is truncated at byte {len(self._source.data):,}")
        return np.frombuffer(self._source.data, dtype, count, start)

    def json(self) -> Any:
        text = self.array(np.uint8, int(self.array("<u4", 1)[0])).tobytes()
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            raise self._source.error("the header or the labels are damaged") from None


def read(source: Source) -> dimod.BinaryQuadraticModel:
    """After a JSON header come the offset, the linear biases and each variable's neighbours."""
    if not source.head.startswith(MAGIC):
        source.refuse_foreign()
        raise source.error("this is not a model written by dimod's bqm.to_file()")
    if shape := _SHAPE.search(source.head, 0, 1024):  # before the file is loaded
        source.check_size(int(shape[1]), int(shape[2]))
    stream = _Stream(source)
    version = stream.array(np.uint8, len(MAGIC) + 2)[-2]
    if version not in (1, 2):
        raise source.error(f"dimod's file versions 1 and 2 can be read, but this is {version}")
    header = stream.json()
    if not _is_sound(header):
        raise source.error("the header is damaged")
    size, couplers = header["shape"]
    source.check_size(size, couplers)

    (offset,) = stream.array(header["dtype"], 1)
    linear = stream.array([("start", header["ntype"]), ("bias", header["dtype"])], size)
    neighbours = stream.array([("index", header["itype"]), ("bias", header["dtype"])], 2 * couplers)
    starts = np.append(linear["start"].astype(np.int64), len(neighbours))
    if starts[0] != 0 or (starts[1:] < starts[:-1]).any():
        raise source.error("the variables' lists of neighbours are damaged")
    owners = np.repeat(np.arange(size), np.diff(starts))
    others = neighbours["index"].astype(np.int64)
    lower = others < owners  # each coupler is stored at both its ends
    if ((others < 0) | (others >= size) | (others == owners)).any() or lower.sum() != couplers:
        raise source.error("a neighbour's index is out of range")

    serialized = header.get("variables")
    if serialized and version == 2:
        stream.array("S4", 1)  # the section's name
        serialized = stream.json()
    labels = read_labels(source, serialized, size) if serialized else range(size)
    i, j = (np.concatenate([np.arange(size), ends[lower]]) for ends in (owners, others))
    biases = np.concatenate([linear["bias"], neighbours["bias"][lower]])
    return build_model(source, header["vartype"], (labels, i, j, biases), float(offset))


def _is_sound(header: Any) -> bool:
    match header:
        case {"shape": [int(size), int(couplers)], "vartype": "SPIN" | "BINARY"}:
            return (
                min(size, couplers) >= 0
                and header.get("dtype") in ("float32", "float64")
                and header.get("itype") in _INDEX_TYPES
                and header.get("ntype") in _INDEX_TYPES
            )
    return False
